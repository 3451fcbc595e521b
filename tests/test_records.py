"""The plans in experiments/records are valid, and cost what their table says."""

import csv
from pathlib import Path

import pytest

import tdvrp
from tdvrp.checker.evaluation import evaluate
from tdvrp.formats.plans.sol import read_sol

FOLDER = Path(__file__).parents[1] / "experiments" / "records"
ROWS = list(csv.DictReader((FOLDER / "records.csv").read_text("utf-8").splitlines()))
BEATEN = [row for row in ROWS if row["plan"]]


def test_every_plan_is_listed():
    assert sorted(row["plan"] for row in BEATEN) == sorted(p.name for p in FOLDER.glob("*.sol"))


@pytest.mark.parametrize("row", BEATEN, ids=lambda row: row["plan"])
def test_a_plan_beats_the_stored_value(public_data, row):
    problem = tdvrp.read(public_data / row["instance"])
    plan = evaluate(problem, read_sol(problem, FOLDER / row["plan"]))
    assert not plan.violations and not plan.unserved
    assert plan.cost == pytest.approx(float(row["cost"]), abs=1e-3)
    known = csv.DictReader((public_data / "best_known.csv").read_text("utf-8").splitlines())
    (best,) = (float(each["cost"]) for each in known if each["instance"] == row["instance"])
    assert plan.cost < min(best, float(row["stored_cost"])) - 0.1
