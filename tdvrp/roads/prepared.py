"""A map's network, hierarchy and matrices for one kind of vehicle, kept between calls and runs.

A map has a folder in the cache for what holds on any day: its survey, areas and conditions. In that
is a folder for each variant of its roads. Days on which the same roads close share a variant.
"""

import hashlib
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from tdvrp.errors import InputError
from tdvrp.files import cache_folder
from tdvrp.model.travel.matrices import Floats, Travel
from tdvrp.roads.arc_lists import Arcs
from tdvrp.roads.calendar import Calendar
from tdvrp.roads.keeping.folder import CacheFolder, digest, files_digest, rules_digest
from tdvrp.roads.keeping.maps import Maps
from tdvrp.roads.network.arrays import RoadNetwork, Span
from tdvrp.roads.notes import Note, reporter, tell
from tdvrp.roads.segment_index import SegmentIndex
from tdvrp.roads.snapping import Address, AddressTable, Snapper, index_of_stops
from tdvrp.roads.source import MapSource

if TYPE_CHECKING:
    from tdvrp.roads.area.large_map import LargeMap
    from tdvrp.roads.hierarchy.address_cones import Cones
    from tdvrp.roads.hierarchy.contraction import Hierarchy
    from tdvrp.roads.hierarchy.single_arcs import SingleArcs
    from tdvrp.roads.osm.extract import Extract

Part = TypeVar("Part")

WHOLE_UP_TO_BYTES = 8 << 20
"""Of a larger `.pbf` file, only an area is prepared."""


class _Conditions(NamedTuple):
    """The conditions in a map's tags, and a (lat, lon) on it."""

    texts: NDArray[np.str_]
    place: Floats


class _Variant(NamedTuple):
    digest: NDArray[np.str_]


class _StoredMatrix(NamedTuple):
    arcs: Arcs
    digest: NDArray[np.str_]


