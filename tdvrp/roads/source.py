"""What a problem says about its map and the speeds on it."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal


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
class MapSource:
    """An OpenStreetMap file and how to drive on it. In a problem file:

    ```yaml
    travel:
      map: city.osm.pbf
      speeds: movement.csv                          # one file, or a list of files,
      speeds: {07:00: rush.csv, 09:30: day.csv}     # or a file for each time of day
      traffic: typical       # speeds by road class: a name in conf/roads/traffic, or a YAML file
      kinds: {lorry: lorry.yaml}                    # vehicle kinds beside conf/roads/kinds
      max_snap_meters: 500   # an address farther from a road is out of reach
      traces: [may.csv, june.gpx]                   # GPS records to learn speeds from
      timezone: Europe/Lisbon                       # of the clock, if the records are in UTC
      arcs: near             # or all: those computed in advance (near, with many locations)
    ```

    Only `map` is required. Paths are relative to the problem file; here they are resolved.
    `traffic` is a `Path` if its text ends in `.yaml` or `.yml`, and `kinds` holds (name, file).
    """

    map: Path
    speeds: Sequence[SpeedFile] = ()
    traffic: str | Path = "typical"
    kinds: Sequence[tuple[str, Path]] = ()
    max_snap_meters: float = 500.0
    traces: Sequence[Path] = ()
    timezone: str | None = None
    arcs: Literal["all", "near"] | None = None

    def files(self) -> list[Path]:
        """The map, the speed files and the traces."""
        return [self.map, *(file.path for file in self.speeds), *self.traces]
