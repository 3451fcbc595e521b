"""The keys of firms' rules, in lists and in tables."""

import re
from math import inf
from pathlib import Path

import pytest
import yaml

from tdvrp.errors import InputWarning
from tdvrp.formats.detect import read_problem
from tdvrp.formats.problem_file import keys
from tdvrp.model.problem import Balance, Break, Item, RideLimit, Vehicle

pytestmark = pytest.mark.filterwarnings("error")
H = 3600
DOCS = Path(__file__).parents[3] / "docs"
VEHICLES = """
  - id: van
    ids: [HD-1, HD-2]
    start: D
    max_stops: 12
    max_driving: 9h
    loading: 20min
    min_paid: 4h
    balance: {hours: 2, stops: 0.1}
    break:
      - {duration: 45, after_driving: 4.5h, during: [service, driving], paid: false}
      - {duration: 30, window: 11:00-13:00, empty: true}"""
ITEMS = """
  - {id: a, pickup: A, delivery: B, max_ride: {factor: 1.5, plus: 15}, priority: 2, group: g}
  - {id: b, delivery: B, max_ride: 45min, late_per_minute: 0.5, cost_by_vehicle: {van: 15},
     stock_at: D}"""
TABLES = {
    "v": "id,ids,start,Max stops,max_driving,loading,min_paid,balance.hours,balance.stops,"
    "break.duration,break.after_driving,break.window,break.during,break.paid,break.empty\n"
    "van,HD-1|HD-2,D,12,9h,20,4h,2,0.1,45|30,4.5h|,|11:00-13:00,both|,no|yes,|TRUE\n",
    "o": "id,pickup,delivery,max_ride,max_ride.factor,max_ride.plus,priority,group,"
    "late_per_minute,cost_by_vehicle.van,stock_at\na,A,B,,1.5,15,2,g,,,\nb,,B,45,,,,,0.5,15,D\n",
}


def van(more):
    return {"vehicles": f"[{{id: van, start: D, shift: 08:00-18:00, {more}}}]"}


def order(more):
    return {"items": f"[{{id: a, delivery: A, {more}}}]"}


@pytest.mark.parametrize(
    ("vehicles", "items"), [(VEHICLES, ITEMS), ("v", "o")], ids=["list", "table"]
)
def test_every_rule(read, vehicles, items):
    problem = read(TABLES, vehicles=vehicles, items=items, groups="{g: one_of}", format_version=2)
    lunch = Break(1800, (11 * H, 13 * H), empty=True)
    rest = Break(2700, after_driving=4.5 * H, during=("driving", "service"), paid=False)
    assert list(problem.vehicles) == [
        Vehicle(
            "van",
            ids=("HD-1", "HD-2"),
            max_stops=12,
            max_driving=9 * H,
            loading=1200,
            min_paid=4 * H,
            balance=Balance(2, 0.1),
            breaks=(lunch, rest),
        )
    ]
    assert list(problem.items) == [
        Item("a", 1, 2, max_ride=RideLimit(1.5, 900), priority=2, group="g"),
        Item(
            "b",
            None,
            2,
            max_ride=2700,
            late_per_minute=0.5,
            cost_by_vehicle={"van": 15},
            stock_at=(0,),
        ),
    ]
    assert problem.groups == {"g": "one_of"}


@pytest.mark.parametrize("items", ["[{id: a, delivery: A, returns: {Crates: 2}}]", "o"])
def test_returns_have_the_dimensions_of_the_capacity(read, items):
    tables = {"o": "id,delivery,Returns crates\na,A,2\n"}
    problem = read(tables, items=items, format_version=2, **van("capacity: {Crates: 5}"))
    assert problem.items[0].returns == {"Crates": 2}


def test_one_break_in_a_table_may_interrupt_two_things(read):
    text = "id,start,break.duration,break.after_work,break.during\nv,D,30,6h,driving|service\n"
    (rest,) = read({"v": text}, vehicles="v", format_version=2).vehicles[0].breaks
    assert rest.during == ("driving", "service")


