"""The keys of `tdvrp solve`, with their types and ranges."""

import hashlib
import json
import math
import os
import re
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

import yaml

from tdvrp.errors import InputError
from tdvrp.option import option
from tdvrp.search.config.parts import embed_files
from tdvrp.solver.assuming import Assumptions
from tdvrp.solver.restarting import require_initial

KEEP_VEHICLES = "true, or [ID,...]: these items stay on the vehicles that `initial` gives them"
ROUNDING = "none, nearest, dimacs or thousandths: replaces a benchmark format's rounding of legs"
MAP = "an OpenStreetMap file, for a VROOM file that has coordinates alone"
_RETIRED = {("parallel", "part_tours"), ("parallel", "by_time")}


@dataclass
class SolveConfig:
    instance: str = option(
        "the problem, in any format that tdvrp reads; in a sweep also a glob", ""
    )
    out: str | None = option("the folder for the results (default: a new one in outputs/)", None)
    time_limit: float | None = option("seconds of search, counted once all is ready", None)
    iterations: int | None = option("a limit on work, under which a run can be repeated", None)
    workers: int | None = option("processes (default: one a core; in a sweep, 1 a job)", None)
    seed: int = option("the seed of all random choices", 0)
    effort: dict[str, Any] = option("how long to search when there is no limit", dict)
    operators: dict[str, Any] = option("how plans are changed and accepted", dict)
    parallel: dict[str, Any] = option("how the workers cooperate", dict)
    assume: dict[str, Any] = option("plan with constant times, or narrower windows", dict)
    shrink: float = option("the relative error allowed in simplifying travel times", 0.0)
    address: str | None = option("HOST:PORT of a Ray cluster to join, or auto", None)
    resume: str | None = option("the folder of a run of the same problem, to go on from", None)
    initial: str | None = option(
        "a plan to start from, in any form that `check` reads; the problem may have changed", None
    )
    lock_until: str | None = option("a time of day: what `initial` has begun by then stays", None)
    keep_vehicles: Any = option(KEEP_VEHICLES, None)
    change_cost: float | None = option("the price of each item that leaves its vehicle", None)
    new_day: bool = option("`initial` is of another day, so its past does not count", False)
    rounding: str | None = option(ROUNDING, None)
    map: str | None = option(MAP, None)
    on_time: float | None = option("a chance, such as 0.95, with which each stop is on time", None)
    setting: str | None = option("a name under which `tdvrp table` shows this run's setting", None)
    problem: dict[str, Any] | None = option(
        "overrides of the problem file's keys, such as problem.vehicles.van.count=3", None
    )

    def validate(self) -> None:
        if not self.instance:
            raise InputError("no problem is given; use `tdvrp solve FILE`, or see --help")
        for key in ("time_limit", "iterations", "workers", "seed", "shrink", "change_cost"):
            value, least = getattr(self, key), 1 if key == "workers" else 0
            if value is not None and not least <= value < math.inf:
                raise InputError(f"{key}={value}: expected a finite number, at least {least}")
        require_initial(self.initial, self.lock_until, self.kept_items())
        if self.initial is None and (self.new_day or self.change_cost is not None):
            raise InputError(f"{'new_day' if self.new_day else 'change_cost'} needs initial=PLAN")

    def kept_items(self) -> bool | list[str]:
        kept = self.keep_vehicles
        if kept is None or isinstance(kept, bool):
            return bool(kept)
        return [str(item) for item in (kept if isinstance(kept, list) else [kept])]

    def with_sources(self) -> "SolveConfig":
        """With the text of the user's own parts, which other machines cannot read."""
        parallel = embed_files(self.parallel, "parallel")
        return replace(self, operators=embed_files(self.operators), parallel=parallel)

    def digest(self) -> str:
        """Equal for configs that ask for the same search, wherever it runs and writes."""
        keys = asdict(self) | {"instance": os.path.normpath(self.instance)}
        del keys["out"], keys["address"]
        if Assumptions(**self.assume) == Assumptions():
            del keys["assume"]
        given = {key: value for key, value in keys.items() if value is not None}
        return hashlib.sha256(json.dumps(given, sort_keys=True).encode()).hexdigest()[:8]

    def to_yaml(self) -> str:
        """A root config that gives this one."""
        content = {"defaults": ["base", "_self_"], **asdict(self)}
        return yaml.safe_dump(content, sort_keys=False, allow_unicode=True)

    def stem(self) -> str:
        """A short name of the instance that is safe in a folder's name."""
        return re.sub(r"[^\w-]+", "_", Path(self.instance).name.split(".")[0])[:60] or "problem"


def migrated(group: str, content: Any) -> Any:
    """A group of a stored `resolved_config.yaml`, without the keys that no longer exist."""
    if not isinstance(content, dict):
        return content
    return {key: value for key, value in content.items() if (group, key) not in _RETIRED}
