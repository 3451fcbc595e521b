"""A turn on the light copy: take the plan, anneal it, and hand it back.

Rings know loads and distances alone. So whatever they reach goes back as changes, which the
evaluator prices under all rules like those of any operator.
"""

from math import ceil, inf

import numpy as np

from tdvrp.kernels.compiler.addresses import address_of
from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.compiler.struct import Struct
from tdvrp.kernels.light.rings import Rings, link, new_rings
from tdvrp.kernels.light.state import LightWalk, new_light_walk
from tdvrp.kernels.light.steps import anneal
from tdvrp.kernels.solution.changes import add_action, apply, begin, price
from tdvrp.kernels.solution.journal import undo
from tdvrp.kernels.tour.state import Tour
from tdvrp.kernels.walk.criteria import annealing
from tdvrp.kernels.walk.steps import Walk, accept, proceed

_ROUNDING = 1e-9  # of a plan's cost
_PATIENCE = 0.25  # iterations for each stop, before a new best plan is worth handing back


class LightCopy(Struct):
    """A plan's copy for the light walk. A unit of its rings' lengths costs `rate`."""

    light: LightWalk
    rate: float


def light_copy(walk: Walk, **shape: float) -> LightCopy:
    """Allocate the light copy of a walk on a plain instance, for steps of this shape."""
    instance, vehicle = walk.solution.instance, walk.solution.instance.vehicles[0]
    rate, locations = vehicle.time_rate + vehicle.length_rate, instance.actions["location"]
    rings = new_rings(
        locations[: instance.item_count].astype(np.int64),
        locations[vehicle.start],
        instance.sizes[:, 0],
        vehicle.capacity[0],
        instance.max_tours + 1,
        table=vehicle.network.least if vehicle.time_rate else vehicle.network.shortest,
        fixed_cost=vehicle.fixed_cost / rate,
    )
    insertion = {"reach": ceil(walk.reach / 2), "blink": walk.shortlist.blink}
    light = new_light_walk(rings, walk.friends, random=walk.random, **insertion, **shape)
    return LightCopy(light=light, rate=rate)


def may_take_turn(walk: Walk) -> bool:
    """Not while items are out, or while other searches or a criterion must hear of each step."""
    is_watched = walk.log.is_open or walk.criterion != address_of(annealing)
    return not (is_watched or walk.solution.unserved_count) and len(walk.actions) > 1


def take_turn(walk: Walk, copy: LightCopy) -> None:
    """Do the work of a batch."""
    light = copy.light
    light.stops, light.friends, light.locality = walk.actions, walk.friends, walk.locality
    light.focus, light.temperature = walk.focus, walk.temperature / copy.rate
    _take_turn(walk, copy)
    walk.focus = light.focus


@linked
def _take_turn(walk: Walk, copy: LightCopy) -> None:
    light, rings, solution = copy.light, copy.light.rings, walk.solution
    _copy_in(walk, rings)
    while proceed(walk):
        calls, rings.cost = light.calls, 0.0
        light.work, light.gain = 0.0, 0.0
        light.ticks = light.accepted = light.improvements = 0
        work = max(ceil(walk.until - walk.work), 1)  # a watcher waits, or it would change the walk
        best = ((1.0 - _ROUNDING) * walk.best.cost - solution.cost) / copy.rate
        anneal(light, work, best, _PATIENCE * len(walk.actions))
        walk.work += min(ceil(light.work), work)
        walk.calls += light.calls - calls - 1
        walk.accepted += light.accepted
        walk.improvements += light.improvements
        walk.gain += copy.rate * light.gain
        solution.scratch.ticks += light.ticks
        if not _hand_back(walk, rings):
            return


@inlined
def _copy_in(walk: Walk, rings: Rings) -> None:
    """Make the rings the walk's plan, which serves all items."""
    solution = walk.solution
    rings.used = solution.used
    rings.most_used = min(
        solution.tour_limit, solution.used + solution.spare[0], 2 * rings.used + 8
    )
    for k in range(max(rings.most_used, rings.used) + 1):
        tour = solution.tours[solution.order[k]]
        rings.order[k], rings.place[tour.index] = tour.index, k
        rings.counts[tour.index] = tour.size - 2
        rings.room[tour.index] = tour.room if k < rings.used else tour.vehicle.capacity[0]
        before = rings.depot + tour.index
        for position in range(1, tour.size - 1):
            stop = tour.visits[position].action
            link(rings, before, stop)
            rings.stops[stop].tour, before = tour.index, stop
        link(rings, before, rings.depot + tour.index)
    solution.scratch.ticks += len(walk.actions)


@inlined
def _hand_back(walk: Walk, rings: Rings) -> bool:
    """Move the walk to the rings' plan. Returns False if the evaluator refuses it."""
    solution, change = walk.solution, walk.trial
    for k in range(max(rings.most_used, rings.used)):
        tour = solution.tours[rings.order[k]]
        if _is_unchanged(rings, tour):
            continue
        begin(change, solution.instance.vehicles[0])
        stop = rings.stops[rings.depot + tour.index].after
        while stop < rings.depot:
            add_action(change, stop)
            stop = rings.stops[stop].after
        if price(change) == inf:
            undo(solution)
            return False
        apply(change, tour)
    accept(walk)
    solution.scratch.ticks += len(walk.actions) // 2
    return True


@inlined
def _is_unchanged(rings: Rings, tour: Tour) -> bool:
    same, before = rings.counts[tour.index] == tour.size - 2, rings.depot + tour.index
    for position in range(1, tour.size - 1):
        stop = tour.visits[position].action
        same &= rings.stops[before].after == stop
        before = stop
    return same
