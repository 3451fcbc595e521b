"""tdvrp and VROOM agree on the validity, the cost and the times of each other's plans."""

import json
import random

import pytest

import tdvrp
from tdvrp.errors import InputWarning
from tdvrp.formats.plans.detect import read_any_plan
from tdvrp.formats.vroom.answer import answer
from tdvrp.formats.vroom.checking import checked_answer
from tests.formats.vroom.random_requests import random_request

vroom = pytest.importorskip("vroom", reason="pyvroom is not installed")

SEEDS = range(30)
ROUNDING = 2  # VROOM rounds a route's driving time before it prices it


def saved(folder, name, data):
    (folder / name).write_text(json.dumps(data))
    return folder / name


def vrooms_answer(path, check=False):
    """The request has all its matrices, so VROOM asks no routing server."""
    request = vroom.Input.from_json(path)
    return (request.check() if check else request.solve(1, nb_threads=1)).to_dict()


def assert_same_routes(ours, theirs, keys):
    assert len(ours["routes"]) == len(theirs["routes"])
    for mine, other in zip(ours["routes"], theirs["routes"], strict=True):
        for key in keys:
            assert mine[key] == pytest.approx(other[key], abs=ROUNDING), key
        for key in ("type", "id", "load", "location_index", "setup", "service"):
            assert [s.get(key) for s in mine["steps"]] == [s.get(key) for s in other["steps"]], key


@pytest.mark.parametrize("seed", [*SEEDS, 174, 209])  # those wait for a break at their end
def test_vrooms_plan_is_valid_here_and_is_written_back_alike(tmp_path, seed):
    path = saved(tmp_path, "request.json", random_request(seed))
    problem, theirs = tdvrp.read(path), vrooms_answer(path)
    plan = read_any_plan(problem, saved(tmp_path, "answer.json", theirs))
    assert plan.tours and not plan.violations
    ours = answer(problem.request, plan)
    assert sum(tour.cost for tour in plan.tours) == pytest.approx(ours["summary"]["cost"], abs=6)
    totals = ["cost", "duration", "waiting_time", "priority", "delivery", "pickup"]
    assert_same_routes(ours, theirs, totals)
    assert ours["summary"]["unassigned"] == theirs["summary"]["unassigned"]


@pytest.mark.filterwarnings("ignore:.*at a shared place")
@pytest.mark.parametrize("seed", SEEDS)
def test_our_plan_is_valid_for_vroom_and_costs_the_same(tmp_path, seed):
    request = random_request(seed, exact=False)
    problem = tdvrp.read(saved(tmp_path, "request.json", request))
    ours = answer(problem.request, tdvrp.solve(problem, iterations=300, workers=1).plan)
    assert ours["routes"]
    for route in ours["routes"]:
        steps = [{key: s[key] for key in ("type", "id") if key in s} for s in route["steps"]]
        steps[0]["service_at"] = route["steps"][0]["arrival"]
        request["vehicles"][route["vehicle"]]["steps"] = steps
    theirs = vrooms_answer(saved(tmp_path, "steps.json", request), check=True)
    assert theirs["summary"]["violations"] == []
    assert_same_routes(ours, theirs, ["cost", "duration", "priority"])


def test_both_reject_the_same_random_routes(tmp_path):
    verdicts = []
    for seed in range(60):
        rng, request = random.Random(seed), random_request(seed)
        vehicle = request["vehicles"][0]
        if "time_window" in vehicle and "breaks" not in vehicle:
            jobs = rng.sample(request["jobs"], rng.randint(2, 5))
            vehicle["steps"] = [{"type": "job", "id": job["id"]} for job in jobs]
            path = saved(tmp_path, "request.json", request)
            with pytest.warns(InputWarning, match="steps is used only if"):
                plan = read_any_plan(tdvrp.read(path), path)
            verdicts.append(bool(vrooms_answer(path, check=True)["summary"]["violations"]))
            assert bool(plan.violations) == verdicts[-1], seed
    assert 5 < sum(verdicts) < len(verdicts) - 5


def violations(entry):
    return sorted(each["cause"] for each in entry["violations"] if "duration" not in each)


def missed_seconds(entry):
    return sum(each.get("duration", 0) for each in entry["violations"])


@pytest.mark.filterwarnings("ignore::tdvrp.errors.InputWarning")
@pytest.mark.parametrize("seed", SEEDS)
def test_given_steps_break_the_same_rules_by_the_same_time(tmp_path, seed):
    rng, request = random.Random(seed), random_request(seed, exact=False)
    vehicle = request["vehicles"][0]
    steps = [{"type": "job", "id": job["id"]} for job in request["jobs"]]
    for half in ("pickup", "delivery"):
        steps += [{"type": half, "id": each[half]["id"]} for each in request["shipments"]]
    steps = rng.sample(steps, 5)
    for rest in vehicle.get("breaks", [])[: rng.randint(1, 2)]:
        steps.insert(rng.randrange(6), {"type": "break", "id": rest["id"]})
    if seed % 3 == 0 and "time_window" in vehicle:
        steps[2]["service_after"] = vehicle["time_window"][0] + 5000
    vehicle["steps"] = steps
    path = saved(tmp_path, "request.json", request)
    ours, theirs = checked_answer(tdvrp.read(path).request, request), vrooms_answer(path, True)
    assert_same_routes(ours, theirs, ["cost", "duration", "waiting_time"])
    assert violations(ours["summary"]) == violations(theirs["summary"])
    assert missed_seconds(ours["summary"]) == pytest.approx(
        missed_seconds(theirs["summary"]), abs=5
    )
    assert ours["summary"]["unassigned"] == theirs["summary"]["unassigned"]
