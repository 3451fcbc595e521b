"""The keys with which `tdvrp generate` and `tdvrp matrix` describe a map."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from tdvrp.errors import InputError
from tdvrp.option import option

if TYPE_CHECKING:
    from tdvrp.roads.source import MapSource, SpeedFile

_TIMED = re.compile(r"(\d?\d):(\d\d)=(.+)")
_YAML = (".yaml", ".yml")


@dataclass(kw_only=True)
class MapOptions:
    speeds: tuple[str, ...] = option(
        "speed files, as a.csv,b.csv, or one for each time, as 07:00=rush.csv,09:30=day.csv", ()
    )
    traffic: str | None = option(
        "speeds by road class: typical (the default, a model), none, or a YAML file", None
    )
    kind: str | None = option("car, van (the default), truck, bicycle, or a YAML file", None)
    traces: tuple[str, ...] = option("GPS records to learn speeds from, as a.csv,b.gpx", ())
    trace_columns: tuple[str, ...] = option("their headings, as vehicle=Plate,time=Seen", ())
    timezone: str | None = option("such as Europe/Lisbon (default: that of the map)", None)

    def source(self, map_file: Path) -> tuple["MapSource", str]:
        """The map with these speeds, and the name of the kind of vehicle."""
        from tdvrp.roads.source import TRACE_COLUMNS, MapSource, TraceLayout

        speeds = [_speed_file(text) for text in self.speeds]
        times = [file.time for file in speeds if file.time is not None]
        if times and len(set(times)) != len(speeds):
            raise InputError("speeds: give every file a time of its own, or give none a time")
        traffic: str | Path = self.traffic or MapSource.traffic
        if str(traffic).endswith(_YAML):
            traffic = Path(traffic).expanduser()
        kind = self.kind or "van"
        kinds = [(Path(kind).stem, Path(kind).expanduser())] if kind.endswith(_YAML) else []
        traces = [Path(text).expanduser() for text in self.traces]
        columns = [text.partition("=") for text in self.trace_columns]
        if any(key not in TRACE_COLUMNS or not heading for key, _, heading in columns):
            keys = ", ".join(TRACE_COLUMNS)
            raise InputError(f"trace_columns: expected KEY=HEADING, with keys among {keys}")
        layout = TraceLayout([(key, [heading]) for key, _, heading in columns])
        source = MapSource(
            map_file,
            speeds,
            traffic,
            kinds,
            traces=traces,
            timezone=self.timezone,
            trace_layout=layout,
        )
        return source, kinds[0][0] if kinds else kind


def _speed_file(text: str) -> "SpeedFile":
    from tdvrp.roads.source import SpeedFile

    timed = _TIMED.fullmatch(text)
    if not timed:
        return SpeedFile(Path(text).expanduser())
    hours, minutes = int(timed[1]), int(timed[2])
    if hours > 23 or minutes > 59:
        raise InputError(f"speeds: {text}: expected a time from 00:00 to 23:59")
    return SpeedFile(Path(timed[3]).expanduser(), 3600.0 * hours + 60.0 * minutes)
