"""The editable configs of conf/roads: kinds of vehicles, and traffic by road class."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from difflib import get_close_matches
from math import inf, nan
from pathlib import Path
from typing import Any

import yaml

from tdvrp.conf_folder import conf_folder
from tdvrp.errors import InputError
from tdvrp.roads.source import MapSource

Profiles = dict[str, list[tuple[float, float]]]
"""For each road class, and for "other": (time, share of the free-flow speed) by rising time."""


@dataclass(frozen=True)
class Kind:
    """Which roads a kind of vehicle may use, and how fast. docs/roads.md explains the fields."""

    access: Sequence[str]
    local: Sequence[str]
    tonnes: float
    height: float
    width: float
    length: float
    top_kmh: float
    traffic: bool
    kmh: Mapping[str, float]
    kmh_if_permitted: Mapping[str, float]
    no_stopping: Sequence[str]
    open_barriers: Sequence[str]


def load_kind(source: MapSource, name: str) -> Kind:
    """The kind with this name, among the source's own and those that ship with tdvrp."""
    known = _shipped("kinds") | dict(source.kinds)
    if name not in known:
        raise InputError(
            f"there is no vehicle kind {name!r}: use one of {', '.join(sorted(known))}, "
            "or name its file under travel.kinds"
        )
    values = _kind_values(known[name])
    if missing := [field.name for field in fields(Kind) if field.name not in values]:
        raise InputError(f"{known[name]}: add {', '.join(missing)}, or start with 'like: van'")
    return Kind(**values)


def load_profiles(source: MapSource) -> Profiles:
    """The traffic that holds where the speed files say nothing."""
    shipped = _shipped("traffic")
    path = source.traffic if isinstance(source.traffic, Path) else shipped.get(source.traffic)
    if path is None:
        names = ", ".join(shipped)
        raise InputError(f"there is no traffic {source.traffic!r}: use {names} or a YAML file")
    profiles: Profiles = {}
    for classes, shares in _read(path).items():
        place = f"{path}: {classes}"
        if not isinstance(shares, dict) or not shares:
            raise InputError(f"{place}: expected times and shares, such as {{07:00: 0.6}}")
        profile = sorted((_clock(key, place), _positive(shares[key], place)) for key in shares)
        profiles |= {name.strip(): profile for name in classes.split(",")}
    if "other" not in profiles:
        raise InputError(f"{path}: add 'other', the profile of the road classes not named")
    return profiles


def _shipped(folder: str) -> dict[str, Path]:
    return {path.stem: path for path in sorted((conf_folder() / "roads" / folder).glob("*.yaml"))}


def _read(path: Path) -> dict[str, Any]:
    """Scalars stay text: YAML 1.1 would turn `no` into false and `17:30` into 1050."""
    try:
        content = yaml.load(path.read_bytes(), Loader=yaml.BaseLoader)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    except yaml.YAMLError as error:
        raise InputError(f"{path}: not valid YAML: {' '.join(str(error).split())}") from None
    if not isinstance(content, dict):
        raise InputError(f"{path}: expected keys with values")
    return content


def _kind_values(path: Path) -> dict[str, Any]:
    content, shipped = _read(path), _shipped("kinds")
    values = {}
    if (like := content.pop("like", None)) is not None:
        if str(like) not in shipped or shipped[like] == path:
            raise InputError(f"{path}: like: expected another of {', '.join(shipped)}")
        values = _kind_values(shipped[like])
    types = {field.name: field.type for field in fields(Kind)}
    for key, value in content.items():
        if key not in types:
            nearest = get_close_matches(key, types, n=1, cutoff=0)[0]
            raise InputError(f"{path}: unknown key {key!r}; did you mean {nearest!r}?")
        values[key] = _convert(value, types[key], f"{path}: {key}")
    return values


def _convert(value: Any, wanted: Any, place: str) -> Any:
    if wanted is float:
        return _positive(value, place)
    if wanted is bool:
        if str(value).lower() not in ("true", "false"):
            raise InputError(f"{place}: expected true or false, not {value!r}")
        return value.lower() == "true"
    if wanted == Sequence[str]:
        if not isinstance(value, list) or not all(isinstance(word, str) for word in value):
            raise InputError(f"{place}: expected a list of words")
        return tuple(value)
    if not isinstance(value, dict):
        raise InputError(f"{place}: expected road classes with speeds, such as {{primary: 50}}")
    return {name: _positive(speed, f"{place}.{name}") for name, speed in value.items()}


def _positive(value: Any, place: str) -> float:
    try:
        number = float(value)
    except (TypeError, ValueError):
        number = nan
    if not 0 < number < inf:
        raise InputError(f"{place}: expected a number above 0, not {value!r}")
    return number


def _clock(text: str, place: str) -> float:
    match = re.fullmatch(r"([01]?\d|2[0-3]):([0-5]\d)", text)
    if not match:
        raise InputError(f"{place}: expected a time from 00:00 to 23:59, not {text!r}")
    return 3600.0 * int(match[1]) + 60.0 * int(match[2])
