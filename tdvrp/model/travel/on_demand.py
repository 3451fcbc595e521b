"""Explicit travel whose arcs are computed one by one, when they are asked for.

Solving and checking ask its `source`. Whoever reads its arrays gets them too, at the price of the
whole matrix.
"""

from functools import cached_property
from typing import Any

from tdvrp.model.travel.matrices import ArcSource, StepMatrix, Travel


class _Distances(StepMatrix):
    offsets: Any = cached_property(lambda self: self.source.whole().distances.offsets)
    steps: Any = cached_property(lambda self: self.source.whole().distances.steps)

    def __repr__(self) -> str:
        return "StepMatrix(...)"


class _Travel(Travel):
    offsets: Any = cached_property(lambda self: self.source.whole().offsets)
    points: Any = cached_property(lambda self: self.source.whole().points)

    def __repr__(self) -> str:
        return f"Travel(size={self.size})"


def on_demand(source: ArcSource) -> Travel:
    """The travel of a source. A copy by `dataclasses.replace` is an ordinary one."""
    travel, distances = object.__new__(_Travel), object.__new__(_Distances)
    vars(distances).update(source=source)
    vars(travel).update(source=source, distances=distances)
    return travel
