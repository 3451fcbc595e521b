import json
from dataclasses import fields
from pathlib import Path

import pytest
import yaml

from tdvrp.errors import InputError
from tdvrp.formats.problem_file import keys, read_problem_file
from tdvrp.model.problem import ANYWHERE, Break, Item, Location, Overtime, Reload, Vehicle

pytestmark = pytest.mark.filterwarnings("error")
H = 3600


def test_every_field_of_the_model_has_its_key():
    for kind, record in ((Item, keys.ITEM), (Vehicle, keys.VEHICLE), (Location, keys.LOCATION)):
        assert {field.name for field in fields(kind)} - {
            "breaks",
            "so_far",
            "visit",
            "part",
            "staff_member",
            "pickup_bounds",
            "delivery_bounds",
            "needs_no_dock",
            "booked",
        } <= record.keys.keys()


def test_defaults(read):
    problem = read(vehicles="[{id: van, start: D}]")
    assert problem.vehicles == [Vehicle("van")]
    assert problem.items == [Item("a", delivery=1)]


def test_every_key_of_a_vehicle(read):
    vehicles = """
  - {id: many, start: anywhere, count: unlimited, capacity: {kg: unlimited}}
  - id: truck
    start: D
    end: anywhere
    shift: 07:00-17:30
    kind: truck
    depart: at_shift_start
    max_duration: 9h
    capacity: 12
    skills: crane
    fixed_cost: 1e2
    cost_per_hour: 20.5
    overtime: {after: 8h, cost_per_hour: 30}
    reload: {at: B, duration: 15min, limit: 2}
    break: {duration: 30min, window: 11:30-13:30, after: 6h}
    sorting: [lifo, deliveries_first]
    service_factor: 1.5
    parking_factor: 2
    first_stops: [delivery a, reload]
    extra: {plate: "${oc.env:HOME}"}"""
    many, truck = read(vehicles=vehicles).vehicles
    assert many == Vehicle("many", start=ANYWHERE, count=None)
    assert truck == Vehicle(
        "truck",
        end=ANYWHERE,
        shift=(7 * H, 17.5 * H),
        kind="truck",
        depart="at_shift_start",
        max_duration=9 * H,
        capacity={"load": 12},
        skills=("crane",),
        fixed_cost=100,
        cost_per_hour=20.5,
        overtime=Overtime(8 * H, 30),
        reload=Reload(2, 900, 2),
        breaks=(Break(1800, (11.5 * H, 13.5 * H), 6 * H),),
        sorting=("lifo", "deliveries_first"),
        service_factor=1.5,
        parking_factor=2,
        first_stops=(("delivery", "a"), ("reload", "")),
        extra={"plate": "${oc.env:HOME}"},
    )


def test_every_key_of_an_item(read):
    items = """
  - id: 007
    pickup: A
    delivery: B
    pickup_window: 09:00-10:00
    pickup_service: 90s
    delivery_service_by_vehicle: {van: 4}
    size: {kg: 20}
    needs: [NO]
    penalty: 0
    release: 08:30
    vehicles: van
    category: food
    max_late: 20min
    deadline_costs: {0: 5, -10min: 1}"""
    problem = read(items=items, incompatible="[[food, fuel, waste]]", tours_first="true")
    assert problem.items[0] == Item(
        "007",
        pickup=1,
        delivery=2,
        pickup_window=((9 * H, 10 * H),),
        pickup_service=90,
        delivery_service_by_vehicle={"van": 240},
        size={"kg": 20},
        needs=("NO",),
        penalty=0,
        release=8.5 * H,
        vehicles=("van",),
        category="food",
        max_late=1200,
        deadline_costs=((-600, 1), (0, 5)),
    )
    assert problem.incompatible == [("food", "fuel"), ("food", "waste"), ("fuel", "waste")]
    assert problem.tours_first


