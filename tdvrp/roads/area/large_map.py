"""A large map's survey, and the areas of it that have been chosen, kept between runs."""

import numpy as np

from tdvrp.errors import InputError
from tdvrp.model.travel.matrices import Floats
from tdvrp.roads.area.cells import CELL_DEGREES, Area, cells_of, with_margin
from tdvrp.roads.area.survey import Survey, survey_map
from tdvrp.roads.keeping.folder import CacheFolder, digest
from tdvrp.roads.memory import require_memory
from tdvrp.roads.notes import Note, tell
from tdvrp.roads.source import MapSource

_BYTES_PER_SEGMENT = 1500
"""The least that preparing takes at its peak, for a segment in both its directions."""

_CELL_METERS = 1400  # its width at 60 degrees


class LargeMap:
    """Finds areas of a map for a kind of vehicle. `key` stands for that kind's description."""

    def __init__(self, source: MapSource, kind: str, folder: CacheFolder, key: str) -> None:
        self.source, self.kind, self._folder, self._key = source, kind, folder, key
        self._margin = 1 + min(int(source.max_snap_meters // _CELL_METERS), 20)

    def area_for(self, points: Floats) -> Area:
        """Return the area that these (lat, lon) rows need. It depends on nothing else."""
        name = f"area-{digest(self._key, self._margin, points.tobytes())}"
        return self._folder.kept(name, Area, lambda: self._choose(points))

    def covers(self, area: Area, points: Floats) -> bool:
        """Return whether an area has the surroundings of those points that lie on the map."""
        around = with_margin(cells_of(self._on_the_map(points)), self._margin)
        return bool(np.isin(around, area.cells).all())

    def require_room(self, area: Area | None) -> None:
        """Refuse an area, or the whole map, whose preparation will not fit into memory."""
        from tdvrp.roads.config import load_kind

        survey, classes = self._survey(), list(load_kind(self.source, self.kind).kmh)
        usable = np.isin(survey.classes, classes)[survey.class_of]
        inside = usable & np.isin(survey.ids, area.way_ids) if area else usable
        count, total = survey.segments[inside].sum(), survey.segments[usable].sum()
        what = f"{self.source.map}: preparing {count:,} road segments"
        require_memory(_BYTES_PER_SEGMENT * count, what, "; plan distant districts separately")
        tell(Note(f"preparing the {count:,} of the map's {total:,} road segments that are needed"))

    def _choose(self, points: Floats) -> Area:
        from tdvrp.roads.area.choosing import choose_area
        from tdvrp.roads.config import load_kind

        survey, kind = self._survey(), load_kind(self.source, self.kind)
        if not len(points := self._on_the_map(points)):
            raise self.source.beside_the_map(survey.box)
        tell(f"finding the part of {self.source.map.name} that the addresses need")
        return choose_area(survey, self.source.map, kind, points, self._margin)

    def _on_the_map(self, points: Floats) -> Floats:
        (least, most), margin = self._survey().box, self._margin * CELL_DEGREES
        inside: Floats = points[
            ((points >= least - margin) & (points <= most + margin)).all(axis=1)
        ]
        return inside

    def _survey(self) -> Survey:
        def build() -> Survey:
            tell(f"surveying {self.source.map.name}")
            if (survey := survey_map(self.source.map)) is None:
                raise InputError(f"{self.source.map}: the map has no roads with coordinates")
            return survey

        return self._folder.kept("survey", Survey, build)
