import json
from math import inf

import numpy as np
import pytest

import tdvrp
from tdvrp.errors import InputWarning
from tdvrp.formats.matrix_file import write_matrix
from tdvrp.formats.problem_file.times.clock import Moment
from tdvrp.formats.problem_file.times.days import Days
from tdvrp.formats.problem_file.travel.time_of_day import interpolated
from tdvrp.model.local_time import LocalTime
from tdvrp.model.travel import arcs

pytestmark = pytest.mark.filterwarnings("error")
PLACES = (
    "[{id: D, lat: 47.6, lon: 3.2}, {id: A, lat: 47.7, lon: 3.2}, {id: B, lat: 47.6, lon: 3.3}]"
)
MINUTES = [[0, 10.5, 20], [11, 0, inf], [21, 16, 0]]
NIGHT = "[{id: van, start: D, shift: 20:00-08:00}]"


def both_ways(value):
    return f"{{D: {{A: {value}}}, A: {{D: {value}}}}}"


def minutes(travel, hour):
    return pytest.approx((arcs.arrival(travel, 0, 1, hour * 3600) - hour * 3600) / 60)


@pytest.mark.parametrize(
    "text",
    [
        ",D,A,B\nD,0,10.5,20\nA,11,0,\nB,21,16,0\n",
        "Driving times\n\nfrom/to;d;a;b\nB;21;16;-\nD;0;10,5;20\nA;11;5;null\n",
        "\t\tD\tA\tB\t\n\tD\t\t10.5\t20\t\n\tA\t11\t\t\t\n\tB\t21\t16\t\t\n",
        "To,From,km,Minutes\nA,D,1,10.5\nB,D,1,20\nD,A,1,11\nD,B,1,21\nA,B,1,16\n",
        "D,A,10.5\nD,B,20\nA,D,11\nA,B,\nB,D,21\nB,A,16\n",
        '{"D": {"A": 10.5, "B": 20}, "A": {"D": 11, "B": null}, "B": {"D": 21, "A": 16}}',
        json.dumps({"code": "Ok", "durations": [[0, 630, 1200], [660, 0, None], [1260, 960, 0]]}),
    ],
)
def test_every_layout_gives_the_same_matrix(read, text):
    problem = read({"m": text}, locations=PLACES, travel="{minutes: m}")
    assert (problem.travel.times / 60).tolist() == MINUTES


def test_numbers_as_ids(read):
    parts = {"vehicles": "[{id: v, start: 007}]", "items": "[{id: NO, delivery: 7}]"}
    for text in (",007,7\n007,0,5\n7,6,0\n", "007,7,5\n7,007,6\n"):
        problem = read({"m": text}, travel="{seconds: m}", **parts)
        assert [place.id for place in problem.locations] == ["007", "7"]
        assert (problem.items[0].id, problem.travel.times.tolist()) == ("NO", [[0, 5], [6, 0]])


def test_osrm_is_in_seconds_and_metres_in_the_order_of_locations(read, refusal):
    table = {"durations": [[0, 600], [660, 0]], "distances": [[0, 5000], [5500, 0]]}
    files = {"osrm.json": json.dumps(table)}
    for keys in ("minutes: osrm.json", "seconds: osrm.json, km: osrm.json"):
        problem = read(files, locations="[{id: A}, {id: D}]", travel=f"{{{keys}}}")
        assert problem.vehicles[0].start == 1
        assert problem.travel.times.tolist() == table["durations"]
        assert problem.travel.distances.tolist() == [[0, 5], [5.5, 0]]
    assert "each of the 3 'locations'" in refusal(
        files, locations=PLACES, travel="{seconds: osrm.json}"
    )


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (
            ",D,A\nD,0,-1\nA,NaN,0\n",
            ["row 2, column C: '-1' must not be", "row 3, column B: 'NaN'"],
        ),
        (",D,A,B\nD,0,1,1\nA,1,0,1\n", ["no row for 'B'"]),
        (",D,A\nD,0,1,5\nA,1,0\n", ["row 2, column A: this row has more values"]),
        (",D,A,A\nD,0,1,1\nA,1,0,1\n", ["'A' heads two columns"]),
        (";D;A\nD;0;1.200\nA;5;0\n", ["'1.200' is ambiguous"]),
        ("from,to,minutes\nD,A,5\nD,A,6\n", ["row 2, column C: a later row"]),
        ("from,to,seconds\nD,A,5\n", ["no column 'minutes'"]),
        ('{"code": "TooBig", "message": "Too many"}', ["OSRM answered TooBig"]),
        ("from,to,minutes\nD,A,5\nA,anywhere,5\n", ["reserved"]),
    ],
)
def test_refused_matrices(refusal, text, words):
    message = refusal({"m": text}, travel="{minutes: m}")
    assert all(word in message for word in words), message


