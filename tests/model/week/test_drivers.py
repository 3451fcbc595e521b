"""What ties the days of one vehicle together: its total hours, and the price of further vehicles.

A tour to A and back takes 20 minutes, and one to B 40. A minute costs 1.
"""

import pytest

import tdvrp
from tdvrp import Event, Item, Status
from tdvrp.errors import InputError
from tests.model.week.test_week import DAY, HOUR, VAN, rides, solved, week

DEAR = VAN | {"id": "car", "cost_per_hour": 120}


def drivers(plan):
    return [name.split()[0] for _, name in sorted(rides(plan).items())]


def test_a_dearer_vehicle_takes_what_the_hours_do_not_allow():
    problem = week({"visits": 5}, vehicles=[VAN | {"max_total_duration": "1h"}, DEAR])
    plan = solved(problem)
    assert sorted(drivers(plan)) == ["car"] * 2 + ["van"] * 3 and plan.cost == pytest.approx(140)


def test_each_vehicle_of_a_type_has_its_own_hours():
    plan = solved(week({"visits": 4}, vehicles=[VAN | {"count": 2, "max_total_duration": "40min"}]))
    assert sorted(name[:5] for name in rides(plan).values()) == ["van 1"] * 2 + ["van 2"] * 2


def test_one_row_of_a_roster_gives_the_hours_and_the_checker_adds_them_up():
    rows = [VAN | {"day": 1, "max_total_duration": "50min"}, VAN | {"days": "2-5"}]
    problem = week({}, {"delivery": "B"}, vehicles=rows)
    assert tdvrp.check(problem, {"van (day 2)": ["a"], "van (day 3)": ["b"]}).violations == [
        "The tours of van last 1 h in all, but max_total_duration is 50 min."
    ]
    assert not tdvrp.check(problem, {"van (day 2)": ["a", "b"]}).violations


@pytest.mark.parametrize(
    ("vehicles", "top", "cause"),
    [
        ([{"max_total_duration": 38}], {}, "write 38h or 38min"),
        ([{"max_total_duration": "9h"}], {"days": None}, "needs 'days'"),
        ([{"max_total_duration": "9h", "count": "unlimited"}], {}, "must tell its vehicles apart"),
        (
            [{"max_total_duration": "9h", "day": 1}, {"max_total_duration": "8h", "day": 2}],
            {},
            "one max_total_duration for all days, not 8 h and 9 h",
        ),
    ],
)
def test_hours_that_are_refused(vehicles, top, cause):
    with pytest.raises(InputError, match=cause):
        solved(week({}, vehicles=[VAN | each for each in vehicles], **top))


def test_reasons_name_the_hours():
    van = VAN | {"max_total_duration": "30min"}
    items = {"day": 1, "priority": 1}, {"day": 2}, {"delivery": "B"}
    crowded, far = solved(week(*items, vehicles=[van])).unserved
    assert "van last 40 min in all, but max_total_duration is 30 min" in crowded.reason
    assert far.kind == "impossible" and "max_total_duration is 30 min" in far.reason
    twice = solved(week({"visits": 2}, vehicles=[van])).unserved[0]
    assert twice.kind == "no_room" and "max_total_duration" in twice.reason


def test_a_delay_uses_up_the_hours_of_later_days():
    vehicles = [VAN | {"max_total_duration": "1h"}, DEAR]
    problem = week({"day": 1}, {"day": 2}, {"day": 3}, vehicles=vehicles)
    plan, done = solved(problem), Event(8 * HOUR + 600, done="a")
    late = Status(8.25 * HOUR, events=[done, Event(8.25 * HOUR, vehicle="van", delay=600)])
    later = solved(tdvrp.lock(problem, plan, status=late), initial=plan)
    assert drivers(plan) == ["van"] * 3 and sorted(drivers(later)) == ["car", "van", "van"]
    assert not later.forced and not tdvrp.check(problem, later).violations
    late = Status(8.25 * HOUR, events=[done, Event(8.25 * HOUR, vehicle="van", delay=3600)])
    later = solved(tdvrp.lock(problem, plan, status=late), initial=plan)
    assert drivers(later) == ["van", "car", "car"]
    assert later.forced == [
        "The tours of van last 1 h 20 min in all, but max_total_duration is 1 h."
    ]


def test_the_wait_at_home_counts_if_a_vehicle_goes_out_again():
    problem = week({"day": 1}, {"day": 2}, vehicles=[VAN | {"max_total_duration": "90min"}, DEAR])
    desk = tdvrp.Quotes(problem, solved(problem), now=8.5 * HOUR)
    windows = [(8.5 * HOUR, 9 * HOUR), (9.1 * HOUR, 10 * HOUR), (2 * DAY, 3 * DAY)]
    quotes = desk.quote(Item("new", pickup=1), windows)
    assert [quote.vehicle.split()[0] for quote in quotes] == ["van", "car", "van"]
    assert not desk.book(quotes[0]).forced


@pytest.mark.parametrize(("price", "cost", "seen"), [(15, 95, 2), (50, 120, 1), (0, 80, 2)])
def test_a_further_vehicle_is_taken_if_it_saves_its_price(price, cost, seen, tmp_path):
    item = {"visits": 3, "days": "1-3", "same_vehicle": price}
    problem = week(item, vehicles=[VAN | {"days": "1-2"}, DEAR])
    plan = solved(problem)
    assert plan.cost == pytest.approx(cost) and len(set(drivers(plan))) == seen
    assert plan.tours[-1].costs.get("same_vehicle", 0) == price * (seen - 1)
    tdvrp.write_problem(problem, tmp_path / "week.yaml")
    assert not tdvrp.check(tdvrp.read(tmp_path / "week.yaml"), plan).violations
    later = solved(tdvrp.lock(problem, plan, until=12 * HOUR), initial=plan)
    assert later.cost == pytest.approx(cost)


def test_a_priced_visit_goes_to_another_vehicle_when_its_own_breaks_down():
    problem = week({"visits": 2, "days": "1-2", "same_vehicle": 7}, vehicles=[VAN, DEAR])
    plan = solved(problem)
    status = Status(DAY + 7 * HOUR, events=[Event(DAY + 7 * HOUR, vehicle="van", broken=True)])
    later = solved(tdvrp.lock(problem, plan, status=status), initial=plan)
    assert drivers(later) == ["van", "car"] and later.cost == pytest.approx(67) and not later.forced


@pytest.mark.parametrize(
    ("cell", "read"), [("TRUE", True), ("no", False), ("12", 12.0), ("1", None)]
)
def test_same_vehicle_in_a_sheet(cell, read, tmp_path):
    (tmp_path / "items.csv").write_text(f"id,delivery,visits,same_vehicle\na,D,2,{cell}\n")
    (tmp_path / "week.yaml").write_text(
        "{date: 2030-01-07, days: 2, travel: {minutes: {D: {A: 1}, A: {D: 1}}},"
        " vehicles: [{id: van, start: D}], items: items.csv}"
    )
    if read is None:
        with pytest.raises(InputError, match="may mean true or a price"):
            tdvrp.read(tmp_path / "week.yaml")
    else:
        assert repr(tdvrp.read(tmp_path / "week.yaml").items[0].same_vehicle) == repr(read)
