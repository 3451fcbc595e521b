"""Requests whose answers are worked out by hand, and those that are refused."""

import json
from datetime import datetime
from zoneinfo import ZoneInfo

import polyline
import pytest

import tdvrp
from tdvrp.errors import InputError, InputWarning
from tdvrp.formats.detect import read_problem
from tdvrp.formats.plans.detect import read_any_plan
from tdvrp.formats.vroom.answer import answer
from tdvrp.model.packing.instance import pack
from tests.support.benchmark_files import edited, sample
from tests.support.fuzzing import refused_share
from tests.support.maps import Town, own_cache, place  # noqa: F401

STEPS = [("job", 1), ("pickup", 1), ("break", 1), ("delivery", 1)]
ROUTES = {"routes": [{"vehicle": 7, "steps": [{"type": kind, "id": k} for kind, k in STEPS]}]}


def saved(folder, data):
    (folder / "file.json").write_text(json.dumps(data))
    return folder / "file.json"


def solved(problem):
    return answer(problem.request, tdvrp.solve(problem, iterations=200, workers=1).plan)


def test_the_answer_has_vrooms_times_and_totals(tmp_path):
    """The break opens at 4,200 s into the shift. Job 1 may start at 3,600 s at the latest."""
    problem = sample("vroom.json")
    plan = read_any_plan(problem, saved(tmp_path, ROUTES))
    assert (problem.date, plan.violations) == (datetime(2030, 3, 18), [])
    result = answer(problem.request, plan)
    (route,) = result["routes"]
    assert [step["arrival"] - 1900022400 for step in route["steps"]] == [
        *(1400, 2000, 3500),
        *(4200, 6000, 6900),
    ]
    assert [step["load"] for step in route["steps"]] == [[3], [0], [2], [2], [0], [0]]
    assert (route["description"], route["distance"], route["setup"]) == ("Kim", 34_000, 60)
    assert result["summary"]["cost"] == 1000 + 600 + 1200 + 700 + 900
    assert result["unassigned"] == [{"type": "job", "id": 2, "location_index": 2}]


def test_priorities_add_up(tmp_path):
    jobs = [
        {"id": k, "location_index": 1, "delivery": [amount], "priority": priority}
        for k, (amount, priority) in enumerate([(4, 50), (2, 30), (2, 30), *[(1, 0)] * 4])
    ]
    vehicles = [{"id": 1, "start_index": 0, "capacity": [4]}]
    request = {"vehicles": vehicles, "jobs": jobs, "matrix": [[0, 5], [5, 0]]}
    summary = solved(read_problem(saved(tmp_path, request)))["summary"]
    assert (summary["priority"], summary["unassigned"], summary["cost"]) == (60, 5, 5)


def test_a_setup_at_a_shared_place_is_spent_once(tmp_path):
    task = {"location_index": 1, "setup": 100, "service": 10, "time_windows": [[0, 130]]}
    vehicles = [{"id": 1, "start_index": 0}]
    request = {"vehicles": vehicles, "jobs": [task | {"id": k} for k in range(3)]}
    with pytest.warns(InputWarning, match="the setup of job 0, job 1, job 2 at a shared place"):
        problem = read_problem(saved(tmp_path, request | {"matrix": [[0, 5], [5, 0]]}))
    steps = solved(problem)["routes"][0]["steps"]
    assert [step["arrival"] for step in steps] == [0, 5, 115, 125, 135]


def test_a_job_delivers_and_picks_up_in_one_visit(tmp_path):
    """The nearer job must wait until the farther one has made room for its pickup."""
    jobs = [
        {"id": 1, "location_index": 1, "delivery": [1], "pickup": [3]},
        {"id": 2, "location_index": 2, "delivery": [3], "pickup": [1]},
    ]
    request = {"vehicles": [{"id": 1, "start_index": 0, "capacity": [4]}], "jobs": jobs}
    matrix = [[0, 5, 10], [5, 0, 5], [10, 5, 0]]
    (route,) = solved(read_problem(saved(tmp_path, request | {"matrix": matrix})))["routes"]
    assert [step["load"] for step in route["steps"]] == [[4], [2], [4], [4]]
    assert (route["cost"], route["delivery"], route["pickup"]) == (15, [4], [4])


