"""Several days: files, plans against all assignments, reasons, results and a week under way."""

import csv
import json
import random
from dataclasses import replace
from itertools import combinations, permutations, product
from math import dist, inf
from pathlib import Path

import numpy as np
import pytest

import tdvrp
from tdvrp import Event, Item, Order, Problem, Status, Vehicle
from tdvrp.errors import InputError
from tdvrp.formats.plans.detect import read_any_plan
from tdvrp.formats.problem_file import parse_time

HOUR, DAY = 3600, 86_400
EXAMPLE = Path(__file__).parents[3] / "examples/week/problem.yaml"
MINUTES = {"D": {"A": 10, "B": 20}, "A": {"D": 10, "B": 15}, "B": {"D": 20, "A": 15}}
VAN = {"id": "van", "start": "D", "shift": "08:00-18:00"}


def week(*items, vehicles=(VAN,), **top):
    """Monday to Friday between D, A and B. The items are a, b and so on, by default at A."""
    items = [{"id": "abc"[k], "delivery": "A"} | keys for k, keys in enumerate(items)]
    content = {"date": "2030-01-07", "days": 5, "travel": {"minutes": MINUTES}} | top
    content = {key: value for key, value in content.items() if value is not None}
    return tdvrp.read(content | {"vehicles": list(vehicles), "items": items})


def solved(problem, iterations=100, **keywords):
    return tdvrp.solve(problem, iterations=iterations, workers=1, **keywords).plan


def rides(plan):
    return {stop.item: tour.vehicle for tour in plan.tours for stop in tour.stops if stop.item}


def starts(plan):
    return {stop.item: stop.start for tour in plan.tours for stop in tour.stops if stop.item}


@pytest.mark.parametrize(
    ("written", "days"),
    [
        (3, [3]),
        ("wednesday", [3]),
        ("2030-01-09 00:00:00", [3]),
        ("Wed 9 Jan 2030", [3]),
        ("Mon, Thu", [1, 4]),
        ("Tue - Thu|5", [2, 3, 4, 5]),
        (["Fri-Mon"], [1, 5]),
        ("2030-01-08 to 2030-01-09", [2, 3]),
    ],
)
def test_spellings_of_days(written, days):
    assert list(week({"days": written}).items[0].days) == days


@pytest.mark.parametrize(
    ("item", "others", "cause"),
    [
        ({"day": 6}, {}, "day 6 is not among the days 1 to 5"),
        ({"day": "Sun"}, {}, "Sunday is not among"),
        ({"day": "soon"}, {}, "is not a day such as"),
        ({"day": "1/4"}, {}, r"is not a day such as [^\n]*$"),
        ({"day": 1, "days": 2}, {}, "not both"),
        ({"day": 1}, {"days": None}, "needs 'days' and 'date'"),
        ({}, {"date": None}, "needs the first of them"),
        ({}, {"days": 32}, "limit of 31"),
        ({"visits": 3, "min_days_between": 3}, {}, "3 days apart do not fit: its days allow 2"),
        ({"patterns": ["Mon", "Thu"]}, {}, "one pattern or several"),
        ({"patterns": "Mon+Thu|Fri"}, {}, "equally many"),
        ({"patterns": "Mon+Tue", "min_days_between": 2}, {}, "does not keep"),
        ({"patterns": "Mon+Sat"}, {}, "Saturday is not among"),
        ({"visits": 2, "group": "g"}, {"groups": {"g": "one_of"}}, "cannot be in a group"),
        ({"release": "10:00"}, {}, "needs a date"),
        ({}, {"status": {"now": "10:00"}}, "needs a date"),
        ({}, {"vehicles": [VAN, VAN | {"day": 2}]}, "works twice on day 2"),
        ({}, {"vehicles": [VAN | {"shift": "06:00-40:00"}]}, "day 1 and day 2 overlap"),
        ({}, {"vehicles": [VAN | {"first_stops": "delivery a"}]}, "works on one day"),
        ({}, {"vehicles": [VAN | {"shift": "2030-01-08T08:00-12:00", "day": 3}]}, "day 2 alone"),
        (
            {"visits": 2, "same_vehicle": True},
            {"vehicles": [VAN | {"count": "unlimited"}]},
            "give them ids",
        ),
    ],
)
def test_contradictions_are_named(item, others, cause):
    with pytest.raises(InputError, match=cause):
        week(item, **others)


