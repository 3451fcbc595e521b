"""Solves each example, and reads those in the problem file's manual."""

import re
import runpy
from pathlib import Path

import pytest

import tdvrp
from tdvrp.formats.problem_file import keys, parse_time

ROOT = Path(__file__).parents[1]
PAGE = "".join(
    (ROOT / "docs" / name).read_text("utf-8") for name in ("problem-file.md", "tables.md")
)
pytestmark = pytest.mark.filterwarnings("error::tdvrp.errors.InputWarning")


def solved(problem, **options):
    return tdvrp.solve(problem, iterations=2000, workers=1, **options).plan


def example(name):
    return tdvrp.read(ROOT / "examples" / name)


def served(plan, until=float("inf")):
    stops = [stop for tour in plan.tours for stop in tour.stops if stop.item]
    return {(stop.action, stop.item): stop.start for stop in stops if stop.start < until}


def test_city():
    assert len(served(solved(example("city.yaml")))) == 200


def test_spreadsheet():
    plan = solved(example("spreadsheet/problem.yaml"))
    assert all(left.penalty for left in plan.unserved)
    assert {"truck", "van"} <= {tour.vehicle for tour in plan.tours}
    stops = {stop.item: stop for tour in plan.tours for stop in tour.stops}
    assert stops["A1001"].extra["Customer"] == "Old Town Cafe"


def test_courier():
    plan = solved(example("courier/problem.yaml"))
    assert [(left.item, left.kind) for left in plan.unserved] == [("lost-bag", "not_worth_it")]


def test_planning_again_at_noon():
    morning, problem = solved(example("noon/morning.yaml")), example("noon/noon.yaml")
    noon = parse_time(problem, "12:00")
    plan = solved(tdvrp.lock(problem, morning, until=noon), initial=morning)
    assert not morning.unserved
    assert not plan.unserved
    assert len(served(morning, noon)) >= 4
    assert served(morning, noon) == pytest.approx(
        {key: served(plan)[key] for key in served(morning, noon)}
    )
    assert served(plan)["pickup", "piano"] >= noon


def test_from_arrays(capsys):
    runpy.run_path(str(ROOT / "examples/from_arrays.py"))
    assert re.fullmatch(r"[45] tours cost [\d.]+, with 0 items left out\n", capsys.readouterr().out)


def test_the_examples_in_the_manual(tmp_path):
    text, table, own = re.findall(r"```\w+\n(.*?)```", PAGE, re.S)
    (tmp_path / "day.yaml").write_text(text)
    assert len(served(solved(tdvrp.read(tmp_path / "day.yaml")))) == 3
    (tmp_path / "day.yaml").write_text(text[: text.index("items:")] + "items: orders.csv")
    (tmp_path / "orders.csv").write_text(table)
    with pytest.warns(tdvrp.InputWarning, match="Customer"):
        (item,) = tdvrp.read(tmp_path / "day.yaml").items
    assert (item.delivery_service, item.size, item.needs) == (150, {"kg": 20}, ("cold", "lift"))
    (tmp_path / "day.yaml").write_text(text[: text.index("items:")] + own)
    (tmp_path / "export.csv").write_text("Auftragsnr;Filiale;Gewicht (kg)\na;mill;2,5\n")
    (tmp_path / "late-orders.csv").write_text("Filiale,Auftragsnr,Gewicht (kg)\nbakery,b,4\n")
    items = tdvrp.read(tmp_path / "day.yaml").items
    assert [(item.size["kg"], item.delivery_service) for item in items] == [(2.5, 300), (4, 300)]


def test_the_manual_names_every_key():
    def names(kind):
        return {name for own, key in kind.parts.items() for name in (own, *names(key.kind))}

    records = (keys.PROBLEM, keys.TABLE, keys.LOCATION, keys.VEHICLE, keys.ITEM)
    known = set().union(*map(names, records))
    assert known <= set(re.findall(r"[\w$]+", " ".join(re.findall("`([^`\n]+)`", PAGE))))
