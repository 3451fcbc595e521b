"""Allocate what one search writes to. Pages that no tour reaches are never touched."""

import numpy as np

from tdvrp.kernels.compiler.addresses import address_of
from tdvrp.kernels.compiler.struct import FloatTable
from tdvrp.kernels.grouping import Calendar, Timesheet
from tdvrp.kernels.instance import PICKUP, Instance
from tdvrp.kernels.random import Random
from tdvrp.kernels.shared.step_log import StepLog
from tdvrp.kernels.sharing import Cuts
from tdvrp.kernels.solution.changes import PART, Change
from tdvrp.kernels.solution.journal import PLACE, Solution
from tdvrp.kernels.updates.allocation import new_scratch, new_tours
from tdvrp.kernels.walk.criteria import Step, annealing
from tdvrp.kernels.walk.incumbent import Incumbent
from tdvrp.kernels.walk.offers import OFFER, Shortlist
from tdvrp.kernels.walk.steps import GAP, Walk
from tdvrp.search.state.amounts import crowding, has_parts, new_cuts, with_own_amounts
from tdvrp.search.state.huge_pages import small_pages
from tdvrp.search.state.pins import new_pins, set_pins, with_own_windows

FRIENDS = 64
_WIDEST_SHORTLIST = 16
_CHANGES = 8
_WHOLE_WEEK, _DAY_NOISE = 0.7, 0.1  # see `Calendar`
_SMALL_WEEK = 600  # visits; in a larger one, more and smaller steps gain more


@small_pages()
def new_walk(instance: Instance, seed: int) -> Walk:
    """A walk at the empty solution. Its friends are still to be found."""
    solution, items = _new_solution(instance), instance.item_count
    instance, friends = solution.instance, FRIENDS * crowding(instance)
    alone = solution.cuts.alone if has_parts(instance) else _unknown_costs(instance)
    random = Random(state=int(np.random.default_rng(abs(seed)).integers(2**63)) ^ (seed < 0))
    wanted = np.flatnonzero(instance.wanted)
    actions = np.concatenate([wanted, items + wanted[instance.actions["kind"][wanted] == PICKUP]])
    if instance.plan_rules.week.day_count:
        solution.calendar = _new_calendar(instance)
    offers = np.zeros(_WIDEST_SHORTLIST, OFFER)
    return Walk(
        solution=solution,
        best=_new_incumbent(instance),
        random=random,
        log=StepLog(),
        criterion=address_of(annealing),
        step=Step(),
        changes=[new_change(solution) for _ in range(_CHANGES)],
        actions=actions,
        friends=np.zeros((2 * items, max(min(friends, len(actions) - 1), 0)), np.int32),
        penalties=instance.penalties.copy(),
        ticks_per_iteration=1500.0,
        shortlist=Shortlist(offers=offers, draft=np.zeros(1, OFFER), width=1, random=random),
        trial=new_change(solution),
        alone=alone,
        gaps=np.zeros(2 * friends + 1, GAP),
        queue=np.zeros(items, np.int64),
        keys=np.zeros(items),
        lasts_alone=np.zeros((len(instance.plan_rules.hours.limit), items)),
        spare_tour=new_tours(instance, solution.scratch, 1, backups=True)[0],
    )


@small_pages()
def new_trial(instance: Instance) -> Change:
    """Return room to price one tour, without the rest of a walk."""
    return new_change(_new_solution(instance))


def new_change(solution: Solution) -> Change:
    """Room to describe one tour."""
    instance = solution.instance
    return Change(
        solution=solution,
        vehicle=instance.vehicles[0],
        parts=np.zeros(2 * instance.max_visits + 8, PART),
        draft=new_tours(instance, solution.scratch, 1)[0],
    )


def _unknown_costs(instance: Instance) -> FloatTable:
    return np.full((instance.vehicle_count, instance.item_count), np.nan)