@pytest.mark.parametrize("keys", [{"days": "Mon"}, {"day": 4}, {"visits": 1.5}, {"patterns": [1]}])
def test_bad_values_in_python_are_refused(keys):
    travel = tdvrp.Travel(np.array([[0, 1], [1, 0]], float))
    with pytest.raises(InputError, match="item 'a'"):
        solved(Problem(travel, [Vehicle("van")], [Item("a", delivery=1, **keys)], days=3))


def test_clock_times_follow_summer_time_in_files_and_in_python():
    van = VAN | {"break": {"duration": 30, "window": "12:00-13:00"}}
    van["extra_per_hour"] = {"16:00-18:00": 5}
    top = {"date": "2030-03-30", "timezone": "Europe/Berlin", "vehicles": [van]}
    item = {"delivery_window": "09:00-10:00"}
    for problem in (week(item, days=2, **top), replace(week(item, days=None, **top), days=2)):
        sunday = problem.vehicles[1]
        assert sunday.shift == (31 * HOUR, 41 * HOUR)
        assert tuple(sunday.breaks[0].window) == (35 * HOUR, 36 * HOUR)
        assert sunday.extra_per_hour[0] == (39 * HOUR, 5)
        assert problem.items[0].delivery_window[1] == (32 * HOUR, 33 * HOUR)


def test_an_early_vehicle_waits_and_is_not_late_for_yesterday():
    van = VAN | {"depart": "at_shift_start"}
    soft = {"day": "Wed", "delivery_window": "09:00-10:00", "late_per_minute": 1}
    dated = {"delivery_window": "2030-01-07T09:00-10:00"}
    plan = solved(week(soft, dated, {"day": 4, "release": "11:00"}, vehicles=[van]))
    assert starts(plan) == {"a": 57 * HOUR, "b": 9 * HOUR, "c": 83 * HOUR + 600}
    assert plan.cost == pytest.approx(70 + 70 + 200)


def _best_of_all(points, options, capacity):
    """Each item takes one of its `options`: a set of (driver, day)."""

    def length(stops):
        ways = ([0, *order, 0] for order in permutations(stops))
        return min(sum(map(dist, *([points[k] for k in p] for p in (w, w[1:])))) for w in ways)

    lengths, best = {}, inf
    for choice in product(*options):
        tours = [
            tuple(k for k, own in enumerate(choice, 1) if t in own) for t in set().union(*choice)
        ]
        if max(map(len, tours)) <= capacity:
            lengths |= {tour: length(tour) for tour in tours if tour not in lengths}
            best = min(best, sum(lengths[tour] for tour in tours))
    return best


@pytest.mark.parametrize("seed", range(25))
def test_the_search_finds_the_best_of_all_assignments(seed):
    rng = random.Random(seed)
    points = [(rng.uniform(0, 900), rng.uniform(0, 900)) for _ in range(5)]
    roster = {"p": [1, 2, 3, 4], "q": sorted(rng.sample(range(1, 5), 2))}
    items, options = [], []
    for place in range(1, 5):
        count, gap, same = rng.randint(1, 2), rng.randint(1, 2), rng.random() < 0.5
        sets = [c for c in combinations(range(1, 5), count) if count < 2 or c[1] - c[0] >= gap]
        keys = {"visits": count, "min_days_between": gap}
        if rng.random() < 0.4:
            keys = {"patterns": (sets := rng.sample(sets, 2))}
        items.append(Item(f"i{place}", None, place, size={"n": 1}, same_vehicle=same, **keys))
        ways = (
            list(zip(who, days, strict=True))
            for days in sets
            for who in product("pq", repeat=count)
        )
        ways = (way for way in ways if all(day in roster[name] for name, day in way))
        options.append([set(way) for way in ways if not same or len(dict(way)) == 1])
    fleet = [Vehicle(n, capacity={"n": 2}, cost_per_hour=HOUR, days=d) for n, d in roster.items()]
    travel = tdvrp.Travel(np.array([[dist(a, b) for b in points] for a in points], float))
    plan, best = (
        solved(Problem(travel, fleet, items, days=4), 2000),
        _best_of_all(points, options, 2),
    )
    assert plan.unserved if best == inf else plan.cost == pytest.approx(best) and not plan.unserved


