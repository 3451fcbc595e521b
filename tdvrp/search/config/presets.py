"""Reads a config group's preset, or content given in its place, into a typed dataclass."""

import copy
from collections.abc import Mapping, MutableSequence
from dataclasses import field
from functools import cache
from typing import Any, TypeVar

import yaml

from tdvrp.conf_folder import conf_folder
from tdvrp.errors import InputError
from tdvrp.hints import require_known

__all__ = ["checked", "choice", "require_known", "resolve"]

Options = TypeVar("Options")


def choice(*names: str) -> str:
    """A field that holds one of these names, by default the first."""
    return field(default=names[0], metadata={"choices": names})


def resolve(kind: type[Options], group: str, given: str | Mapping[str, Any]) -> Options:
    """Read a preset's name, or content, as a `kind`. What it leaves out is as in the default.

    Content with the key `preset` is that preset with changes, which are merged at every depth.
    """
    if isinstance(given, str):
        return _resolved_preset(kind, group, given)  # type: ignore[arg-type, no-any-return]
    content = _plain(given)
    if not isinstance(content, Mapping):
        raise InputError(f"{group}={given!r}: expected the name of a preset, or a mapping")
    if "preset" in content:
        changes = {key: value for key, value in content.items() if key != "preset"}
        content = _merged(
            {**_preset(group, "default"), **_preset(group, content["preset"])}, changes
        )
    return checked({**_preset(group, "default"), **content}, kind, group)


def checked(value: Any, kind: Any, place: str) -> Any:
    """The value as a `kind`, in which every number is finite and at least 0."""
    from tdvrp.conversion import convert  # workers load the options, and convert nothing

    return convert(kind, value, place, "config")


@cache
def _resolved_preset(kind: type, group: str, name: str) -> Any:
    return resolve(kind, group, _preset(group, name))


def _preset(group: str, name: str) -> dict[str, Any]:
    presets = _presets(group)
    require_known(name, presets, group)
    return copy.deepcopy(presets[name])


@cache
def _presets(group: str) -> dict[str, dict[str, Any]]:
    paths = sorted((conf_folder() / group).glob("*.yaml"))
    return {path.stem: yaml.safe_load(path.read_text(encoding="utf-8")) for path in paths}


def _merged(base: Any, changes: Any) -> Any:
    if not isinstance(base, Mapping) or not isinstance(changes, Mapping):
        return changes
    return {**base, **{key: _merged(base.get(key), value) for key, value in changes.items()}}


def _plain(content: Any) -> Any:
    """Content with dicts and lists in place of their likes, such as OmegaConf's containers."""
    if isinstance(content, Mapping):
        return {key: _plain(value) for key, value in content.items()}
    if isinstance(content, MutableSequence):
        return [_plain(value) for value in content]
    return content
