"""Turns the overrides of a sweep's jobs into `Job`s, without composing each of them afresh.

Hydra takes about a fifth of a second to compose a config, and most jobs differ from another only
in their instance and in some numbers. Such a job is a copy of the first with those values changed.
That is the same config as long as no interpolation and no other override touches these values.
"""

import copy
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, reduce
from pathlib import Path
from typing import Any, get_type_hints

from hydra.core.config_loader import ConfigLoader
from hydra.core.hydra_config import HydraConfig
from hydra.core.override_parser.overrides_parser import OverridesParser
from omegaconf import DictConfig, OmegaConf

from tdvrp.cli.config.groups import GROUPS, complete
from tdvrp.cli.config.typed import free_values, job_name, typed_job
from tdvrp.search.config.presets import checked
from tdvrp.solver.config import SolveConfig
from tdvrp.solver.job import Job

_PLAIN = re.compile(r"\+{0,2}([\w.]+=\d+(\.\d+)?(e-?\d+)?|instance=[^$]+)")
_TYPES = get_type_hints(SolveConfig)


def job_of(composed: DictConfig) -> Job:
    """Return the job of a config. Without the node `hydra`, it is the one that Hydra is running."""
    config = typed_job(composed)
    hydra = composed.hydra if "hydra" in composed else HydraConfig.get()
    name = str(hydra.sweep.subdir) or job_name(config, free_values(composed))
    return Job(config, Path(hydra.sweep.dir, name), list(hydra.overrides.task))


@dataclass(frozen=True)
class _Template:
    job: Job
    free: dict[str, Any]
    folder: Path


class JobComposer:
    """Makes the jobs of a sweep, by copying an earlier one where that gives the same config."""

    def __init__(self, loader: ConfigLoader, master: DictConfig) -> None:
        self.loader, self.master = loader, master
        self._templates: dict[tuple[str, ...], _Template] = {}

    def compose(self, overrides: Sequence[str], number: int) -> DictConfig:
        """Return the job's whole config, as a launcher makes it."""
        composed = self.loader.load_sweep_config(self.master, list(overrides))
        composed.hydra.job.id = composed.hydra.job.num = number
        return composed

    def job(self, overrides: Sequence[str], number: int) -> Job:
        """Return the job that has these overrides and this number."""
        plain = [each for each in overrides if _PLAIN.fullmatch(each)]
        shape = tuple(_key(each) if each in plain else each for each in overrides)
        if template := self._templates.get(shape):
            changes = [each for each in plain if each not in template.job.overrides]
            config = _changed(template.job.config, changes)
            return Job(config, template.folder / job_name(config, template.free), list(overrides))
        composed = self.compose(overrides, number)
        job = job_of(composed)
        if self._can_be_copied(composed, overrides, plain):
            folder = Path(composed.hydra.sweep.dir)
            self._templates[shape] = _Template(job, free_values(composed), folder)
        return job

    def _can_be_copied(
        self, composed: DictConfig, overrides: Sequence[str], plain: list[str]
    ) -> bool:
        content: Any = OmegaConf.to_container(composed)
        hydra = content.pop("hydra")
        named: Any = OmegaConf.to_container(self.master.hydra.sweep)
        folder = hydra["sweep"]["dir"].replace("${out}", "")
        if named["subdir"] or "${" in str((content, folder)):
            return False
        if any("{" in each for each in overrides):  # a mapping may hold one of the plain keys
            return False
        keys = [_key(each) for each in overrides]
        return all(keys.count(key) == 1 and _is_copied(composed, key) for key in map(_key, plain))


def _is_copied(composed: DictConfig, key: str) -> bool:
    """Return whether `_changed` can set the key: not a list's entry, a free key or a path."""
    top, *path = key.split(".")
    if top in GROUPS and path and not any(part.isdigit() for part in path):
        return type(OmegaConf.select(composed, key)) in (int, float)
    return key == "instance" or _TYPES.get(key) in (int, float, int | None, float | None)


def _key(override: str) -> str:
    return override.lstrip("+~").partition("=")[0]


@cache
def _value(override: str) -> Any:
    return OverridesParser.create().parse_override(override).value()


def _changed(config: SolveConfig, overrides: Sequence[str]) -> SolveConfig:
    changes: dict[str, Any] = {}
    for override in overrides:
        (top, *path), value = _key(override).split("."), _value(override)
        if path:
            group = changes.setdefault(top, copy.deepcopy(getattr(config, top)))
            reduce(dict.__getitem__, path[:-1], group)[path[-1]] = value
        else:
            changes[top] = str(value) if top == "instance" else checked(value, _TYPES[top], top)
    groups = {group: complete(group, changes[group]) for group in GROUPS if group in changes}
    changes |= groups
    config = replace(config, **changes)
    config.validate()
    return config
