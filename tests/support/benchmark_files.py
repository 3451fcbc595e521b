"""Tiny instances in each benchmark format, and ways to damage and to price them."""

import shutil
from pathlib import Path

from tdvrp.checker.evaluation import evaluate
from tdvrp.formats.detect import read_problem
from tdvrp.formats.plans.sol import read_sol

SAMPLES = Path(__file__).parents[1] / "samples" / "benchmarks"
INSTANCE_OF = {
    "explicit.atf.json": "explicit.vrp.json",
    "profiled.igp.json": "profiled.vrp.json",
    "city_tt.json": "city.json",
}


def edited(folder, name, *replacements):
    """Copy the samples, replace (old, new) pairs in one, and return the instance that reads it."""
    shutil.copytree(SAMPLES, folder, dirs_exist_ok=True)
    text = (folder / name).read_text()
    for old, new in replacements:
        assert old in text
        text = text.replace(old, new, 1)
    (folder / name).write_text(text)
    return folder / INSTANCE_OF.get(name, name)


def priced(problem, folder, *routes):
    """The plan of these lines of a .sol file."""
    path = folder / "routes.sol"
    path.write_text("".join(f"Route #{k}: {route}\n" for k, route in enumerate(routes, start=1)))
    return evaluate(problem, read_sol(problem, path))


def sample(name):
    return read_problem(SAMPLES / name)
