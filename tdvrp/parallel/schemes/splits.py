"""The two ways to split a plan into parts, and to join what workers make of them."""

from collections.abc import Sequence
from itertools import islice

import numpy as np

from tdvrp.kernels.walk.steps import Walk
from tdvrp.parallel.schemes.splitting import Tours, neighbourhoods, parts_of, share_items
from tdvrp.parallel.schemes.time_of_day import Piece, cut, join
from tdvrp.search.recombination.part import Part
from tdvrp.search.state.candidate import Candidate, Itinerary


class ByTours:
    """Each part is a group of neighbouring tours."""

    def __init__(self, walk: Walk, tours: Tours, groups: int, random: np.random.Generator) -> None:
        self.parts = parts_of(walk, neighbourhoods(walk, tours, groups, random), random)

    def join(self, results: Sequence[Candidate | None]) -> Tours:
        """A part without a result stays as it was."""
        pairs = zip(self.parts, results, strict=True)
        return [tour for part, result in pairs for tour in (result or part).tours]


class ByTime:
    """Each part is one time of day in a group of neighbouring tours."""

    def __init__(
        self, walk: Walk, tours: Tours, groups: int, bands: int, random: np.random.Generator
    ) -> None:
        self._trial, self._groups = walk.trial, neighbourhoods(walk, tours, groups, random)
        self._bands = [
            [band for band in cut(walk.trial, group, bands, random) if band]
            for group in self._groups
        ]
        every_band = [band for bands in self._bands for band in bands]
        held = [[Itinerary(k, each.actions) for k, each in enumerate(band)] for band in every_band]
        shares = share_items(walk, held, random)
        self.parts = [
            Part(
                own,
                items,
                np.ones(len(own), np.int64),
                len(own),
                walk.penalties[items] if walk.pressure > 0.0 else None,
                [piece.stretch for piece in band],
            )
            for band, own, items in zip(every_band, held, shares, strict=True)
        ]

    def join(self, results: Sequence[Candidate | None]) -> Tours:
        """A group whose pieces do not fit together after all stays as it was."""
        tours: list[Itinerary] = []
        waiting = iter(results)
        for group, bands in zip(self._groups, self._bands, strict=True):
            pairs = zip(bands, islice(waiting, len(bands)), strict=True)
            pieces = [piece for band, result in pairs for piece in _updated(band, result)]
            tours += join(self._trial, group, pieces) or group
        return tours


def _updated(band: Sequence[Piece], result: Candidate | None) -> Sequence[Piece]:
    if result is None or len(result.tours) < len(band):
        return band
    return [band[tour.vehicle]._replace(actions=tour.actions) for tour in result.tours]


Split = ByTours | ByTime