@pytest.mark.parametrize(
    ("keys", "days", "fault"),
    [
        ({"visits": 2}, ["van (day 1)"], "needs 2 visits, but gets 1"),
        ({"visits": 2}, ["van (day 1)", "car (day 1)"], "twice on one day"),
        ({"visits": 2, "min_days_between": 2}, ["van (day 1)", "van (day 2)"], "min_days_between"),
        ({"patterns": "1+4|2+5"}, ["van (day 1)", "van (day 5)"], "none of its patterns"),
        ({"visits": 2, "same_vehicle": True}, ["van (day 1)", "car (day 2)"], "sees van, car"),
        ({"day": 2}, ["van (day 1)"], "only be served on day 2"),
    ],
)
def test_the_checker_rejects(keys, days, fault):
    problem = week(keys, vehicles=[VAN, VAN | {"id": "car"}])
    routes = {name: [item.id] for name, item in zip(days, problem.items, strict=False)}
    (violation,) = tdvrp.check(problem, routes).violations
    assert fault in violation


def test_reasons():
    van = VAN | {"days": "Mon-Wed", "max_stops": 1}
    far, dear = {"visits": 2, "min_days_between": 3}, {"visits": 2, "penalty": 30}
    plan = solved(week(far, dear, vehicles=[van]))
    assert plan.cost == 30 and [entry.reason for entry in plan.unserved[::2]] == [
        "Impossible: it needs 2 visits at least 3 days apart, but can be served only on the days "
        "1, 2, 3.",
        "Not worth its cost: serving it on the days 1, 2 adds 40, its penalty is 30.",
    ]
    plan = solved(week({"visits": 3}, {"day": 2, "priority": 1}, vehicles=[van]))
    assert "It needs 3 visits, but it does not fit on day 2" in plan.unserved[0].reason


def test_the_example_and_its_results(tmp_path):
    problem = tdvrp.read(EXAMPLE)
    plan = solved(problem, 500)
    tdvrp.write_results(problem, plan, tmp_path)
    assert not plan.unserved and rides(tdvrp.read_plan(tmp_path / "solution.json")) == rides(plan)
    tours = json.loads((tmp_path / "solution.json").read_text())["tours"]
    seen = [(t["day"], t["vehicle"]) for t in tours for s in t["stops"] if s.get("item") == "Baum"]
    assert seen in ([(1, "Anna"), (4, "Anna")], [(2, "Anna"), (5, "Anna")])
    with (tmp_path / "stops.csv").open(encoding="utf-8-sig") as file:
        rows = [row for row in csv.DictReader(file) if row["item"] == "Abel"]
    assert [(row["day"], row["visit"]) for row in rows] == [(k, k) for k in "12345"]
    assert rides(read_any_plan(problem, tmp_path / "stops.csv")) == rides(plan)
    (tmp_path / "own.csv").write_text("route,order\nAnna,Engel\n")
    with pytest.raises(InputError, match="several days needs"):
        read_any_plan(problem, tmp_path / "own.csv")
    assert "Wed 09 Jan</h2>" in (tmp_path / "drivers/index.html").read_text()
    page = (tmp_path / "report-day-3.html").read_text()
    assert "Anna (Wed 09 Jan)" in page and "Anna (Tue 08 Jan)" not in page


def test_a_written_week_keeps_names_and_costs(tmp_path):
    slow = {"id": "bikes", "ids": ["x", "y"], "travel": {"profile": {"00:00": 2}}}
    item = {"visits": 3, "vehicles": ["bikes"], "same_vehicle": True, "penalty": 900}
    problem = week(item, {"cost_by_vehicle": {"van": 3}}, vehicles=[VAN, VAN | slow])
    plan = solved(problem)
    tdvrp.write_problem(problem, tmp_path / "week.yaml")
    again = tdvrp.check(tdvrp.read(tmp_path / "week.yaml"), plan)
    assert again.cost == pytest.approx(120) and not again.violations


