import csv
import json
import shutil

import pytest

from tdvrp.checker.evaluation import evaluate
from tdvrp.errors import InputError
from tdvrp.formats.detect import read_problem
from tdvrp.formats.plans.plan_json import read_plan
from tdvrp.formats.plans.sol import read_sol
from tdvrp.model.plan import Route
from tdvrp.model.problem import Step
from tests.support.benchmark_files import INSTANCE_OF, SAMPLES, sample
from tests.support.fuzzing import refused_share

PROBLEM = {
    "locations": [{"id": "depot"}, {"id": "a"}],
    "travel": {"minutes": {"depot": {"a": 5}, "a": {"depot": 5}}},
    "vehicles": [{"id": "van", "start": "depot"}],
    "items": [{"id": "parcel", "delivery": "a"}],
}


@pytest.mark.parametrize(
    "text", [json.dumps(PROBLEM), "\n".join(f"{key}: {part}" for key, part in PROBLEM.items())]
)
def test_problem_files_go_to_their_reader(tmp_path, text):
    (tmp_path / "day.txt").write_text(text)
    problem = read_problem(tmp_path / "day.txt")
    assert (problem.benchmark, problem.items[0].id) == (None, "parcel")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b" \n", "is empty"),
        (b"id,lat,lon\na,1,2\n", "format is not known"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\1\nkey: value", "is not text"),
        (b"\x1f\x8b\x08", "cut short"),
        (b"Route #1: 1 2\nCost 9\n", "a plan, not a problem"),
        (b'{"format_version": 1, "tours": []}', "a plan, not a problem"),
        ((SAMPLES / "explicit.atf.json").read_bytes(), "a sidecar"),
        (b'{"num_customers": ' + b"[" * 100_000, "nested too deeply"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_other_files_are_told_apart(tmp_path, content, message):
    (tmp_path / "file").write_bytes(content)
    with pytest.raises(InputError, match=message):
        read_problem(tmp_path / "file")


def test_a_folder_and_a_missing_file(tmp_path):
    with pytest.raises(InputError, match="a folder"):
        read_problem(tmp_path)
    with pytest.raises(InputError, match="no such file"):
        read_problem(tmp_path / "lost")


@pytest.mark.parametrize("name", sorted(path.name for path in SAMPLES.iterdir()))
def test_any_damage_ends_in_a_problem_or_a_refusal(tmp_path, name):
    shutil.copytree(SAMPLES, tmp_path, dirs_exist_ok=True)
    instance = tmp_path / INSTANCE_OF.get(name, name)
    if name in INSTANCE_OF:
        instance.write_text(instance.read_text().replace("_sha256", "_unused"))
    content = (SAMPLES / name).read_bytes()
    assert refused_share(content, tmp_path / name, lambda: read_problem(instance)) > 0.3


def test_any_damage_ends_in_a_plan_or_a_refusal(tmp_path):
    problem, path = sample("rich.vrp"), tmp_path / "plan"
    routes = b"Route #1:\nRoute #2: 2\nRoute #3: 3 1 4\nCost 110.2\n"
    assert refused_share(routes, path, lambda: read_sol(problem, path)) > 0.3
    stored = (SAMPLES.parent / "solution-1.json").read_bytes()
    assert refused_share(stored, path, lambda: read_plan(path)) > 0.3


def best_known(public_data, folder):
    """The instances of a public set, with their stored costs."""
    with (public_data / "best_known.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["instance"].startswith(f"{folder}/")]
    return [(public_data / row["instance"], float(row["cost"])) for row in rows]


@pytest.mark.parametrize(
    "pattern",
    [
        "blauth/n=10/*.vrp.json",
        "rifki/*/*.vrp.json",
        "lera/*.vrp.json",
        "dabia/*_*.json",
        "x/*.vrp",
        "rich/*.vrp",
        "gh/*.txt",
        "solomon/*.txt",
        "lilim/*.txt",
        "darp/*.txt",
        "sartori/*.txt",
    ],
)
def test_public_instances_are_read(public_data, pattern):
    """All of a small set, and a dozen of a large one. benchmarks/loading.py reads every file."""
    paths = sorted(public_data.glob(pattern))
    assert paths
    for path in paths[:: len(paths) // 12 or 1]:
        assert len(read_problem(path).items) >= 10


@pytest.mark.parametrize("folder", ["blauth/n=10", "rifki/n=20", "lera", "x", "rich", "lilim"])
def test_stored_plans_cost_what_is_published(public_data, folder):
    instances = best_known(public_data, folder)
    assert instances
    for path, cost in instances if folder == "rich" else instances[1 :: len(instances) // 2]:
        problem = read_problem(path)
        if problem.benchmark == "mamut":
            (stored,) = path.parent.glob(path.name.replace("vrp.json", "bks.*"))
            lines = json.loads(stored.read_text())["routes"]
            routes = [Route(0, [Step("delivery", stop - 1) for stop in line]) for line in lines]
        else:
            routes = read_sol(problem, path.with_suffix(".sol"))
        plan = evaluate(problem, routes)
        assert not plan.violations
        assert plan.cost == pytest.approx(cost, abs=0.01)