def test_orders_with_coordinates_share_places_and_parking(read):
    items = """
  - {id: a, lat: 47.6100, lon: 3.2}
  - {id: b, lat: 47.6100, lon: 3.2}
  - {id: c, pickup: {id: mill, lat: 47.6103, lon: 3.2}, delivery: {lat: 47.6106, lon: 3.2}}
  - {id: d, delivery: mill}"""
    problem = read(
        locations="[{id: D, lat: 47.6101, lon: 3.2}]",
        travel="{speed_kmh: 30}",
        parking="{duration: 2min, within_meters: 50}",
        items=items,
    )
    assert [(item.pickup, item.delivery) for item in problem.items] == [
        (None, 1),
        (None, 1),
        (2, 3),
        (None, 2),
    ]
    assert [place.parking for place in problem.locations] == [0, 120, 120, 120]
    depot, first, mill, far = (place.parking_spot for place in problem.locations)
    assert first == mill is not None
    assert depot is far is None


def test_json_is_the_same_structure(tmp_path):
    content = {
        "travel": {"minutes": {"D": {"🥖": 10.5}, "🥖": {"D": None}}},
        "vehicles": [{"id": "van", "start": "D"}],
        "items": [{"id": 1, "delivery": "🥖", "penalty": None}],
    }
    (tmp_path / "a.json").write_text(json.dumps(content, indent="\t"), encoding="utf-16")
    (tmp_path / "a.yaml").write_text(yaml.safe_dump(content))
    for name in ("a.json", "a.yaml"):
        problem = read_problem_file(tmp_path / name)
        assert problem.items == [Item("1", delivery=1)]
        assert (problem.locations[1].id, problem.travel.times[0, 1]) == ("🥖", 630)


BOMB = "[&a0 [x, x]" + "".join(f", &a{i + 1} [{', '.join([f'*a{i}'] * 9)}]" for i in range(9)) + "]"


@pytest.mark.parametrize(
    ("part", "text", "words"),
    [
        ("format_version", "3", "newer than this tdvrp"),
        ("vehicels", "[]", "did you mean 'vehicles'"),
        ("vehicles", "[]", "at least one vehicle"),
        ("vehicles", "[{id: van}]", "needs 'start'"),
        ("vehicles", "[{id: van, start: D, count: 1.5}]", "not a whole number"),
        ("vehicles", "[{id: van, start: D, cost_per_km: 1}]", "'cost_per_km' needs distances"),
        ("vehicles", "[{id: van, start: D, max_km: 9}]", "'max_km' needs distances"),
        ("vehicles", "[{id: van, start: D, fixed_cost: 1,5}]", "decimals with a point"),
        ("vehicles", "[{id: van, start: D, first_stops: delivery z}]", "no item 'z'"),
        ("vehicles", "[{id: van, start: D, first_stops: pickup a}]", "'a' has no pickup"),
        ("items", "[{id: a, delivery: a}]", "neither 'locations' nor the matrix; did you mean 'A'"),
        ("items", "[{id: a, delivery: anywhere}]", "reserved"),
        ("items", "[{id: a, delivery: A}, {id: a, delivery: B}]", "'a' is used twice"),
        ("items", "[{id: a, delivery: A, delivery: B}]", "'delivery' is given twice"),
        ("items", "[{id: a}]", "needs a 'pickup', a 'delivery' or both"),
        ("items", "[{id: a, delivery: A, pickup_window: 9:00-9:30}]", "but no 'pickup'"),
        ("items", "[{id: a, delivery: A, size: {kgs: 1}}]", "dimension 'kgs'; did you mean 'kg'"),
        ("items", "[{id: a, delivery: A, size: 1}]", "needs its dimension: kg, m3"),
        ("items", "[{id: a, delivery: A, delivery_service: -3}]", "must not be negative"),
        ("items", "[{id: a, delivery: A, penalty: .nan}]", "not a number"),
        ("items", "[{id: a, delivery: A, vehicles: [vans]}]", "no vehicle 'vans'"),
        ("items", "[{id: a, delivery: A, release: 47620.375}]", "format it as a time"),
        ("items", "\n  - id:\xa0a\n    delivery: A", "no-break space"),
        ("items", "orders.csv", "no file 'orders.csv'"),
        ("items", "[{id: a", "not valid YAML"),
        ("items", "!!python/object/apply:os.getcwd []", "tag"),
        ("items", "&loop [*loop]", "no complete &loop"),
        ("items", "[" * 500 + "]" * 500, "deeper than the limit"),
        ("items", BOMB, "aliases expanded"),
        ("travel", "{minutes: {}, speed_kmh: 30}", "exactly one of"),
        ("travel", "{minutes: {D: {A: 1}}, detour: 2}", "'detour' does not go with 'minutes'"),
        ("travel", "{minutes: {D: {A: 1}}, profile: {00:00: 0}}", "more than 0"),
        ("travel", "{minutes: {D: {A: 1}}, profile: {7:00: 1, 07:00: 2}}", "given twice"),
        ("travel", "{minutes: {D: {A: 1}}, tolls: {D: {Z: 1}}}", "the place 'Z'"),
        ("locations", "[{id: anywhere}]", "reserved"),
        ("locations", "[{id: D, lat: 3}]", "both 'lat' and 'lon'"),
    ],
    ids=lambda value: value[:40],
)
def test_refusals_name_file_and_cause(refusal, part, text, words):
    message = refusal(**{part: text})
    assert words in message
    assert "day.yaml" in message
    assert "faults" not in message, "one slip should give one fault"