def test_a_week_under_way_goes_by_own_ids():
    daily = {"visits": 5, "same_vehicle": True, "delivery_window": "09:00-10:00"}
    problem = week(
        daily, {"visits": 2, "min_days_between": 4}, vehicles=[VAN | {"ids": ["x", "y"]}]
    )
    plan = solved(problem)
    driver = rides(plan)["a (visit 1)"][0]
    events = [Event(DAY + 8 * HOUR, vehicle=driver, broken=True), Event(DAY, cancelled="b")]
    order = Order(Item("new", visits=2, min_days_between=2, days=[3, 4, 5]), delivery="B")
    status = Status(parse_time(problem, "2030-01-08 08:00"), events=events, orders=[order])
    locked = tdvrp.lock(problem, plan, status=status)
    later = solved(locked, initial=plan)
    assert [entry.item for entry in later.unserved] == ["a (visit 2)"]
    assert later.forced == ["a needs 5 visits, but gets 4."]
    assert {name[0] for item, name in rides(later).items() if item[0] == "a"} == {driver}
    assert "b (visit 1)" in rides(later) and "b (visit 2)" not in rides(later)
    assert [starts(later)[f"new (visit {k})"] // DAY for k in (1, 2)] == [2, 4]
    assert not tdvrp.check(problem, later).violations
    done = Event(2 * DAY + 10 * HOUR, done="a")
    last = solved(tdvrp.lock(problem, later, status=Status(events=[done])), initial=later)
    assert last.log.events[-1].done == "a (visit 3)" and rides(last).keys() == rides(later).keys()


def test_a_missed_visit_moves_to_a_later_day_and_quotes_keep_to_days():
    problem = week({"visits": 2, "min_days_between": 2})
    plan = tdvrp.check(problem, {"van (day 1)": ["a (visit 1)"], "van (day 4)": ["a (visit 2)"]})
    status = Status(20 * HOUR, events=[Event(HOUR, vehicle="van", broken=True)])
    later = solved(tdvrp.lock(problem, plan, status=status), initial=plan)
    assert rides(later) == {"a (visit 1)": "van (day 2)", "a (visit 2)": "van (day 4)"}
    desk, order = tdvrp.Quotes(problem, later), Item("b", delivery=1, vehicles=["van"], day=4)
    other, own = desk.quote(order, [(2 * DAY, 3 * DAY), (3 * DAY, 4 * DAY)])
    assert other.cost is None and rides(desk.book(own))["b"] == "van (day 4)"


@pytest.mark.parametrize("same", [False, True])
def test_a_quote_for_a_recurring_order_takes_the_cheapest_days(same):
    problem = week({"day": 2}, {"day": 5}, vehicles=[VAN | {"ids": ["x", "y"]}])
    desk = tdvrp.Quotes(problem, tdvrp.check(problem, {"x (day 2)": ["a"], "y (day 5)": ["b"]}))
    order = Item("c", delivery=1, visits=2, min_days_between=2, same_vehicle=same)
    night, noon = desk.quote(order, [(HOUR, 2 * HOUR), (DAY + 12 * HOUR, DAY + 13 * HOUR)])
    assert "No 2 days" in night.reason and noon.cost == pytest.approx(20 * same, abs=1e-3)
    plan = desk.book(noon)
    assert not tdvrp.check(problem, plan).violations and not plan.unserved
    assert [starts(plan)[f"c (visit {k})"] % DAY // HOUR for k in (1, 2)] == [12, 12]
    with pytest.raises(InputError, match="in the plan already"):
        desk.quote(order, [(HOUR, 2 * HOUR)])


@pytest.mark.parametrize("now", [6 * HOUR, DAY + 9 * HOUR, 3 * DAY])
def test_planning_again_without_news_keeps_every_rule(now):
    problem = tdvrp.read(EXAMPLE)
    plan = solved(problem, 300)
    later = solved(tdvrp.lock(problem, plan, until=now), initial=plan, seed=1)
    assert not (later.unserved or later.forced) and later.cost <= plan.cost + 1e-3
    routes = {t.vehicle: [stop.item for stop in t.stops if stop.item] for t in later.tours}
    assert not tdvrp.check(problem, routes).violations
