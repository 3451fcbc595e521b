"""Solves each example, and reads those in the problem file's manual."""

import re
import runpy
from itertools import pairwise
from pathlib import Path

import pytest

import tdvrp
from tdvrp.formats.problem_file import keys, parse_time

ROOT = Path(__file__).parents[1]
PAGE = "".join(
    (ROOT / "docs" / name).read_text("utf-8") for name in ("problem-file.md", "tables.md")
)
HOUR = 3600
pytestmark = pytest.mark.filterwarnings("error::tdvrp.errors.InputWarning")


def solved(problem, iterations=2000, **options):
    return tdvrp.solve(problem, iterations=iterations, workers=1, **options).plan


def example(name):
    return tdvrp.read(ROOT / "examples" / name)


def served(plan, until=float("inf")):
    stops = [stop for tour in plan.tours for stop in tour.stops if stop.item]
    return {(stop.action, stop.item): stop.start for stop in stops if stop.start < until}


def test_city():
    plan = solved(example("city.yaml"))
    assert len(served(plan)) == 200
    through_lunch = [
        t for t in plan.tours if t.stops[0].start < 13 * HOUR and t.stops[-1].start > 11.5 * HOUR
    ]
    assert through_lunch
    assert all("break" in [stop.action for stop in tour.stops] for tour in through_lunch)


def test_electric():
    plan = solved(example("electric/problem.yaml"), iterations=300)
    stops = [stop for tour in plan.tours for stop in tour.stops]
    assert not plan.unserved and min(stop.range_km for stop in stops) > 15 - 1e-3
    shared = {after.action for stop, after in pairwise(stops) if stop.action == "charge"}
    assert shared & {"reload", "break"}
    assert sum(stop.item is not None and stop.item.startswith("Festival") for stop in stops) > 1


def test_patients():
    plan = solved(example("patients.yaml"), iterations=300)
    assert len(served(plan)) == 24
    lunches = 0
    for tour in plan.tours:
        aboard = {}
        for stop in tour.stops:
            if stop.action == "pickup":
                aboard[stop.item] = stop.departure
            elif stop.action == "delivery":
                limit = 40 if stop.item[:2] in ("P2", "P6") else 60
                assert stop.start - aboard.pop(stop.item) <= limit * 60 + 1e-3
            elif stop.action == "break":
                assert not aboard
                lunches += 1
    assert lunches


def test_truck():
    plan = solved(example("truck.yaml"), iterations=100)
    (tour,) = plan.tours
    assert not plan.unserved
    rests = [stop.departure - stop.start for stop in tour.stops if stop.action == "break"]
    assert {round(rest / 60) for rest in rests} == {45, 660}
    assert tour.stops[0].start < 24 * HOUR < tour.stops[-1].start


def test_the_list_of_examples_is_complete():
    page = (ROOT / "examples/README.md").read_text(encoding="utf-8")
    listed = set(re.findall(r"examples/([\w./-]*\w)", page))
    assert all((ROOT / "examples" / name).exists() for name in listed)
    problems = {path.relative_to(ROOT / "examples") for path in ROOT.glob("examples/**/*.yaml")}
    assert {path.as_posix() for path in problems} <= listed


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
    text = PAGE + (ROOT / "docs/replanning.md").read_text(encoding="utf-8")  # which has `status`
    assert known <= set(re.findall(r"[\w$]+", " ".join(re.findall("`([^`\n]+)`", text))))
