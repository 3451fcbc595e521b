"""The editable configs of conf/roads: kinds of vehicles, and traffic by road class."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import MISSING, asdict, dataclass, field, fields
from pathlib import Path
from typing import Any

import yaml

from tdvrp.conf_folder import conf_folder
from tdvrp.conversion import Positive, convert
from tdvrp.errors import InputError
from tdvrp.roads.source import MapSource


@dataclass(frozen=True)
class VehicleKind:
    """Which roads a kind of vehicle may use, and how fast. docs/roads.md explains the fields."""

    access: Sequence[str]
    local: Sequence[str]
    tonnes: Positive
    height: Positive
    width: Positive
    length: Positive
    top_kmh: Positive
    traffic: bool
    kmh: Mapping[str, Positive]
    kmh_if_permitted: Mapping[str, Positive]
    no_stopping: Sequence[str]
    open_barriers: Sequence[str]
    u_turns: bool = False
    axle_tonnes: Positive | None = None

    @property
    def axle_load(self) -> float:
        """The tonnes on its heaviest axle: by default 64% of its weight, and at most 11.5."""
        return self.axle_tonnes or min(0.64 * self.tonnes, 11.5)


@dataclass(frozen=True)
class Delays:
    """The seconds that each of these costs. docs/roads.md explains the fields."""

    traffic_signals: float = 0.0
    stop: float = 0.0
    give_way: float = 0.0
    turn: float = 0.0
    u_turn: float = 0.0
    junction: float = 0.0
    toll_booth: float = 0.0
    gate: float = 0.0
    ferry: float = 0.0

    def __post_init__(self) -> None:
        for name, seconds in asdict(self).items():
            if not 0 <= seconds <= 86_400:
                raise ValueError(f"{name}={seconds:g}: expected from 0 to 86,400 seconds")


@dataclass(frozen=True)
class TrafficConfig:
    """A traffic model.

    `profiles` has (time, share of the free-flow speed) by rising time, for road classes and for
    "other". `surfaces` has the highest free-flow speed by a tag's key and value.
    """

    profiles: Mapping[str, Sequence[tuple[float, float]]]
    delays: Delays = Delays()
    surfaces: Mapping[str, Mapping[str, Positive]] = field(default_factory=dict)


FREE_FLOW = TrafficConfig({"other": [(0.0, 1.0)]})


def load_kind(source: MapSource, name: str) -> VehicleKind:
    """Return the kind with this name, among the source's own and those that ship with tdvrp."""
    known = _shipped("kinds") | dict(source.kinds)
    if name not in known:
        raise InputError(
            f"there is no vehicle kind {name!r}: use one of {', '.join(sorted(known))}, "
            "or name its file under travel.kinds"
        )
    values = _kind_values(known[name])
    required = [key.name for key in fields(VehicleKind) if key.default is MISSING]
    if missing := [key for key in required if key not in values]:
        raise InputError(f"{known[name]}: add {', '.join(missing)}, or start with 'like: van'")
    kind: VehicleKind = _converted(VehicleKind, values, known[name])
    return kind


def load_traffic(source: MapSource) -> TrafficConfig:
    """Return the traffic that holds where the speed files say nothing."""
    shipped = _shipped("traffic")
    path = source.traffic if isinstance(source.traffic, Path) else shipped.get(source.traffic)
    if path is None:
        names = ", ".join(shipped)
        raise InputError(f"there is no traffic {source.traffic!r}: use {names} or a YAML file")
    content = _read(path)
    delays = _converted(Delays, content.pop("delays", {}), path, "delays")
    limits = Mapping[str, Mapping[str, Positive]]
    surfaces = _converted(limits, content.pop("surfaces", {}), path, "surfaces")
    profiles: dict[str, Any] = {}
    for classes, given in content.items():
        if not isinstance(given, dict) or not given:
            raise InputError(
                f"{path}: {classes}: expected times and shares, such as {{07:00: 0.6}}"
            )
        shares = _converted(Mapping[str, Positive], given, path, classes)
        profile = sorted((_clock(key, f"{path}: {classes}"), shares[key]) for key in shares)
        profiles |= {name.strip(): profile for name in classes.split(",")}
    if "other" not in profiles:
        raise InputError(f"{path}: add 'other', the profile of the road classes not named")
    return TrafficConfig(profiles, delays, surfaces)


def _shipped(folder: str) -> dict[str, Path]:
    return {path.stem: path for path in sorted((conf_folder() / "roads" / folder).glob("*.yaml"))}


def _read(path: Path) -> dict[str, Any]:
    """Return a YAML file's keys, with scalars as text.

    YAML 1.1 would turn `no` into false and `17:30` into 1050.
    """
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
    if (like := content.pop("like", None)) is None:
        return content
    if str(like) not in shipped or shipped[like] == path:
        raise InputError(f"{path}: like: expected another of {', '.join(shipped)}")
    return _kind_values(shipped[like]) | content


def _converted(kind: Any, value: Any, path: Path, place: str = "") -> Any:
    try:
        return convert(kind, value, place, "text")
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _clock(text: str, place: str) -> float:
    match = re.fullmatch(r"([01]?\d|2[0-3]):([0-5]\d)", text)
    if not match:
        raise InputError(f"{place}: expected a time from 00:00 to 23:59, not {text!r}")
    return 3600.0 * int(match[1]) + 60.0 * int(match[2])
