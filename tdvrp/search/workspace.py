"""Allocate what one search writes to. Pages that no tour reaches are never touched."""

from typing import Any

import numpy as np

from tdvrp.kernels.bulletin import Bulletin
from tdvrp.kernels.changes import PART, Change
from tdvrp.kernels.instance import PICKUP, Instance
from tdvrp.kernels.offers import OFFER, Shortlist
from tdvrp.kernels.random import Random
from tdvrp.kernels.scratch import LINE, SCHEDULES, Scratch
from tdvrp.kernels.solution import PLACE, Solution
from tdvrp.kernels.tour import HOLD, SUM, VISIT, Tour
from tdvrp.kernels.walk import GAP, Record, Walk
from tdvrp.search.pages import small_pages

FRIENDS = 64
_WIDEST_SHORTLIST = 16
_CHANGES = 8


@small_pages()
def new_walk(instance: Instance, seed: int) -> Walk:
    """A walk at the empty solution. Its friends are still to be found."""
    solution, items = _new_solution(instance), instance.item_count
    random = Random(state=int(np.random.default_rng(abs(seed)).integers(2**63)) ^ (seed < 0))
    wanted = np.flatnonzero(instance.wanted)
    actions = np.concatenate([wanted, items + wanted[instance.actions["kind"][wanted] == PICKUP]])
    offers = np.zeros(_WIDEST_SHORTLIST, OFFER)
    return Walk(
        solution=solution,
        best=_new_record(instance),
        random=random,
        bulletin=Bulletin(),
        changes=[new_change(solution) for _ in range(_CHANGES)],
        actions=actions,
        friends=np.zeros((2 * items, max(min(FRIENDS, len(actions) - 1), 0)), np.int32),
        penalties=instance.penalties.copy(),
        ticks_per_iteration=1500.0,
        shortlist=Shortlist(offers=offers, draft=np.zeros(1, OFFER), width=1, random=random),
        trial=new_change(solution),
        alone=np.full((instance.vehicle_count, items), np.nan),
        gaps=np.zeros(2 * FRIENDS + 1, GAP),
        queue=np.zeros(items, np.int64),
        keys=np.zeros(items),
    )


def new_change(solution: Solution) -> Change:
    """Room to describe one tour."""
    instance = solution.instance
    return Change(
        solution=solution,
        vehicle=instance.vehicles[0],
        parts=np.zeros(2 * instance.max_visits + 8, PART),
        draft=_new_tours(instance, solution.scratch, 1)[0],
    )


def _new_solution(instance: Instance) -> Solution:
    slots, items, scratch = instance.max_tours + 1, instance.item_count, _new_scratch(instance)
    tours = _new_tours(instance, scratch, slots)
    for index, tour in enumerate(tours):
        tour.index = tour.place = index
        tour.counted = -1
        tour.size, tour.priced = 2, True
        tour.visits["action"][:2] = instance.vehicles[0].start, instance.vehicles[0].end
    wanted = np.flatnonzero(instance.wanted)
    unserved_place = np.full(items, -1)
    unserved_place[wanted] = np.arange(len(wanted))
    return Solution(
        instance=instance,
        scratch=scratch,
        tours=tours,
        order=np.arange(slots),
        tour_limit=instance.max_tours,
        spare=[vehicle.count for vehicle in instance.vehicles],
        places=np.full(len(instance.actions), -1, np.int64).view(PLACE),
        forfeited=instance.penalties[instance.wanted & ~instance.required].sum(),
        missing=int((instance.wanted & instance.required).sum()),
        unserved=np.pad(wanted, (0, items - len(wanted))),
        unserved_count=len(wanted),
        unserved_place=unserved_place,
        touched=np.zeros(slots, np.int64),
        backups=_new_tours(instance, scratch, slots, backups=True),
        noted=np.zeros(items, np.int64),
        is_noted=np.zeros(items, bool),
    )


def _new_tours(
    instance: Instance, scratch: Scratch, count: int, backups: bool = False
) -> list[Tour]:
    visits, dimensions = instance.max_visits, instance.sizes.shape[1]
    arrays: dict[str, Any] = {
        "visits": np.zeros((count, visits), VISIT),
        "total": np.zeros((count, dimensions), np.int64),
    }
    if not backups:
        arrays |= {"holds": np.zeros((count, visits), HOLD), "sums": np.zeros((count, visits), SUM)}
        for name in ("load", "peak_so_far", "peak_to_come", "delivered"):
            arrays[name] = np.zeros((count, visits, dimensions), np.int64)
    shared = {"instance": instance, "scratch": scratch, "vehicle": instance.vehicles[0]}
    return [
        Tour(**shared, **{name: rows[k] for name, rows in arrays.items()}) for k in range(count)
    ]


def _new_scratch(instance: Instance) -> Scratch:
    networks = {vehicle.network for vehicle in instance.vehicles}
    scratch = Scratch(
        lines=np.full((len(SCHEDULES), len(instance.actions)), -1, LINE),
        stack=np.zeros(instance.max_visits, np.int64),
        seen=np.zeros(len(instance.actions), np.int64),
        bounds=np.zeros(instance.max_visits),
        delivery_bounds=np.zeros(instance.max_visits),
        later_bounds=np.zeros(instance.max_visits),
    )
    scratch.allocate(4096, max(network.most_points for network in networks) + 2)
    return scratch


def _new_record(instance: Instance) -> Record:
    slots = instance.max_tours + 1
    return Record(
        actions=np.zeros((slots, instance.max_visits), np.int32),
        sizes=np.zeros(slots, np.int64),
        vehicles=np.zeros(slots, np.int64),
        costs=np.zeros(slots),
        missing=instance.item_count + 1,
        stale=np.zeros(slots, np.int64),
        is_stale=np.zeros(slots, bool),
    )
