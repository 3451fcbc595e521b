from dataclasses import replace

import pytest

from tdvrp.errors import InputError
from tdvrp.formats.plans.sol import read_sol, write_sol
from tdvrp.model.plan import Route
from tdvrp.model.problem import Step
from tests.support.benchmark_files import priced, sample


@pytest.mark.parametrize(
    ("name", "routes", "text"),
    [
        ("lilim.txt", ["", "2 1"], "Route #1: 2 1\nCost 12\n"),
        ("cvrp.vrp", ["2", "1"], "Route #1: 2\nRoute #2: 1\nCost 14\n"),
        ("rich.vrp", ["", "2", "3 1 4"], "Route #1: 2\nRoute #2:\nRoute #3: 3 1 4\nCost 110.2\n"),
        ("rich.vrp", [], "Route #1:\nRoute #2:\nRoute #3:\nCost 7\n"),
    ],
)
def test_written_lines(tmp_path, name, routes, text):
    problem = sample(name)
    write_sol(problem, priced(problem, tmp_path, *routes or [""]), tmp_path / "out.sol")
    assert (tmp_path / "out.sol").read_text() == text


@pytest.mark.parametrize(
    "text",
    [
        "Route #1: 2 1\nCost 9",
        "Authors : S\xf8ren\r\nSolution\r\nRoute  1 :\t2 1 \r\n",
        "route #0: 0 2 1 0\nroute #1: 0 0\nRoutes: 1\n",
        "Route 1: 2, 1\n\nCost: 90\nOptimal: True\n",
    ],
)
def test_other_solvers_files(tmp_path, text):
    (tmp_path / "other.sol").write_bytes(text.encode("cp1252"))
    steps = [Step("delivery", 1), Step("delivery", 0)]
    assert read_sol(sample("cvrp.vrp"), tmp_path / "other.sol") == [Route(0, steps)]


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("cvrp.vrp", "Route #1: 1 3", "line 1: 3 is neither a customer"),
        ("cvrp.vrp", "Route #1: 1 0 2", "line 1: 0 is neither a customer"),
        ("cvrp.vrp", "Route #1: 1 x", "'x' is not a location's number"),
        ("cvrp.vrp", "Route #1: 1\n2", "line 2: expected a line such as"),
        ("cvrp.vrp", "Route #1: 1\nRoute #2 2", "line 2: expected a line such as"),
        ("cvrp.vrp", "", "there is no line"),
        ("rich.vrp", "Route #3: 3", "each needs its line"),
        ("rich.vrp", "Route 1:\nRoute 2:\nRoute 3:\nRoute 4: 3", "there are only 3"),
    ],
)
def test_refusals(tmp_path, name, text, message):
    (tmp_path / "bad.sol").write_text(text)
    with pytest.raises(InputError, match=message):
        read_sol(sample(name), tmp_path / "bad.sol")


def test_only_benchmarks_have_numbered_stops(tmp_path):
    with pytest.raises(InputError, match="benchmark instance only"):
        read_sol(replace(sample("cvrp.vrp"), benchmark=None), tmp_path / "any.sol")
