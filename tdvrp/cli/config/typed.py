"""From a config that Hydra has composed to a `SolveConfig`, in which every value is checked.

A preset need not name the keys that have defaults; they are filled in here. A top-level key that
tdvrp does not know is free: it serves interpolations, or tells the jobs of a sweep apart.
"""

import hashlib
from contextlib import suppress
from dataclasses import fields
from difflib import get_close_matches
from typing import Any

from hydra.core.hydra_config import HydraConfig
from omegaconf import DictConfig, OmegaConf, open_dict

from tdvrp.cli.config.groups import GROUPS, complete
from tdvrp.errors import InputError
from tdvrp.solver.config import SolveConfig, migrated

KEYS = [field.name for field in fields(SolveConfig)]

_SLIP = 0.8  # a free key that is this like a known one is taken for a slip


def typed(composed: DictConfig) -> SolveConfig:
    """Resolve and validate a composed config."""
    _refuse_slips(composed)
    expose(composed)
    content = _resolved(composed, [key for key in KEYS if key in composed])
    groups = {group: content.pop(group, {}) for group in GROUPS}
    config = OmegaConf.to_object(OmegaConf.merge(SolveConfig, _literal(content)))
    assert isinstance(config, SolveConfig)
    config.validate()
    for group, given in groups.items():
        setattr(config, group, complete(group, migrated(group, given)))
    return config


def typed_job(composed: DictConfig) -> SolveConfig:
    """Resolve and validate the config of a sweep's job, which by default has one worker."""
    config = typed(composed)
    config.workers = config.workers or 1
    return config


def free_values(composed: DictConfig) -> dict[str, Any]:
    """Return the free keys with their values. The config must have been exposed."""
    return _resolved(composed, _free_keys(composed))


def job_name(config: SolveConfig, free: dict[str, Any]) -> str:
    """Name a job's folder after its config and not its number, so that a sweep can grow."""
    digest = config.digest()
    if free:
        digest = hashlib.sha256(ascii((digest, sorted(free.items()))).encode()).hexdigest()[:8]
    return f"{config.stem()}-seed{config.seed}-{digest}"


def add_defaults(composed: DictConfig) -> None:
    """Add the keys that the presets leave out, so that they can be printed and interpolated.

    A group with a fault stays as it is, for `typed` to refuse.
    """
    for group in GROUPS:
        if not OmegaConf.is_interpolation(composed, group) and OmegaConf.is_dict(
            composed.get(group)
        ):
            with suppress(InputError), open_dict(composed):
                given = OmegaConf.to_container(composed[group])
                _add_missing(
                    composed[group],
                    complete(group, migrated(group, _without_interpolations(given))),
                )


def expose(composed: DictConfig) -> None:
    """Let `${hydra:...}` read this config, as Hydra does only once a job has begun."""
    if "hydra" in composed:  # else it has begun
        HydraConfig.instance().set_config(composed)
        OmegaConf.set_readonly(composed.hydra, False)


def without_hydra(composed: DictConfig) -> DictConfig:
    """Return the config without the node `hydra`, as a task function gets it."""
    return OmegaConf.masked_copy(composed, [str(key) for key in composed if key != "hydra"])


def _resolved(composed: DictConfig, keys: list[str]) -> dict[str, Any]:
    values = {key: composed[key] for key in keys}
    return {
        key: OmegaConf.to_container(value, resolve=True) if OmegaConf.is_config(value) else value
        for key, value in values.items()
    }


def _free_keys(composed: DictConfig) -> list[str]:
    return [str(key) for key in composed if key not in ("hydra", *KEYS)]


def _refuse_slips(composed: DictConfig) -> None:
    for key in _free_keys(composed):
        near = get_close_matches(key.lower(), KEYS, 1, _SLIP)
        if near and f"${{{key}" not in str(composed):
            raise InputError(f"unknown key '{key}'; did you mean '{near[0]}'?")


def _add_missing(node: DictConfig, content: dict[str, Any]) -> None:
    for key, value in content.items():
        if key not in node.keys():
            node[key] = value
        elif isinstance(value, dict) and not OmegaConf.is_interpolation(node, key):
            if OmegaConf.is_dict(node.get(key)):
                _add_missing(node[key], value)


def _without_interpolations(content: Any) -> Any:
    if not isinstance(content, dict):
        return content
    return {
        key: _without_interpolations(value)
        for key, value in content.items()
        if isinstance(value, dict) or "${" not in str(value)
    }


def _literal(content: dict[str, Any]) -> dict[str, Any]:
    """Escape resolved content, so that it is not resolved again."""
    return {
        key: value.replace("${", r"\${") if isinstance(value, str) else value
        for key, value in content.items()
    }
