"""The cities of Tables 2 to 5: generated from maps, or the user's own files."""

import glob
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path

from tdvrp import Problem, read
from tdvrp.analysis.runs import StudyRun
from tdvrp.cli.commands import generate
from tdvrp.errors import InputError
from tdvrp.roads.generator import COST_PER_HOUR

from .setup import Setup

_CUSTOMERS = {"short": [200], "full": [500, 1000, 2000]}
_SHORT_MAPS = 2


@dataclass(frozen=True)
class City:
    """An instance with its runs."""

    problem: Problem
    runs: Sequence[StudyRun]

    @property
    def pickups(self) -> str:
        """As for `tdvrp generate`."""
        return "depot" if all(item.pickup is None for item in self.problem.items) else "shops"

    def dollars(self, cost: float) -> float:
        """Some files give costs in another unit, but all pay the paper's wage."""
        return cost * COST_PER_HOUR / self.problem.vehicles[0].cost_per_hour


def solved_cities(setup: Setup, config: str) -> Iterator[City]:
    """Run the sweep, and then read one problem at a time."""
    paths = _given(setup.cities) if setup.cities else list(generated(setup, _CUSTOMERS[setup.form]))
    runs = setup.sweep(f"{config}_{setup.form}", paths)
    for path in paths:
        yield City(read(path), [run for run in runs if Path(run.record.instance) == path])


def _given(pattern: str) -> list[Path]:
    paths = sorted(map(Path, glob.glob(pattern, recursive=True)))
    if not paths:
        raise InputError(f"cities={pattern}: no file matches")
    return paths


def generated(setup: Setup, sizes: Sequence[int], seed: int = 0) -> Iterator[Path]:
    """Both kinds of city on each map; the short form takes the largest maps."""
    maps = sorted(setup.data.glob("osm/*.osm*"), key=lambda path: -path.stat().st_size)
    if not maps:
        raise InputError(f"data={setup.data}: it has no maps in osm/; or give cities=GLOB")
    maps = maps[:_SHORT_MAPS] if setup.form == "short" else maps
    for source, customers, pickups in product(maps, sizes, ("depot", "shops")):
        name = f"{source.name.split('.')[0]}-{customers}-{pickups}-{seed}"
        folder = setup.out / "generated" / name
        if not (folder / "problem.yaml").exists():
            keys = f"map={source}", f"customers={customers}", f"pickups={pickups}", f"seed={seed}"
            generate.main([*keys, f"out={folder}"])
        yield folder / "problem.yaml"