def with_breaks(folder, breaks, amounts=(2,)):
    """One vehicle from 0 to 1,000, and shipments that can be aboard from 100 to 200."""
    vehicle = {"id": 1, "start_index": 0, "capacity": [9], "time_window": [0, 1000]}
    vehicle["breaks"] = [{"id": k, "service": 50} | rest for k, rest in enumerate(breaks)]
    shipments = [
        {"amount": [amount], "pickup": {"id": k, "location_index": 1}}
        | {"delivery": {"id": k, "location_index": 0}}
        for k, amount in enumerate(amounts)
    ]
    request = {"vehicles": [vehicle], "shipments": shipments, "matrix": [[0, 100], [100, 0]]}
    return read_problem(saved(folder, request))


@pytest.mark.parametrize(
    ("given", "used"),
    [
        ([[[100, 200], [960, 2000]]], [(100, 200)]),
        ([[[300, 900]], [[100, 200], [400, 500]]], [(100, 500), (300, 900)]),
        ([[[300, 900]], [[0, 600]]], [(0, 600), (300, 900)]),
    ],
)
def test_breaks_follow_their_first_windows_and_lose_what_they_cannot_use(
    tmp_path, recwarn, given, used
):
    problem = with_breaks(tmp_path, [{"time_windows": windows} for windows in given])
    assert [rest.window for rest in problem.vehicles[0].breaks] == used
    assert not recwarn


def summary_of(folder, vehicles, jobs, matrix, **more):
    request = {"vehicles": vehicles, "jobs": jobs, "matrix": matrix, **more}
    result = solved(read_problem(saved(folder, request)))
    return result["summary"], result["routes"]


def test_a_break_takes_whichever_of_its_windows_fits(tmp_path):
    rest = {"id": 1, "service": 1800, "time_windows": [[39600, 46800], [50400, 52200]]}
    vehicle = {"id": 1, "start_index": 0, "end_index": 0, "time_window": [28800, 61200]}
    job = {"id": 1, "location_index": 1, "service": 10800, "time_windows": [[37800, 37800]]}
    _, (route,) = summary_of(tmp_path, [vehicle | {"breaks": [rest]}], [job], [[0, 9], [9, 0]])
    assert [step["arrival"] + step["waiting_time"] for step in route["steps"][1:3]] == [
        37800,
        50400,
    ]


@pytest.mark.parametrize(("key", "unassigned"), [("delivery", 0), ("pickup", 1)])
def test_a_max_load_counts_the_amounts_of_jobs(tmp_path, key, unassigned):
    """The jobs close long before the break opens, so what they pick up is aboard during it."""
    rest = {"id": 1, "service": 10, "time_windows": [[500, 600]], "max_load": [4]}
    vehicle = {"id": 1, "start_index": 0, "end_index": 0, "capacity": [9], "breaks": [rest]}
    jobs = [{"id": k, "location_index": 1, key: [k], "time_windows": [[0, 50]]} for k in (3, 4)]
    summary, _ = summary_of(tmp_path, [vehicle], jobs, [[0, 9], [9, 0]])
    assert summary["unassigned"] == unassigned


def test_priority_comes_first_beside_a_leg_that_stands_for_no_road(tmp_path):
    far = 10**8
    matrix = [[0, 100, 200, 1800], [100, 0, 100, far], [200, 100, 0, 2000], [1800, far, 2000, 0]]
    ends = {"pickup": {"location_index": 1}, "delivery": {"location_index": 2}}
    shipments = [
        {key: end | {"id": k, "service": 300} for key, end in ends.items()} for k in range(5)
    ]
    ends = {"pickup": {"id": 9, "location_index": 0}, "delivery": {"id": 9, "location_index": 3}}
    vehicle = {"id": 1, "start_index": 0, "end_index": 0, "time_window": [0, 4000]}
    jobs = [{"id": 1, "location_index": 0, "priority": 100}]
    shipments.append(ends | {"priority": 2})
    assert summary_of(tmp_path, [vehicle], jobs, matrix, shipments=shipments)[0]["priority"] == 104