class Prepared:
    """The roads on the days of a calendar. Of a large map, it has the area that `points` need.

    Each part is opened or built when it is first needed. Any number of threads may ask for one.
    """

    def __init__(
        self,
        source: MapSource,
        kind: str,
        calendar: Calendar | None = None,
        points: Floats | None = None,
        maps: Maps | None = None,
    ) -> None:
        self.source, self.kind, self.calendar = source, kind, calendar or Calendar()
        self._inputs = map_digest, kinds_digest, _ = self._digest_inputs()
        common = folder_of(source.map, map_digest, maps or Maps.in_use())
        key = digest(kind, kinds_digest)
        self.large = _large_map(source, kind, common, key)
        self.area = self.large.area_for(points) if self.large and points is not None else None
        key = digest(key, self.area and self.area.cells.tobytes())
        extract = cache(self._read)
        variant = digest(key, source.speed_settings(), self._variant(common, key, extract))
        fingerprint = digest(rules_digest(), self._inputs)
        self.folder = CacheFolder(common.path / variant, fingerprint, common.maps)
        for note in self._network(extract).notes.tolist():
            tell(Note(note))

    @property
    def network(self) -> RoadNetwork:
        """The road graph with its speeds."""
        return self._network(self._read)

    def kept(self, name: str, kind: type[Part], build: Callable[[], Part]) -> Part:
        """Return a named tuple of arrays that is kept with these roads, and built only once."""
        return self.folder.kept(name, kind, build)

    def covers(self, points: Floats) -> bool:
        """Return whether the roads round these (lat, lon) rows are prepared."""
        return not (self.large and self.area) or self.large.covers(self.area, points)

    def snapper(self) -> Snapper:
        """Return what puts points on these roads."""
        network = self.network
        index = self.kept("segments", SegmentIndex, lambda: index_of_stops(network))
        return Snapper(network, index)

    def addresses(self, points: Floats) -> list[Address]:
        """Return the address of each (lat, lon) row."""
        most = self.source.max_snap_meters

        def build() -> AddressTable:
            snap = self.snapper().snap
            return AddressTable.of([snap(lat, lon, most) for lat, lon in points.tolist()])

        name = f"addresses-{digest(most, points.tobytes())}"
        return self.folder.opened(f"{name} listed", self.kept(name, AddressTable, build).listed)

    def hierarchy(self) -> "Hierarchy":
        """Return the contraction hierarchy, which serves all addresses and all times of day."""
        from tdvrp.roads.hierarchy.contraction import Hierarchy, build_hierarchy

        def build() -> Hierarchy:
            network = self.network
            task = f"contracting {len(network.shapes.segments()):,} directed road segments"
            tell(Note(f"{task}; this is kept for later runs"))
            return build_hierarchy(network, reporter(task))

        return self.kept("hierarchy", Hierarchy, build)

    def cones(self, addresses: Sequence[Address]) -> "Cones":
        """Return what grows the cones of these addresses."""
        from tdvrp.roads.hierarchy.address_cones import Cones

        empty = self.folder.opened("cones", lambda: Cones(self.network, self.hierarchy(), []))
        return empty.of(addresses)

    def single_arcs(self, span: Span) -> "SingleArcs":
        """Return what computes arcs one at a time, for departures within `span`."""
        from tdvrp.roads.hierarchy.single_arcs import SingleArcs

        return self.folder.opened(f"arcs {span}", lambda: SingleArcs(self.cones([]), span))

    def matrix(self, addresses: Sequence[Address], span: Span) -> Travel:
        """Return the travel between all the addresses. The last few matrices are kept."""

        def build() -> _StoredMatrix:
            from tdvrp.roads.hierarchy.matrix import build_matrix

            cones = self.cones(addresses)
            task = f"computing travel times between {len(addresses):,} addresses"
            arcs = build_matrix(cones, span, reporter(task))
            return _StoredMatrix(arcs, np.array(arrays_digest(arcs)))

        stored = self.kept(f"matrix-{name_of(addresses, span)}", _StoredMatrix, build)
        return stored.arcs.travel(str(stored.digest))

    def _network(self, extract: Callable[[], "Extract"]) -> RoadNetwork:
        def build() -> RoadNetwork:
            from tdvrp.roads.network.build import build_network

            return build_network(self.source, self.kind, self.calendar, extract())

        return self.kept("network", RoadNetwork, build)

    def _variant(self, folder: CacheFolder, key: str, extract: Callable[[], "Extract"]) -> str:
        """Return a digest of when the map's conditions hold on this calendar."""

        def build() -> _Variant:
            from tdvrp.roads.config import load_kind
            from tdvrp.roads.osm.conditions import Conditions, conditions_in

            def find() -> _Conditions:
                texts = conditions_in(extract(), kind)
                return _Conditions(np.array(texts, str), np.array(extract().middle()))

            kind = load_kind(self.source, self.kind)
            texts, (lat, lon) = folder.kept(f"conditions-{key}", _Conditions, find)
            summary = Conditions(kind, self.calendar, (lat, lon)).summary(texts.tolist())
            return _Variant(np.array(digest(summary)))

        return str(folder.kept(f"day-{digest(key, self.calendar.key)}", _Variant, build).digest)

    def _read(self) -> "Extract":
        from tdvrp.roads.config import load_kind
        from tdvrp.roads.osm.extract import read_extract

        if self._digest_inputs() != self._inputs:
            cause = "the map or its speeds have changed while in use; read the problem again"
            raise InputError(f"{self.source.map}: {cause}")
        modes = load_kind(self.source, self.kind).access
        if self.large:
            self.large.require_room(self.area)
        tell(f"reading the roads of {self.source.map.name} for a {self.kind}")
        return read_extract(self.source.map, modes, self.area)

    def _digest_inputs(self) -> tuple[str, str, str]:
        """Return digests of the map, of the kind's own file, and of all that gives speeds."""
        source = self.source
        own = [path for name, path in source.kinds if name == self.kind]
        speeds = [*(file.path for file in source.speeds), *source.traces]
        speeds += [source.traffic] if isinstance(source.traffic, Path) else []
        return files_digest([source.map]), files_digest(own), files_digest(speeds)


def folder_of(path: Path, content: str, maps: Maps) -> CacheFolder:
    """Return the folder for what holds on any day, of the map with this digest of its content."""
    name = f"{path.name.split('.')[0][:40]}-{digest(path.resolve())}"
    return CacheFolder(cache_folder() / "roads" / name, digest(rules_digest(), content), maps)


def _large_map(source: MapSource, kind: str, folder: CacheFolder, key: str) -> "LargeMap | None":
    if source.map.suffix != ".pbf" or source.map.stat().st_size <= WHOLE_UP_TO_BYTES:
        return None
    from tdvrp.roads.area.large_map import LargeMap

    return LargeMap(source, kind, folder, key)


def name_of(addresses: Sequence[Address], *terms: object) -> str:
    """Return a name for something that is computed for these addresses."""
    return digest([address.sides for address in addresses], *terms)


def arrays_digest(arrays: Iterable[np.ndarray]) -> str:
    """Return a digest of the arrays' content."""
    total = hashlib.sha256()
    for array in arrays:
        total.update(np.ascontiguousarray(array).data)
    return total.hexdigest()