def test_speed_and_detour(read):
    travel = read(locations=PLACES, travel="{speed_kmh: 30}").travel
    assert travel.distances[0, 1] == pytest.approx(1.3 * 11.119493)  # a tenth of a degree
    assert travel.times[0, 1] == pytest.approx(120 * travel.distances[0, 1])
    direct = read(locations=PLACES, travel="{speed_kmh: 30, detour: 1}").travel
    assert direct.distances[0, 2] == pytest.approx(11.119493 * np.cos(np.radians(47.6)))


def test_a_profile_comes_round_again(read):
    keys = f"{{minutes: {both_ways(30)}, profile: {{01:00: 1, 05:00: 2, 21:00: 3}}}}"
    travel = read(vehicles=NIGHT, travel=keys).travel
    assert [minutes(travel, hour) for hour in (0, 20, 22, 26, 29)] == [30, 60, 90, 30, 60]


def test_matrices_by_time_hold_on_each_day(read):
    keys = f"{{minutes_at: {{06:00: {both_ways(10)}, 08:00: {both_ways(12)}}}}}"
    with pytest.warns(InputWarning, match="leaving later"):  # at midnight, from 12 back to 10
        travel = read(vehicles=NIGHT, travel=keys).travel
    assert [minutes(travel, hour) for hour in (21, 26, 31)] == [12, 10, 11]


@pytest.mark.parametrize("late", ["01:00", "25:00"])
def test_matrices_around_midnight_are_joined(read, late):
    keys = f"{{minutes_at: {{23:00: {both_ways(10)}, {late}: {both_ways(30)}}}}}"
    assert minutes(read(vehicles=NIGHT, travel=keys).travel, 24) == 20


def test_waiting_matches_trying_every_later_departure():
    random = np.random.default_rng(0)
    times = 3600 * np.array([8, 8.5, 9, 11])
    matrices = 60.0 * random.integers(1, 200, (4, 8, 8))
    travel, waiting = interpolated(
        dict(zip(map(Moment, times), matrices, strict=True)), Days(LocalTime())
    )
    assert waiting is not None
    departures = np.arange(0, 50_000, 300.0)
    for u, v in zip(*np.nonzero(1 - np.eye(8)), strict=True):
        direct = departures + np.interp(departures, times, matrices[:, u, v])
        best = np.minimum.accumulate(direct[::-1])[::-1]
        assert [arcs.arrival(travel, u, v, time) for time in departures] == pytest.approx(best)


def test_a_road_that_is_missing_at_some_times_is_closed_then(read):
    open_, closed = both_ways(10), both_ways("null")
    keys = f"{{minutes_at: {{09:00: {open_}, 10:00: {closed}, 11:00: {open_}, 12:00: {closed}}}}}"
    with pytest.warns(InputWarning, match="leaving later") as caught:
        travel = read(travel=keys).travel
    assert len(caught) == 1
    assert [minutes(travel, hour) for hour in (9, 9.5, 11)] == [10, 100, 10]
    assert arcs.arrival(travel, 0, 1, 11.5 * 3600) > 86_400


def test_tolls_and_distances_by_departure(read):
    tolls = "{00:00: {}, 09:00: {D: {A: 4}}, 10:00: {}}"
    km = f"{{00:00: {both_ways(5)}, 12:00: {both_ways(7)}}}"
    travel = read(travel=f"{{minutes: {both_ways(10)}, tolls_at: {tolls}, km_at: {km}}}").travel
    assert [arcs.toll(travel, 0, 1, hour * 3600) for hour in (8, 9, 10)] == [0, 4, 0]
    assert arcs.toll(travel, 1, 0, 9 * 3600) == 0
    assert [arcs.distance(travel, 0, 1, hour * 3600) for hour in (8, 12)] == [5, 7]