def test_a_break_by_hours_is_one_for_all_days(read):
    vehicles = "[{id: v, start: D, shift: 08:00-66:00, break: {duration: 11h, after_driving: 9h}}]"
    assert read(vehicles=vehicles).vehicles[0].breaks == (Break(11 * H, after_driving=9 * H),)


def test_a_price_on_lateness_lifts_its_limit_unless_one_is_given(read):
    limits = [
        read(**order(f"late_per_minute: 1, {more}")).items[0].max_late
        for more in ("", "max_late: 0", "max_late: 5")
    ]
    assert limits == [inf, 0, 300]


def test_unlimited_lateness_does_not_open_the_window_of_the_night_before(read):
    item = order("delivery_window: 01:00-02:00, late_per_minute: 1")
    problem = read(vehicles="[{id: v, start: D, shift: 22:00-06:00}]", **item)
    assert problem.items[0].delivery_window == ((25 * H, 26 * H),)


def test_an_item_may_name_one_vehicle_of_a_type(read):
    vehicles = van("ids: [HD-1, HD-2], travel: {profile: {00:00: 2}}")
    problem = read(**vehicles, **order("cost_by_vehicle: {HD-2: 5}"))
    assert [vehicle.travel.times[0, 1] for vehicle in problem.vehicles] == [1200, 1200]
    assert [vehicle.id for vehicle in problem.vehicles] == ["HD-1", "HD-2"]


@pytest.mark.parametrize("version", ["", 1, 2])
def test_a_column_with_a_rules_name_is_that_rule(read, refusal, version):
    ride = read({"o": "id,delivery,Max ride\na,A,5min\n"}, items="o", format_version=version)
    assert ride.items == [Item("a", delivery=1, max_ride=300)]
    files = {"o": "id,delivery,Priority\na,A,high\n"}
    assert "'high' is not a number" in refusal(files, items="o", format_version=version)
    assert read(files, items="o", extra_columns="priority").items[0].extra == {"Priority": "high"}


@pytest.mark.parametrize(
    ("parts", "words"),
    [
        (van("ids: [a, b], count: 2"), "(count): give 'ids' or 'count'"),
        (van("ids: [a, a]"), "(ids): the name 'a' is used twice"),
        (van("ids: [van, b]"), "(ids): the name 'van' is used twice"),
        (van("ids: []"), "at least one name"),
        (van("ids: [a, b], first_stops: delivery a"), "count 1"),
        (van("max_stops: 2.5"), "not a whole number"),
        (van("break: {duration: 30}"), "needs a 'window', 'after_driving' or 'after_work'"),
        (van("break: {duration: 30, window: 9:00-10:00, after_work: 4h}"), "not both"),
        (van("break: {duration: 30, after_work: 4h, max_load: {kg: 0}}"), "a capacity in 'kg'"),
        (van("break: {duration: 30, after_work: 4h, after: 6h}"), "'after' goes with a 'window'"),
        (van("break: {duration: 30, after_driving: 0}"), "more than 0"),
        (van("break: {duration: 0, after_driving: 1h}"), "must take some time"),
        (van("break: {duration: 30, after_work: 1h, during: lunch}"), "not one of driving"),
        (order("group: gg") | {"groups": "{g: one_of}"}, "no group 'gg' under 'groups'"),
        (order("group: g") | {"groups": "{g: some_of}"}, "not one of all_or_none"),
        (order("cost_by_vehicle: {vans: 1}"), "no vehicle 'vans'"),
        (order("stock_at: Z"), "the place 'Z'"),
        (order("stock_at: D, pickup: B"), "is not in stock"),
        (order("max_ride: {factor: 0.5}"), "less than the direct drive"),
        ({"items": "[{id: a, pickup: A, returns: 5}]"} | van("capacity: 9"), "but no 'delivery'"),
        (order("max_ride: {}"), "needs a value"),
        ({"items": "[{id: a, pickup: A, max_ride: 5}]"}, "but no 'delivery'"),
    ],
)
def test_contradictions_are_located(refusal, parts, words):
    message = refusal(**parts)
    assert words in message
    assert "day.yaml, line" in message
    assert "faults" not in message


