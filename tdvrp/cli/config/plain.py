"""Read the arguments of a plain `tdvrp solve` without Hydra, which takes a fifth of a second.

A command is plain if it gives one problem, and simple values to keys of the top level. For all else
this module declines, and Hydra composes the config or words the refusal.
"""

import re
from collections.abc import Sequence
from dataclasses import fields
from typing import Any

import yaml

from tdvrp.cli.config.groups import GROUPS, complete
from tdvrp.conf_folder import conf_folder
from tdvrp.solver.config import SolveConfig

_ROOT = {"defaults": ["base", *({group: "default"} for group in GROUPS), "_self_"]}
_SPELLINGS: dict[Any, re.Pattern[str]] = {
    int: re.compile(r"0|[1-9][0-9]*"),
    float: re.compile(r"(0|[1-9][0-9]*)(\.[0-9]+)?"),
    str: re.compile(r"'[^'\\$?]+'|[0-9]+:[0-9]+"),  # a path in quotes, or a time of day
}


def plain_config(overrides: Sequence[str]) -> SolveConfig | None:
    """Return the config that Hydra would compose from these overrides, if they are plain."""
    types = {field.name: field.type for field in fields(SolveConfig)}
    given = {}
    for override in overrides:
        key, _, text = override.partition("=")
        kind = next((each for each in _SPELLINGS if types.get(key) in (each, each | None)), None)
        if kind is None or not _SPELLINGS[kind].fullmatch(text):
            return None
        given[key] = kind(text.strip("'"))
    if _read("config") != _ROOT:
        return None
    defaults = {key: value for key, value in _read("base").items() if key in types}
    config = SolveConfig(**defaults | given)
    config.validate()
    for group in GROUPS:
        setattr(config, group, complete(group, {}))
    return config


def _read(name: str) -> Any:
    return yaml.safe_load((conf_folder() / f"{name}.yaml").read_text("utf-8"))