def test_an_empty_profile_a_height_and_a_repeated_id_are_read(tmp_path):
    vehicles = [{"id": 1, "start_index": row, "profile": "", "max_tasks": 1} for row in (0, 1, 2)]
    jobs = [{"id": k, "location_index": k, "location": [8.0, 49.0 + k, 120.5]} for k in (0, 2)]
    matrix = [[0, 5, 9], [5, 0, 5], [9, 5, 0]]
    summary, routes = summary_of(tmp_path, vehicles, jobs, matrix)
    assert (summary["cost"], [route["vehicle"] for route in routes]) == (0, [1, 1])
    assert routes[1]["steps"][1]["location"] == [8.0, 51.0]
    problem = read_problem(tmp_path / "file.json")
    plan = read_any_plan(problem, saved(tmp_path, {"routes": routes}))
    assert [tour.vehicle for tour in plan.tours] == ["vehicle 1", "vehicle 1 (3)"]


def test_the_way_from_a_place_to_itself_is_driven(tmp_path):
    jobs = [{"id": k, "location_index": 1} for k in range(3)]
    summary, _ = summary_of(tmp_path, [{"id": 1, "start_index": 0}], jobs, [[0, 5], [5, 7]])
    assert summary["cost"] == summary["duration"] == 5 + 7 + 7


@pytest.mark.parametrize("per_km", [0, 10])
def test_fifty_rates_share_the_tables_of_one(tmp_path, per_km):
    costs = [{"per_hour": 7200 - k, "per_km": per_km} for k in range(50)]
    vehicles = [{"id": k, "start_index": 0, "costs": each} for k, each in enumerate(costs)]
    car = {"durations": [[0, 3600], [3600, 0]], "distances": [[0, 5000], [5000, 0]]}
    jobs = [{"id": 1, "location_index": 1}]
    summary, (route,) = summary_of(tmp_path, vehicles, jobs, None, matrices={"car": car})
    assert (summary["cost"], route["vehicle"]) == (7200 - 49 + 5 * per_km, 49)
    networks = [each.network for each in pack(read_problem(tmp_path / "file.json")).vehicles]
    for table in ("times", "least", "lengths", "shortest"):
        assert len({id(getattr(network, table)) for network in networks}) == 1


@pytest.mark.parametrize("most", [1, 2])
def test_a_max_load_keeps_a_shipment_off_the_vehicle(tmp_path, recwarn, most):
    problem = with_breaks(tmp_path, [{"time_windows": [[150, 150]], "max_load": [most]}])
    steps = [{"type": kind, "id": 0} for kind in ("pickup", "break", "delivery")]
    loaded = read_any_plan(problem, saved(tmp_path, {"routes": [{"vehicle": 1, "steps": steps}]}))
    assert bool(loaded.violations) == (most == 1) and not recwarn
    assert solved(problem)["summary"]["unassigned"] == 0


def test_a_max_load_allows_the_shipments_that_are_light_enough(tmp_path):
    problem = with_breaks(tmp_path, [{"time_windows": [[150, 150]], "max_load": [2]}], (2, 3))
    for number, is_valid in [(0, True), (1, False)]:
        steps = [{"type": kind, "id": number} for kind in ("pickup", "delivery")]
        steps.insert(1, {"type": "break", "id": 0})
        plan = read_any_plan(problem, saved(tmp_path, {"routes": [{"vehicle": 1, "steps": steps}]}))
        assert (not plan.violations) == is_valid


