"""Files that users stored with the first release open whole."""

import csv
import json
from dataclasses import asdict
from pathlib import Path

import numpy as np
import pytest

import tdvrp
from tdvrp.formats.matrix_file import read_matrix
from tdvrp.model.fingerprint import fingerprint

FILES = Path(__file__).with_name("files")
FINGERPRINTS = json.loads(Path(__file__).with_name("fingerprints.json").read_text("utf-8"))
RUNS = sorted(path.parent.relative_to(FILES).as_posix() for path in FILES.rglob("run.json"))
ON_A_MAP = {"mapped.yaml", "generated/problem.yaml", "runs/mapped"}
"""Their travel times have changed, since junctions and turns now take time."""


def stored(run, name):
    return json.loads(Path(run, name).read_text("utf-8"))


def problem_of(run):
    """As the command line names it."""
    locks = " initial=runs/morning lock_until=12:00" if run == "runs/noon" else ""
    return stored(run, "run.json")["instance"] + locks


def assert_holds(value, stored):
    """`value` has all that was stored, and perhaps more keys."""
    if isinstance(stored, dict):
        for key, each in stored.items():
            if key != "clock":  # it repeats a time for people
                assert_holds(value[key], each)
    elif isinstance(stored, list):
        for pair in zip(value, stored, strict=True):
            assert_holds(*pair)
    elif stored is not None:  # which also stands for infinity
        assert value == stored


@pytest.mark.parametrize("name", sorted(FINGERPRINTS.keys() - ON_A_MAP))
def test_a_problem_keeps_its_fingerprint(name):
    assert fingerprint(tdvrp.read(name)) == FINGERPRINTS[name]


@pytest.mark.parametrize("run", sorted(set(RUNS) - ON_A_MAP))
def test_a_plan_is_read_with_every_field_and_passes_the_check(command, run):
    plan, written = asdict(tdvrp.read_plan(f"{run}/solution.json")), stored(run, "solution.json")
    assert_holds(plan, {key: written[key] for key in ("cost", "tours", "unserved")})
    instance, *locks = problem_of(run).split()
    for path in Path(run).glob("solution.*"):
        command(" ".join(["check", instance, str(path), *locks]))


@pytest.mark.parametrize("run", sorted(set(RUNS) - ON_A_MAP))
def test_a_run_is_resumed_with_its_plan_and_history(command, run):
    before = stored(run, "run.json")
    command(f"solve {problem_of(run)} resume={run} iterations=20 workers=1")
    after = stored(run, "run.json")
    assert after["cost"] <= before["cost"] + 1e-9 and after["unserved"] <= before["unserved"]
    assert_holds(after["history"][: len(before["history"])], before["history"])


def test_a_plan_under_a_maps_old_times_is_read_retimed_and_resumed(command):
    plan = tdvrp.read_plan("runs/mapped/solution.json")
    written = stored("runs/mapped", "solution.json")
    assert_holds(asdict(plan), {key: written[key] for key in ("cost", "tours", "unserved")})
    retimed = tdvrp.check(tdvrp.read("mapped.yaml"), plan, retime=True)
    assert not retimed.violations and plan.cost < retimed.cost < 1.1 * plan.cost
    before = stored("runs/mapped", "run.json")
    command("solve mapped.yaml resume=runs/mapped iterations=20 workers=1")
    after = stored("runs/mapped", "run.json")
    assert after["cost"] <= retimed.cost + 1e-9 and not after["unserved"]
    assert_holds(after["history"][: len(before["history"])], before["history"])


@pytest.mark.parametrize("locks", ["", "initial=breakdown/morning"])
def test_a_plan_after_a_breakdown_keeps_its_past(command, locks):
    """Its broken van served an order that the van's position would leave undone."""
    before = tdvrp.read_plan("breakdown/eleven/solution.json")
    command(f"check breakdown/eleven.yaml breakdown/eleven {locks}")
    command(f"solve breakdown/eleven.yaml resume=breakdown/eleven {locks} iterations=20 workers=1")
    after = tdvrp.read_plan("breakdown/eleven/solution.json")
    served = [
        [
            stop.item
            for tour in plan.tours
            if tour.name == "VAN-2"
            for stop in tour.stops
            if stop.item
        ]
        for plan in (before, after)
    ]
    assert "A102" in served[0] and served[1] == served[0]


def test_a_run_of_another_problem_is_not_resumed(command):
    command("solve noon.yaml resume=runs/morning iterations=20 workers=1", code=2)


def test_a_stored_config_runs_again(command):
    command("solve --config-dir runs/morning --config-name resolved_config out=again")
    assert_holds(stored("again", "run.json"), {"instance": "morning.yaml", "status": "done"})


def test_a_sweep_makes_its_table(command):
    Path("best.csv").write_text("instance,tours,cost\ncvrp.vrp,1,9\n")
    command("table sweep best=best.csv out=tables")
    rows = csv.DictReader(Path("tables/runs.csv").read_text("utf-8-sig").splitlines())
    costs = [stored(run, "run.json")["cost"] for run in RUNS if run.startswith("sweep")]
    assert sorted(float(row["cost"]) for row in rows) == pytest.approx(sorted(costs), abs=0.01)
    assert Path("tables/summary.csv").exists() and Path("tables/convergence.png").exists()


def test_a_matrix_gives_the_times_that_its_map_gave():
    ids, travel = read_matrix("matrix.npz")
    assert ids == ["depot", "mill", "farm"]
    assert np.array_equal(travel.points, np.load("matrix.npz")["points"])
    plan = tdvrp.read_plan("runs/mapped/solution.json")
    assert not tdvrp.check(tdvrp.read("stored_matrix.yaml"), plan).violations


def test_an_exported_matrix_opens_beside_an_instance():
    instance = json.loads(Path("explicit.vrp.json").read_text("utf-8"))
    instance["td"] = {"model": "atf-ndcpwlf", "atf_path": "matrix.atf.json.gz"}
    instance["horizon"] = [7 * 3600, 9 * 3600]
    instance["time_windows"] = [instance["horizon"]] * 3
    Path("exported.vrp.json").write_text(json.dumps(instance))
    arcs = tdvrp.read("exported.vrp.json").travel, read_matrix("matrix.npz")[1]
    one, other = (tdvrp.ATF.arc(travel, 0, 1)(8 * 3600) for travel in arcs)
    assert one == pytest.approx(other)
