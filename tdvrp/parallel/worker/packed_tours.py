"""Many tours in a few flat arrays: quick to send, and to move into and out of a walk."""

from collections.abc import Sequence
from itertools import pairwise
from math import inf
from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray

from tdvrp.kernels.compiler.link import linked
from tdvrp.kernels.compiler.struct import Floats, Ints, Struct, from_dtype
from tdvrp.kernels.solution.changes import add_action, apply, begin, price
from tdvrp.kernels.solution.edits import clear
from tdvrp.kernels.solution.journal import driven, vacant
from tdvrp.kernels.walk.steps import Walk
from tdvrp.search.state.amounts import has_parts
from tdvrp.search.state.candidate import (
    Candidate,
    Itinerary,
    accept_what_groups_allow,
    current_of,
    load,
    standing_at,
    uses_docks,
)
from tdvrp.search.state.pins import set_pins


class PackedTours(list[Itinerary]):
    """A list of tours that travels between processes as flat arrays."""

    def __reduce__(self) -> tuple[Any, ...]:
        if any(more is not None for tour in self for more in tour[3:]):
            return PackedTours, (list(self),)
        return _unflatten, _flatten(self)


class TourArrays(Struct):
    """Tour k has the actions from `offsets[k]` up to `offsets[k + 1]`."""

    vehicles: Ints
    costs: Floats
    offsets: Ints
    actions: Annotated[NDArray[np.int32], from_dtype(np.int32)[::1]]


def _flatten(tours: Sequence[Itinerary]) -> tuple[Any, ...]:
    vehicles, actions, costs, *_ = zip(*tours, strict=True) if tours else ((), (), ())
    offsets = np.cumsum([0, *map(len, actions)])
    return vehicles, costs, offsets.tolist(), np.concatenate([np.empty(0, np.int32), *actions])


def _unflatten(
    vehicles: Any, costs: Any, offsets: list[int], actions: NDArray[np.int32]
) -> PackedTours:
    pieces = (actions[first:end] for first, end in pairwise(offsets))
    return PackedTours(map(Itinerary, vehicles, pieces, costs))


def stand_at(walk: Walk, tours: Sequence[Itinerary]) -> None:
    """As `candidate.load`, but in one call of a kernel."""
    if has_parts(walk.solution.instance) or uses_docks(walk.solution.instance):
        return load(walk, tours)
    vehicles, costs, offsets, actions = _flatten(tours)
    arrays = TourArrays(vehicles=vehicles, costs=costs, offsets=offsets, actions=actions)
    set_pins(walk.solution, tours)
    walk.trial.patient = True
    while not _load(walk, arrays):
        walk.solution.scratch.grow()
    walk.trial.patient = False
    accept_what_groups_allow(walk)


def position_of(walk: Walk) -> Candidate:
    """As `candidate.current_of`, but in one call of a kernel."""
    if uses_docks(walk.solution.instance):
        return current_of(walk)
    solution = walk.solution
    arrays = TourArrays(
        vehicles=np.zeros(solution.used, np.int64),
        costs=np.zeros(solution.used),
        offsets=np.zeros(solution.used + 1, np.int64),
        actions=np.empty(_stops(walk), np.int32),
    )
    _read(walk, arrays)
    lists = arrays.vehicles.tolist(), arrays.costs.tolist(), arrays.offsets.tolist()
    tours = _unflatten(*lists, arrays.actions)
    return standing_at(solution, tours)


@linked
def _load(walk: Walk, arrays: TourArrays) -> bool:
    """Returns False if the evaluator needs more room."""
    solution, trial = walk.solution, walk.trial
    while solution.used > 0:
        tour = driven(solution, 0)
        clear(trial.draft, tour.vehicle)
        apply(trial, tour)
    for k in range(len(arrays.vehicles)):
        if solution.used < solution.instance.max_tours and solution.spare[arrays.vehicles[k]] > 0:
            begin(trial, solution.instance.vehicles[arrays.vehicles[k]])
            for place in range(arrays.offsets[k], arrays.offsets[k + 1]):
                add_action(trial, arrays.actions[place])
            if price(trial) < inf:
                apply(trial, vacant(solution))
            elif solution.scratch.overflowed:
                return False
    return True


@linked
def _stops(walk: Walk) -> int:
    stops = 0
    for k in range(walk.solution.used):
        stops += driven(walk.solution, k).size - 2
    return stops


@linked
def _read(walk: Walk, arrays: TourArrays) -> None:
    for k in range(walk.solution.used):
        tour, first = driven(walk.solution, k), arrays.offsets[k]
        arrays.vehicles[k], arrays.costs[k] = tour.vehicle.index, tour.cost
        arrays.offsets[k + 1] = first + tour.size - 2
        for position in range(1, tour.size - 1):
            arrays.actions[first + position - 1] = tour.visits[position].action
