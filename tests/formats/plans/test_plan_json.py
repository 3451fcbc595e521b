import json
import math
from dataclasses import replace
from datetime import datetime
from pathlib import Path

import pytest

from tdvrp.checker.evaluation import check
from tdvrp.errors import InputError
from tdvrp.formats.plans.plan_json import read_fingerprint, read_plan, write_plan
from tdvrp.model.fingerprint import fingerprint
from tdvrp.model.plan import Plan, Stop, Tour, Unserved
from tests.support.planned_day import HOUR, ROAD, day, plan_of

SAMPLE = Path(__file__).parents[2] / "samples" / "solution-1.json"


def test_a_plan_comes_back_whole_from_strict_json(tmp_path):
    stops = (
        Stop("start", None, None, 0.1 + 0.2, 1 / 3, 1e-9, km=0.0),
        Stop("pickup", 'é"\n', "a", 1, 2, 3, (-math.inf, 7), 0.0, {"kg": 1}, 2, ROAD, ROAD[0]),
        Stop("end", None, "b", math.inf, math.inf, math.inf, extra={"stops": "Infinity"}),
    )
    tours = (Tour("van", stops, math.inf, {}),)
    plan = Plan(math.inf, tours, (Unserved("x", "why", "no_room", 0.0),), ("a rule",))
    write_plan(day(name="caf\udce9"), plan, tmp_path / "plan.json")
    assert read_plan(tmp_path / "plan.json") == plan
    assert read_fingerprint(tmp_path / "plan.json") == fingerprint(day())
    json.loads((tmp_path / "plan.json").read_text("utf-8"), parse_constant=pytest.fail)


@pytest.mark.parametrize(
    ("date", "start", "clock"),
    [
        (None, 25.5 * HOUR - 0.4, "25:30:00"),
        (datetime(2026, 3, 2), 25.5 * HOUR, "2026-03-03 01:30:00"),
    ],
)
def test_stops_have_clock_times(tmp_path, date, start, clock):
    problem = day(date=date)
    write_plan(problem, plan_of(problem, start), tmp_path / "plan.json")
    (tour,) = json.loads((tmp_path / "plan.json").read_text("utf-8"))["tours"]
    assert tour["stops"][0]["clock"]["departure"] == clock


def test_a_plan_of_version_1_still_opens_and_fits_its_problem():
    plan = read_plan(SAMPLE)
    assert not check(day(), plan).violations
    assert plan.cost == pytest.approx(30 + 61 + 70)
    assert plan.tours[0].stops[1].path == ROAD
    assert read_fingerprint(SAMPLE) == fingerprint(replace(day(), name="Renamed"))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"format_version": 1', '"format_version": 3', "newer .* Upgrade tdvrp"),
        ('"vehicle": "van"', '"vehicle": 3', r"tours\[0\].vehicle must be text"),
        ('"arrival": 28800.0', '"arrival": "8:00"', r"stops\[0\].arrival must be a number"),
        ('"action": "end"', '"action": "stop"', r"stops\[3\].action must be one of"),
        ('"tours"', '"routes"', "tours is missing"),
        ("\n}", "", "cut short"),
    ],
)
def test_refusals(tmp_path, old, new, message):
    (tmp_path / "plan.json").write_text(SAMPLE.read_text("utf-8").replace(old, new), "utf-8")
    with pytest.raises(InputError, match=message):
        read_plan(tmp_path / "plan.json")
