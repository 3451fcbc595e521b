"""What a problem says about its map and the speeds on it."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from tdvrp.errors import InputError
from tdvrp.model.travel.matrices import Floats
from tdvrp.roads.addresses.matches import AddressMatch

SWAPPED = "latitude and longitude may be swapped"
TRACE_COLUMNS = ("vehicle", "date", "time", "lat", "lon")


@dataclass(frozen=True)
class SpeedFile:
    """A file of measured speeds. Its layout is recognised from its content.

    A file in OSRM's node-pair layout holds from `time` (seconds after midnight) until the next
    file's time, round the clock; without a `time` it holds all day. Uber Movement files name their
    own hours and take no `time`.
    """

    path: Path
    time: float | None = None


@dataclass(frozen=True)
class TraceLayout:
    """How a firm's tables of GPS records are written.

    `columns` has some of `TRACE_COLUMNS` with their headings. `timezone` is that of times without
    an offset, where it is not the problem's.
    """

    columns: Sequence[tuple[str, Sequence[str]]] = ()
    encoding: str | None = None
    timezone: str | None = None


@dataclass(frozen=True)
class MapSource:
    """An OpenStreetMap file and how to drive on it: the keys of docs/roads.md, with paths resolved.

    `traffic` is a `Path` if it names a YAML file, and `kinds` holds (name, file). `matches` has
    the street addresses that were looked up on it.
    """

    map: Path
    speeds: Sequence[SpeedFile] = ()
    traffic: str | Path = "typical"
    kinds: Sequence[tuple[str, Path]] = ()
    max_snap_meters: float = 500.0
    traces: Sequence[Path] = ()
    timezone: str | None = None
    arcs: Literal["all", "near"] | None = None
    trace_layout: TraceLayout = TraceLayout()
    matches: Sequence[AddressMatch] = ()

    def speed_settings(self) -> object:
        """Return what decides the speeds, apart from the content of the files."""
        speeds = [(file.path.resolve(), file.time) for file in self.speeds]
        traffic = self.traffic.resolve() if isinstance(self.traffic, Path) else self.traffic
        learning = [(path.resolve(), self.timezone, self.trace_layout) for path in self.traces]
        return speeds, traffic, learning

    def beside_the_map(self, places: Floats) -> InputError:
        """Return the refusal of locations that all lie far from a map with these (lat, lon)."""
        (south, west), (north, east) = places.min(axis=0), places.max(axis=0)
        return InputError(
            f"{self.map}: no location is within {self.max_snap_meters:g} m of a road: {SWAPPED}. "
            f"The map covers lat {south:.3f} to {north:.3f} and lon {west:.3f} to {east:.3f}"
        )
