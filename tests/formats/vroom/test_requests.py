"""Requests whose answers are worked out by hand, and those that are refused."""

import json
from datetime import datetime

import polyline
import pytest

import tdvrp
from tdvrp.errors import InputError, InputWarning
from tdvrp.formats.detect import read_problem
from tdvrp.formats.plans.detect import read_any_plan
from tdvrp.formats.vroom.answer import answer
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
        ([[[300, 900]], [[100, 200], [400, 500]]], [(300, 450), (400, 500)]),
        ([[[300, 900]], [[0, 600]]], [(300, 550), (350, 600)]),
    ],
)
def test_windows_that_a_break_cannot_use_go_without_a_word(tmp_path, recwarn, given, used):
    problem = with_breaks(tmp_path, [{"time_windows": windows} for windows in given])
    assert [rest.window for rest in problem.vehicles[0].breaks] == used
    assert not recwarn


def test_of_several_windows_a_break_uses_the_widest(tmp_path):
    with pytest.warns(InputWarning, match="break 0 of vehicle 1 has several time_windows"):
        problem = with_breaks(tmp_path, [{"time_windows": [[0, 50], [100, 300], [900, 2000]]}])
    assert problem.vehicles[0].breaks[0].window == (100, 300)


@pytest.mark.parametrize("most", [1, 2])
def test_a_max_load_keeps_a_shipment_off_the_vehicle(tmp_path, recwarn, most):
    problem = with_breaks(tmp_path, [{"time_windows": [[150, 150]], "max_load": [most]}])
    steps = [{"type": kind, "id": 0} for kind in ("pickup", "break", "delivery")]
    loaded = read_any_plan(problem, saved(tmp_path, {"routes": [{"vehicle": 1, "steps": steps}]}))
    assert bool(loaded.violations) == (most == 1) and not recwarn
    assert solved(problem)["summary"]["unassigned"] == 0


def test_a_max_load_that_allows_some_shipments_is_taken_as_none(tmp_path):
    with pytest.warns(InputWarning, match="only when nothing that was picked up is aboard"):
        assert with_breaks(tmp_path, [{"max_load": [2]}], (2, 3)).vehicles[0].breaks[0].empty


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
        ('"service": 1800', '"max_load": [3]', r"breaks\[0\].max_load has no equal .* job 1"),
        ('"service": 1800', '"max_load": [3, 3]', "max_load has 2 numbers"),
        ('"service": 1800', '"service": 90000', "breaks do not all fit"),
        ('"id": 2,', '"id": 1,', "job 1 is given 2 times"),
        ('"location_index": 3', '"location_index": 4', r"shipments\[0\].delivery.location_index"),
        ('"delivery": [3]', '"delivery": [3, 1]', "has 2 numbers"),
        ('"id": 7,', '"id": 7, "profile": "bike",', "vehicle 7: matrices has no profile 'bike'"),
        ("[600, 0, 1200, 1400]", "[600, 0, 1200]", "matrices.car.durations must be 4 by 4"),
        ("1200, 0, 700", "1200, 9, 700", "from row 2 to itself has no equal"),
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
