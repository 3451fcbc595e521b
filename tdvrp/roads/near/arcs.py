"""The source of a travel on demand (`model.travel.matrices.ArcSource`) on a map."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from tdvrp.model.problem import Problem
from tdvrp.model.travel.computed import ComputedTable
from tdvrp.model.travel.matrices import Floats, Travel
from tdvrp.model.travel.on_demand import on_demand
from tdvrp.roads.arc_lists import Arcs, Piece, assemble
from tdvrp.roads.geometry import Indices, in_space, ranges
from tdvrp.roads.hierarchy.matrix import require_room
from tdvrp.roads.keeping.folder import digest
from tdvrp.roads.near import building
from tdvrp.roads.near.building import KEY, Neighbourhood, depots_of, pairs_of
from tdvrp.roads.near.labels import HubLabels, edges_of, fill_matrix, joined_labels, label_of
from tdvrp.roads.network.arrays import Span
from tdvrp.roads.notes import reporter
from tdvrp.roads.prepared import Prepared, name_of
from tdvrp.roads.snapping import Address
from tdvrp.roads.threads import in_threads

_SHRINKING = 0.99  # of straight lines, so that no rounding makes one longer than a road
_FRIENDS_OF_ADDED = 24


def near_travel(
    problem: Problem, prepared: Prepared, addresses: Sequence[Address], span: Span
) -> Travel:
    """Return the travel of one kind of vehicle, with only the likely arcs computed."""
    points = _points_of(addresses)

    def build() -> Neighbourhood:
        cones = prepared.cones(addresses)
        task = f"computing travel times between the nearest of {len(addresses):,} addresses"
        return building.build_neighbourhood(problem, cones, points, span, reporter(task))

    likely = depots_of(problem), np.unique(pairs_of(problem)).tobytes(), building.FRIENDS
    near = prepared.kept(f"matrix-{name_of(addresses, span, *likely)}", Neighbourhood, build)
    is_limited = any(np.isfinite(vehicle.max_km) or vehicle.battery for vehicle in problem.vehicles)
    return on_demand(NearArcs(prepared, addresses, points, span, near, is_limited))


@dataclass(frozen=True, eq=False)
class NearArcs:
    """The `near` arcs are exact, and so are those that are `known` beside them, by their keys.

    `points` has the addresses in space, in km. Those that were added later have their labels in
    `added`. Where distances are limited, a far arc counts as driven at the top speed.
    """

    prepared: Prepared
    addresses: Sequence[Address]
    points: Floats
    span: Span
    near: Neighbourhood
    is_limited: bool
    known: tuple[Indices, Arcs] = field(default_factory=lambda: (np.arange(0), assemble(0, [])))
    added: tuple[tuple[HubLabels, HubLabels], ...] = ()

    is_exact = False

    @property
    def size(self) -> int:
        """The number of places."""
        return len(self.addresses)

    @property
    def floor(self) -> Travel:
        """Straight lines at the top speed."""
        km, seconds = (
            ComputedTable(self.points, partial(np.multiply, _SHRINKING / each), is_metric=True)
            for each in (1.0, float(self.near.km_per_second))
        )
        return Travel(times=seconds, distances=km)

    def digest(self) -> str:
        """Return a digest of the near arcs, and of the addresses that were added."""
        added = self.addresses[self.size - len(self.added) :]
        return digest(str(self.near.digest), name_of(added))

    def arc(self, origin: int, place: int) -> tuple[Floats, Floats]:
        """Return an arc's exact breakpoints and its steps in km."""
        key = place * KEY + origin
        for keys, arcs in (self.near[:2], self.known):
            if (k := int(keys.searchsorted(key))) < len(keys) and keys[k] == key:
                return arcs.arc(k)
        return self._computed(key).arc(0)

    def knowing(self, legs: Iterable[tuple[int, int]]) -> "NearArcs":
        """Return the same arcs, of which `between` gives these exactly too."""
        new = np.unique(np.array([place * KEY + origin for origin, place in legs], np.int64))
        for keys in (self.near.keys, self.known[0]):
            new = new[keys.searchsorted(new) == keys.searchsorted(new, "right")]
        if not len(new):
            return self
        keys = np.union1d(self.known[0], new)
        computed = zip(
            in_threads(self._computed, new.tolist()), keys.searchsorted(new), strict=True
        )
        pieces = [Piece.whole(arcs, [number]) for arcs, number in computed]
        pieces.append(Piece.whole(self.known[1], keys.searchsorted(self.known[0])))
        return replace(self, known=(keys, assemble(len(keys), pieces)))

    def including(self, problem: Problem, new: Sequence[Address]) -> "NearArcs":
        """Return these arcs with further addresses, which know their friends and the depots."""
        single, edges = self.prepared.single_arcs(self.span), edges_of(self.span)
        labels = [
            (label_of(single.leaving(at), edges, False), label_of(single.arriving(at), edges, True))
            for at in new
        ]
        addresses, points = [*self.addresses, *new], np.concatenate([self.points, _points_of(new)])
        wider = replace(self, addresses=addresses, points=points, added=(*self.added, *labels))
        places, legs = range(self.size, wider.size), []
        for place in places:
            nearest = np.linalg.norm(points - points[place], axis=1).argsort()[:_FRIENDS_OF_ADDED]
            others = [*nearest.tolist(), *depots_of(problem), *places[:2]]
            legs += [leg for other in others for leg in ((place, other), (other, place))]
        return wider.knowing(legs)

    def between(self, places: Indices) -> Travel:
        """Return the matrix of these different places, with an upper bound for each unknown arc."""
        count, edges = len(places), edges_of(self.span)
        require_room(count, 16 * (len(edges) + 2))
        exact, which = self._exact_between(places)
        room = len(edges) * count**2 + len(exact.points), count**2 + len(exact.km_steps)
        offsets, km_offsets = np.zeros((2, count**2 + 1), np.int64)
        out = Arcs(offsets, np.empty((room[0], 2)), km_offsets, np.empty((room[1], 2)))
        labels = self._labels(places, 0), self._labels(places, 1)
        speed = float(self.near.km_per_second) * self.is_limited
        fill_matrix(labels, edges, exact, which, speed, out)
        points, steps = out.points[: offsets[-1]], out.km_steps[: km_offsets[-1]]
        return Arcs(offsets, points, km_offsets, steps).travel()

    def whole(self) -> Travel:
        """Return all arcs, exactly."""
        return self.prepared.matrix(self.addresses, self.span)

    def _computed(self, key: int) -> Arcs:
        place, origin = divmod(key, KEY)
        return self.prepared.single_arcs(self.span).arc(
            self.addresses[origin], self.addresses[place]
        )

    def _exact_between(self, places: Indices) -> tuple[Arcs, np.ndarray]:
        """Return the exact arcs between places, and by [from, to] which of them it is, or -1."""
        number = np.full(self.size, -1)
        number[places] = np.arange(len(places))
        which, pieces, count = np.full((len(places),) * 2, -1, np.int32), [], 0
        for keys, arcs in (self.near[:2], self.known):
            firsts, ends = (keys.searchsorted((places + step) * KEY) for step in (0, 1))
            taken = ranges(firsts, ends - firsts)
            taken = taken[number[keys[taken] % KEY] >= 0]
            numbers, count = count + np.arange(len(taken)), count + len(taken)
            which[number[keys[taken] % KEY], number[keys[taken] // KEY]] = numbers
            pieces.append(Piece(arcs, taken, numbers))
        return assemble(count, pieces), which

    def _labels(self, places: Indices, side: int) -> HubLabels:
        """Return the forward (0) or the backward (1) labels of these places."""
        stored, old = (self.near.forward, self.near.backward)[side], self.size - len(self.added)
        return joined_labels(
            [stored.of(at) if at < old else self.added[at - old][side] for at in places.tolist()]
        )


def _points_of(addresses: Sequence[Address]) -> Floats:
    return in_space(np.array([address.parked_at for address in addresses])) / 1000