TAXI = (
    "[{id: bus, start: D, capacity: {seats: 5, chairs: 2}, skills: ramp}, {id: taxi, start: D, %s}]"
)


def alternatives(first, second):
    item = "{id: %s, delivery: A, group: g, %s}"
    return {"groups": "{g: one_of}", "items": f"[{item % ('a', first)}, {item % ('b', second)}]"}


@pytest.mark.parametrize(
    ("parts", "words"),
    [
        ({"vehicles": TAXI % ""} | order("size: {chairs: 1}"), "'taxi' does not say"),
        ({"vehicles": TAXI % ""} | order("returns: {chairs: 1}"), "'taxi' does not say"),
        ({"vehicles": "[{id: van, start: D}]"} | order("size: 3"), "no vehicle has a capacity"),
        (van("skills: Cold") | order("needs: cold"), "'cold' is also spelt 'Cold'"),
        (van("break: {duration: 45, after_driving: 4.5}"), "write 4.5h or 4.5min"),
        (van("break: {duration: 0.75, after_work: 6h}"), "write 0.75h or 0.75min"),
        (van("max_driving: 9"), "(max_driving): 9 may be hours"),
        (van("max_duration: 10"), "(max_duration): 10 may be hours"),
        (van("overtime: {after: 8, cost_per_hour: 9}"), "(after): 8 may be hours"),
        (order("max_ride: 1.5"), "(max_ride): 1.5 may be hours"),
    ],
)
def test_rules_whose_meaning_is_open_are_refused(refusal, parts, words):
    assert words in refusal(**parts)


@pytest.mark.parametrize(
    ("parts", "words"),
    [
        (order("priority: 2, penalty: 9"), "no effect beside a 'penalty'"),
        (alternatives("", "penalty: 9"), "has the penalty of its first item, 'a'"),
        (alternatives("priority: 1", "priority: 2"), "has the priority of its first item"),
    ],
)
def test_unlikely_rules_get_a_warning(read, parts, words):
    with pytest.warns(InputWarning, match=words):
        read(**parts)


@pytest.mark.parametrize(
    "parts",
    [
        {"vehicles": TAXI % "capacity: {chairs: unlimited}"} | order("size: {chairs: 1}"),
        {"vehicles": TAXI % "capacity: {seats: 3}"} | order("size: {chairs: 1}, needs: ramp"),
        {"vehicles": TAXI % "capacity: {seats: 3}"} | order("size: {seats: 1, chairs: 0}"),
        van("max_driving: 9min, min_paid: 240"),
        alternatives("penalty: 9", ""),
        alternatives("priority: 1", "priority: 1"),
        van("break: {duration: 30, window: 10:00-11:00, after: 6h}"),
    ],
)
def test_rules_that_hold_get_none(read, recwarn, parts):
    read(**parts)
    assert not recwarn


def test_the_manuals_examples_are_read_without_a_warning(tmp_path):
    places = [{"id": name, "lat": 50, "lon": 8} for name in ("depot", "home", "clinic")]
    usual = {"locations": places, "travel": {"speed_kmh": 30}, "items": []}
    usual["vehicles"] = [{"id": "van", "start": "depot"}]
    examples = re.findall(r"```yaml\n(.*?)```", (DOCS / "rules.md").read_text("utf-8"), re.DOTALL)
    assert examples
    for example in examples:
        rest = {key: value for key, value in usual.items() if f"{key}:" not in example}
        (tmp_path / "day.yaml").write_text(example + yaml.safe_dump(rest))
        read_problem(tmp_path / "day.yaml")


def test_the_reference_names_every_key():
    text = (DOCS / "problem-file.md").read_text("utf-8")
    records = keys.PROBLEM, keys.LOCATION, keys.VEHICLE, keys.BREAK, keys.ITEM
    names = [*keys.DRIVING, *keys.ROADS, *(name for record in records for name in record.keys)]
    assert [name for name in names if f"`{name}`" not in text] == []
