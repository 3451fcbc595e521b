"""A map's network, hierarchy and matrices for one kind of vehicle, kept on disk between runs."""

import hashlib
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

from tdvrp.errors import InputError
from tdvrp.files import cache_folder
from tdvrp.roads.archive import flatten, read_archive, unflatten, write_archive
from tdvrp.roads.config import load_kind, load_traffic
from tdvrp.roads.functions.envelope import Span
from tdvrp.roads.geometry import Indices
from tdvrp.roads.hierarchy.contraction import Hierarchy, build_hierarchy
from tdvrp.roads.hierarchy.matrix import Cones, Matrix, build_matrix
from tdvrp.roads.near.building import Neighbourhood, build_neighbourhood
from tdvrp.roads.network.arrays import Network
from tdvrp.roads.network.build import build_network
from tdvrp.roads.notes import Note
from tdvrp.roads.snapping import Address
from tdvrp.roads.source import MapSource
from tdvrp.warning import warn

FORMAT = "tdvrp-prepared-roads"
FORMAT_VERSION = 2

Part = TypeVar("Part")
Build = Callable[[], Part]

_MATRICES_KEPT = 4
_REPORT_SECONDS = 3.0


class Prepared:
    """Each part is loaded or built when first needed. A kept one is used only if it is current."""

    def __init__(
        self, source: MapSource, kind: str, progress: Callable[[str], None] | None = None
    ) -> None:
        self.source, self.kind = source, kind
        self.tell = progress or (lambda text: None)
        files = source.files()
        times = [file.time for file in source.speeds], source.timezone
        configs = load_kind(source, kind), load_traffic(source)
        code = sorted(Path(__file__).parent.rglob("*.py"))
        self.fingerprint = _digest(times, configs, [_file_digest(path) for path in files + code])
        name = _digest(times, [path.resolve() for path in files], kind, configs)
        self.folder = cache_folder() / "roads" / f"{source.map.name.split('.')[0][:40]}-{name}"

    @cached_property
    def network(self) -> Network:
        """The road graph with its speeds."""

        def build() -> Network:
            learning = ", and learning speeds from the traces" if self.source.traces else ""
            self.tell(f"reading the roads of {self.source.map.name} for a {self.kind}{learning}")
            return build_network(self.source, self.kind)

        network = self._kept("network", Network, build)
        for note in network.notes:
            self.tell(Note(note))
        return network

    def hierarchy(self) -> Hierarchy:
        """The contraction hierarchy, which serves all addresses and all times of day."""

        def build() -> Hierarchy:
            network = self.network
            task = f"contracting {len(network.shapes.segments()):,} directed road segments"
            self.tell(Note(f"{task}; this is kept for later runs"))
            return build_hierarchy(network, self._reporter(task))

        return self._kept("hierarchy", Hierarchy, build)

    def matrix(self, addresses: Sequence[Address], span: Span) -> Matrix:
        """The arcs between the addresses. The last few matrices are kept too."""

        def build() -> Matrix:
            cones = Cones(self.network, self.hierarchy(), addresses)
            task = f"computing travel times between {len(addresses):,} addresses"
            return build_matrix(cones, span, self._reporter(task))

        return self._kept_for(addresses, [span], Matrix, build)

    def neighbourhood(
        self, addresses: Sequence[Address], span: Span, keys: Indices
    ) -> Neighbourhood:
        """Only these arcs, and labels for the others. It is kept as a matrix is."""

        def build() -> Neighbourhood:
            cones = Cones(self.network, self.hierarchy(), addresses)
            task = f"computing travel times between the nearest of {len(addresses):,} addresses"
            return build_neighbourhood(cones, span, keys, self._reporter(task))

        terms = [span, hashlib.sha256(keys.data).hexdigest()]
        return self._kept_for(addresses, terms, Neighbourhood, build)

    def _kept_for(
        self, addresses: Sequence[Address], terms: list[Any], kind: type[Part], build: Build[Part]
    ) -> Part:
        name = _digest(self.fingerprint, [address.sides for address in addresses], *terms)
        part = self._kept(f"matrix-{name}", kind, build)
        with suppress(OSError):  # another run may be tidying up too
            kept = sorted(self.folder.glob("matrix-*.npz"), key=lambda path: path.stat().st_mtime)
            for path in kept[:-_MATRICES_KEPT]:
                path.unlink()
        return part

    def _kept(self, name: str, kind: type[Part], build: Build[Part]) -> Part:
        path = self.folder / f"{name}.npz"
        part = self._load(path, kind)
        if part is None:
            part = build()
            arrays = {"fingerprint": self.fingerprint, **flatten(part)}
            try:
                write_archive(path, FORMAT, FORMAT_VERSION, arrays)
            except OSError as error:
                _warn(f"{path} could not be kept for the next run: {error.strerror}")
        return part

    def _load(self, path: Path, kind: type[Part]) -> Part | None:
        what = f"the prepared {kind.__name__.lower()}"
        try:
            arrays = read_archive(path, FORMAT, FORMAT_VERSION)
        except OSError:
            return None
        except InputError as error:
            _warn(f"{error}; preparing it again")
            return None
        if str(arrays.get("fingerprint")) != self.fingerprint:
            cause = "the map, its speeds, its traces or tdvrp changed"
            self.tell(Note(f"{what} is stale: {cause}; preparing it again"))
            return None
        self.tell(Note(f"using {what} in {self.folder}"))
        with suppress(OSError):
            path.touch()
        return unflatten(kind, arrays)

    def _reporter(self, task: str) -> Callable[[float], None]:
        self.tell(task)
        last = time.monotonic()

        def advance(share: float) -> None:
            nonlocal last
            if time.monotonic() > last + _REPORT_SECONDS:
                last = time.monotonic()
                self.tell(f"{task}: {share:.0%}")

        return advance


def _warn(text: str) -> None:
    warn(text)


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]


def _file_digest(path: Path) -> str:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