def test_a_vehicle_amends_the_travel_and_equal_ones_share_it(read):
    own = ["{speed_kmh: 15}", "{speed_kmh: 15}", "{profile: {00:00: 1}}"]
    vehicles = ", ".join(f"{{id: v{i}, start: D, travel: {keys}}}" for i, keys in enumerate(own))
    problem = read(
        locations=PLACES, travel="{speed_kmh: 30, profile: {00:00: 2}}", vehicles=f"[{vehicles}]"
    )
    slow, same, free = (vehicle.travel for vehicle in problem.vehicles)
    assert slow is same
    assert slow.times == pytest.approx(2 * problem.travel.times)
    assert free.times == pytest.approx(problem.travel.times / 2)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        (f"seconds: {both_ways(15)}", "another unit than seconds"),
        (f"minutes: {both_ways(15)}, km: {both_ways(14_000)}", "another unit than km"),
        (f"minutes: {both_ways(15)}, km: {{D: {{A: 14}}}}", "a time but no distance"),
        ("minutes: square", "square, row 3, column A: this row has 1 values for 2 ids"),
        ("minutes: arcs", "arcs, row 3: this row has 2 of 3 cells"),
        ("minutes: twins", "'a' is named 1 times and 'A' 3 times"),
    ],
)
def test_matrices_that_cannot_be_meant_are_refused(refusal, keys, words):
    places = "[{id: D, lat: 47.6, lon: 3.2}, {id: A, lat: 47.7, lon: 3.2}]"
    files = {"square": ",D,A\nD,0,15\nA,15\n", "arcs": "from,to,minutes\nD,A,15\nA,D\n"}
    files["twins"] = "from,to,minutes\nA,A,0\nD,A,15\na,D,15\n"
    assert words in refusal(files, locations=places, travel=f"{{{keys}}}")


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        (f"minutes: {both_ways(900)}", "another unit than minutes"),
        ("minutes: {D: {}}", "'A' is not in this matrix"),
    ],
)
def test_likely_slips_in_matrices(read, keys, words):
    places = "[{id: D, lat: 47.6, lon: 3.2}, {id: A, lat: 47.7, lon: 3.2}]"
    with pytest.warns(InputWarning, match=words):
        read(locations=places, travel=f"{{{keys}}}")


def test_swapped_coordinates(read, refusal):
    with pytest.warns(InputWarning, match="'B' lies .* may be swapped"):
        read(
            locations=PLACES.replace("lat: 47.6, lon: 3.3", "lat: 3.3, lon: 47.6"),
            travel="{speed_kmh: 30}",
        )
    assert "may be swapped" in refusal(locations="[{id: D, lat: 151.2, lon: -33.9}]")


def test_a_stored_matrix_follows_the_order_of_locations(read, tmp_path):
    keys = "minutes_at: {9:00: {D: {A: 10}, A: {D: 12}}, 10:00: {D: {A: 20}, A: {D: 12}}}"
    written = read(travel=f"{{{keys}, km_at: {{9:00: {{D: {{A: 5}}, A: {{D: 6}}}}}}}}").travel
    write_matrix(["D", "A"], written, tmp_path / "m.npz")
    assert read(travel="{matrix: m.npz}").travel.points.tolist() == written.points.tolist()
    with pytest.warns(InputWarning, match="'B' is not in this matrix"):
        travel = read(locations="[{id: A}, {id: B}]", travel="{matrix: m.npz}").travel
    assert arcs.breakpoints(travel, 2, 0) == arcs.breakpoints(written, 0, 1)
    assert (arcs.distance(travel, 0, 2, 0), arcs.arrival(travel, 0, 1, 0)) == (6, inf)


def test_a_map_gives_the_travel(read, refusal):
    street = """<osm version="0.6">
<node id="1" lat="47.60" lon="3.2"/><node id="2" lat="47.61" lon="3.2"/>
<way id="1"><nd ref="1"/><nd ref="2"/><tag k="highway" v="residential"/></way></osm>"""
    files = {"town.osm": street, "slow.csv": "1,2,10\n"}
    parts = {
        "locations": "[{id: D, lat: 47.60, lon: 3.2}, {id: A, lat: 47.61, lon: 3.2}]",
        "travel": "{map: town.osm, speeds: {07:00: slow.csv}, max_snap_meters: 40}",
    }
    problem = read(files, **parts)
    source = problem.roads.source
    assert (source.speeds[0].time, source.max_snap_meters) == (7 * 3600, 40)
    assert arcs.arrival(problem.travel, 0, 1, 30_000) - 30_000 == pytest.approx(400, rel=0.02)
    assert "'A' needs 'lat' and 'lon'" in refusal(**parts | {"locations": "[{id: D}, {id: A}]"})