def test_timestamps_on_a_map_can_ask_for_traffic(tmp_path):
    town = Town(tmp_path)
    town.grid(3)
    points = [list(place(node)[::-1]) for node in (101, 103)]

    def driven(hour, **options):
        start = int(datetime(2030, 3, 19, hour, tzinfo=ZoneInfo("Asia/Tokyo")).timestamp())
        rest = {"id": 1, "service": 60, "time_windows": [[start + 5, start + 9]]}
        vehicle = {"id": 1, "start": points[0], "time_window": [start, start + 900]}
        request = {"vehicles": [vehicle | {"breaks": [rest]}], "options": options}
        request["jobs"] = [{"id": k, "location": points[1], "service": 9} for k in (1, 2)]
        problem = read_problem(request, map_file=town.source().map)
        plan = tdvrp.solve(problem, iterations=50, workers=1).plan
        (route,) = answer(problem.request, plan)["routes"]
        busy = plan.tours[0].stops[-1].arrival - plan.tours[0].stops[0].departure
        assert route["duration"] == route["cost"] == pytest.approx(busy - 60 - 18, abs=1)
        return route["duration"]

    traffic = {"traffic": True, "timezone": "Asia/Tokyo"}
    assert driven(8, **traffic) > driven(3, **traffic) >= driven(8) == driven(3)


def test_coordinates_alone_take_a_map(tmp_path):
    town = Town(tmp_path)
    town.grid(3)
    points = [list(place(node)[::-1]) for node in (101, 103)]
    jobs = [{"id": 1, "location": points[1]}, {"id": 2, "location": [11.0, 1.0]}]
    path = saved(tmp_path, {"vehicles": [{"id": 1, "start": points[0]}], "jobs": jobs})
    with pytest.raises(InputError, match="give map="):
        read_problem(path)
    result = solved(read_problem(path, map_file=town.source().map))
    (route,) = result["routes"]
    assert route["distance"] == 222
    assert route["cost"] == route["duration"] == round(town.seconds(place(101), place(103), "car"))
    assert polyline.decode(route["geometry"])[-1] == place(103)
    assert result["unassigned"] == [{"type": "job", "id": 2, "location": [11.0, 1.0]}]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"service": 1800', '"max_load": [3, 3]', "max_load has 2 numbers"),
        ('"service": 1800', '"service": 90000', "breaks do not all fit"),
        ('"id": 2,', '"id": 1,', "job 1 is given 2 times"),
        ('"location_index": 3', '"location_index": 4', r"shipments\[0\].delivery.location_index"),
        ('"delivery": [3]', '"delivery": [3, 1]', "has 2 numbers"),
        ('"id": 7,', '"id": 7, "profile": "bike",', "vehicle 7: matrices has no durations for"),
        ("[600, 0, 1200, 1400]", "[600, 0, 1200]", "matrices.car.durations must be 4 by 4"),
        ('"jobs"', '"options": {"traffic": true}, "jobs"', "traffic needs options.timezone"),
        ('"jobs"', '"options": {"timezone": "../x"}, "jobs"', "a name such as Europe/Berlin"),
    ],
)
def test_refusals_name_the_key(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        read_problem(edited(tmp_path, "vroom.json", (old, new)))


def test_keys_that_vroom_passes_over_are_named(tmp_path):
    with pytest.warns(InputWarning, match=r"passed over: jobs\[0\].servce"):
        read_problem(edited(tmp_path, "vroom.json", ('"service": 240', '"servce": 240')))


def test_any_damage_to_an_answer_ends_in_a_plan_or_a_refusal(tmp_path):
    problem, path, content = (
        sample("vroom.json"),
        tmp_path / "plan",
        json.dumps(ROUTES, indent=1).encode(),
    )
    assert refused_share(content, path, lambda: read_any_plan(problem, path)) > 0.3


def test_vrooms_own_example_is_answered_as_vroom_answers_it(public_data):
    ours = solved(read_problem(public_data / "vroom" / "example_2.json"))
    assert ours == json.loads((public_data / "vroom" / "example_2_sol.json").read_text())