def _new_solution(instance: Instance) -> Solution:
    instance = with_own_amounts(instance) if has_parts(instance) else instance
    instance = with_own_windows(instance) if instance.links.count else instance
    slots, items, scratch = instance.max_tours + 1, instance.item_count, new_scratch(instance)
    if any(vehicle.has_battery for vehicle in instance.vehicles):
        from tdvrp.kernels.charging.allocation import add_charger

        add_charger(instance, scratch)
    tours = new_tours(instance, scratch, slots)
    for index, tour in enumerate(tours):
        tour.index = tour.place = index
        tour.counted = -1
        tour.size, tour.priced = 2, True
        tour.visits["action"][:2] = instance.vehicles[0].start, instance.vehicles[0].end
    wanted = np.flatnonzero(instance.wanted)
    unserved_place = np.full(items, -1)
    unserved_place[wanted] = np.arange(len(wanted))
    rules = instance.plan_rules
    solution = Solution(
        instance=instance,
        scratch=scratch,
        tours=tours,
        order=np.arange(slots),
        tour_limit=instance.max_tours,
        spare=[vehicle.count for vehicle in instance.vehicles],
        places=np.full(len(instance.actions), -1, np.int64).view(PLACE),
        missing_by_level=np.zeros(rules.levels, np.int64),
        unserved=np.pad(wanted, (0, items - len(wanted))),
        unserved_count=len(wanted),
        unserved_place=unserved_place,
        touched=np.zeros(slots, np.int64),
        backups=new_tours(instance, scratch, slots, backups=True),
        noted=np.zeros(items, np.int64),
        is_noted=np.zeros(items, bool),
        tally=np.zeros(rules.levels, np.int64),
        group_marks=np.zeros(len(rules.kinds), np.int64),
        cuts=new_cuts(instance, _unknown_costs(instance))
        if has_parts(instance)
        else Cuts(amounts=[]),
    )
    if len(rules.hours.limit):
        solution.timesheet = _new_timesheet(instance)
    if instance.links.count:
        solution.pins = new_pins(instance)
        set_pins(solution, ())
    if len(rules.docks.count):
        from tdvrp.search.state.bookings import new_bookings

        solution.bookings = new_bookings(instance)
    count_unserved(solution)
    return solution


def count_unserved(solution: Solution) -> None:
    """Work out what is missing and forfeited in a solution that serves nothing."""
    instance, rules = solution.instance, solution.instance.plan_rules
    items = solution.unserved[: solution.unserved_count]
    if has_parts(instance):
        solution.unserved_place[items], items = -1, items[~rules.splits.is_spare[items]]
        solution.unserved[: len(items)], solution.unserved_count = items, len(items)
        solution.unserved_place[items] = np.arange(len(items))
    items = items[rules.counts[items]]
    required = instance.required[items]
    solution.missing = int(required.sum())
    solution.missing_by_level[:] = np.bincount(rules.level[items[required]], minlength=rules.levels)
    solution.forfeited = instance.penalties[items[~required]].sum()


def _new_calendar(instance: Instance) -> Calendar:
    from tdvrp.kernels.week.drivers import pay_drivers, price_drivers
    from tdvrp.kernels.week.gate import misplaced_visit
    from tdvrp.kernels.week.insertion import insert_visits

    days, types = instance.plan_rules.week.day_count, instance.vehicle_count
    return Calendar(
        judge=address_of(misplaced_visit),
        insert=address_of(insert_visits),
        price_drivers=address_of(price_drivers),
        pay_drivers=address_of(pay_drivers),
        whole=_WHOLE_WEEK * min(_SMALL_WEEK / instance.item_count, 1.0) ** 1.3,
        noise=_DAY_NOISE,
        open=np.zeros(days, np.int64),
        chosen=np.zeros(days, np.int64),
        costs=np.zeros(days),
        best_tour=np.zeros(days, np.int64),
        totals=np.zeros((days, days)),
        tour_of=np.zeros(types, np.int64),
        is_near=np.zeros(types, bool),
        paid=np.zeros(len(instance.plan_rules.kinds)),
        best_driver=np.zeros(days, np.int64),
        other_costs=np.zeros(days),
    )


def _new_timesheet(instance: Instance) -> Timesheet:
    from tdvrp.kernels.week.hours import overworked, share_hours

    return Timesheet(
        judge=address_of(overworked),
        share=address_of(share_hours),
        spent=np.zeros(instance.vehicle_count),
        holder=np.zeros(instance.vehicle_count, np.int64),
        type_of=np.zeros(instance.max_tours + 1, np.int64),
    )


def _new_incumbent(instance: Instance) -> Incumbent:
    slots = instance.max_tours + 1
    return Incumbent(
        actions=np.zeros((slots, instance.max_visits), np.int32),
        sizes=np.zeros(slots, np.int64),
        vehicles=np.zeros(slots, np.int64),
        costs=np.zeros(slots),
        missing=instance.item_count + 1,
        missing_by_level=np.zeros(instance.plan_rules.levels, np.int64),
        stale=np.zeros(slots, np.int64),
        is_stale=np.zeros(slots, bool),
        amounts=instance.plan_rules.splits.amounts.copy(),
        pins=np.zeros(len(instance.actions) if instance.links.count else 0),
    )