def test_ids_that_differ_only_in_spelling_are_a_likely_slip(read):
    with pytest.warns(InputWarning, match="are different places"):
        read({"m": "from,to,minutes\nD,A,5\na,D,5\n"}, travel="{minutes: m}")


def osrm_at(lats, moved=3):
    waypoints = [{"location": [11.0, lat], "distance": moved} for lat in lats]
    table = {"durations": [[0, 600], [600, 0]], "sources": waypoints, "destinations": waypoints}
    return {
        "files": {"m": json.dumps(table)},
        "locations": "[{id: D, lat: 48, lon: 11}, {id: A, lat: 48.05, lon: 11}]",
        "travel": "{seconds: m}",
    }


def test_osrms_own_points_must_be_the_locations(read, refusal):
    read(**osrm_at([48.0, 48.05]))
    read(**osrm_at([48.005, 48.055], moved=556))
    assert "point 1 lies 5.6 km from 'D'" in refusal(**osrm_at([48.05, 48.0]))
    with pytest.warns(InputWarning, match=r"OSRM moved 'D' by 111\.2 km"):
        read(**osrm_at([49.0, 49.05], moved=111_200))


def test_osrms_rounding_below_zero_is_zero(read, refusal):
    parts = {"locations": "[{id: D}, {id: A}]", "travel": "{seconds: m}"}
    table = '{"durations": [[0, 300], [300, 0]], "distances": [[0, 2500], [%s, 0]]}'
    assert read({"m": table % -0.1}, **parts).travel.distances.tolist() == [[0, 2.5], [0, 0]]
    assert "-2500 is not a number from 0" in refusal({"m": table % -2500}, **parts)


def test_a_rush_hour_or_a_toll_does_not_hold_before_its_time(read, refusal):
    def travel(more):
        return f"{{minutes: {both_ways(10)}, {more}}}"

    for more in ("profile: {09:00: 2, 10:00: 1}", f"tolls_at: {{09:00: {both_ways(5)}}}"):
        assert "say what holds from 00:00" in refusal(travel=travel(more))
    for more in ("profile: {09:00: 1, 10:00: 2}", "profile: {07:00: 1, 10:00: 2}"):
        assert arcs.arrival(read(travel=travel(more)).travel, 0, 1, 28_800) == pytest.approx(29_400)


def by_distance(seconds, van=None, order=None):
    """A place 40 km away, and a van that pays only for those."""
    vehicle = {"id": "van", "start": "D", "cost_per_hour": 0, "cost_per_km": 1} | (van or {})
    travel = {key: {"D": {"A": x}, "A": {"D": x}} for key, x in (("seconds", seconds), ("km", 40))}
    items = [{"id": "a", "delivery": "A"} | (order or {})]
    return tdvrp.read({"travel": travel, "vehicles": [vehicle], "items": items})


@pytest.mark.parametrize(("seconds", "van"), [(0.4, {}), (40, {}), (40, {"max_duration": "480s"})])
def test_an_impossible_speed_only_warns_where_no_unit_changes_the_tours(seconds, van):
    with pytest.warns(InputWarning, match="another unit than seconds"):
        assert by_distance(seconds, van).travel.times[0, 1] == seconds


@pytest.mark.parametrize("seconds", [0.4, 40])
@pytest.mark.parametrize(
    ("van", "order"),
    [
        ({"cost_per_hour": 30}, {}),
        ({"shift": "08:00-16:00"}, {}),
        ({"max_duration": "8h"}, {}),
        ({"max_km": 300}, {}),
        ({"fixed_cost": 80}, {}),
        ({}, {"delivery_window": "09:00-10:00"}),
        ({}, {"penalty": 100}),
    ],
)
def test_an_impossible_speed_is_refused_where_the_unit_has_a_say(seconds, van, order):
    with pytest.raises(tdvrp.InputError, match="another unit than seconds"):
        by_distance(seconds, van, order)