def test_what_is_not_a_problem_file(tmp_path):
    for content, words in (
        (b"", "empty"),
        (b"- 1", "expected a problem"),
        (b"\x81\0a" * 9, "not text"),
    ):
        (tmp_path / "a.yaml").write_bytes(content)
        with pytest.raises(InputError, match=words):
            read_problem_file(tmp_path / "a.yaml")
    with pytest.raises(InputError, match="not a regular file"):
        read_problem_file(tmp_path)


def test_the_sample_of_version_1_still_opens():
    problem = read_problem_file(Path(__file__).parents[2] / "samples/problem_file/version-1.yaml")
    assert [vehicle.shift for vehicle in problem.vehicles] == [(22 * H, 30 * H), (29 * H, 33 * H)]
    assert problem.items[0].delivery_window == ((23 * H, 24.5 * H), (29 * H, 30 * H))
    assert problem.items[0].extra == {"lot": "7"}


def test_the_sample_of_version_2_still_opens():
    problem = read_problem_file(Path(__file__).parents[2] / "samples/problem_file/version-2.yaml")
    van, truck = problem.vehicles
    assert (van.ids, van.count, van.max_stops, van.breaks[0].empty) == (("V-1", "V-2"), 2, 9, True)
    assert [rest.after_driving for rest in truck.breaks] == [4.5 * H, 9 * H]
    first, second = problem.items
    assert (first.delivery_window, first.priority, first.stock_at) == (((0, 10 * H),), 2, (0,))
    assert (second.delivery_window, second.size) == (((33 * H, 35 * H),), {"kg": 1250.5})
    assert (second.extra, second.max_ride.plus) == ({"Klient": "Żółw"}, 900)


def test_a_category_in_another_letter_case_is_refused(refusal):
    message = refusal(items="[{id: a, delivery: A, category: Food}]", incompatible="[[food, fuel]]")
    assert "'Food', but this names 'food'" in message


def test_a_position_in_the_status_adds_no_location(read):
    problem = read(
        locations="[{id: D, lat: 47.6, lon: 3.2}, {id: A, lat: 47.7, lon: 3.2}]",
        travel="{speed_kmh: 30}",
        parking="{duration: 2min}",
        status="{now: 11:00, failed: a, vehicles: {van: {at: {lat: 47.65, lon: 3.2}}}}",
    )
    assert len(problem.locations) == 2
    assert (problem.status.now, problem.status.failed) == (11 * H, ("a",))
    assert problem.status.vehicles["van"].at == (47.65, 3.2)
