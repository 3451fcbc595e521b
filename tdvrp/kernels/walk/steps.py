"""One search's state, and the frame of each of its steps: `proceed`, make changes, `conclude`."""

import math
from collections.abc import Sequence
from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from tdvrp.kernels.compiler.addresses import call_at
from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.compiler.struct import (
    Floats,
    FloatTable,
    IndexTable,
    Ints,
    Struct,
    from_dtype,
    records,
)
from tdvrp.kernels.instance import REQUIRED
from tdvrp.kernels.plan_rules.gate import offender
from tdvrp.kernels.plan_rules.one_of import is_excused
from tdvrp.kernels.plan_rules.priority import close_tally, compare_levels, tally
from tdvrp.kernels.random import Random, uniform
from tdvrp.kernels.shared.retaking import retake
from tdvrp.kernels.shared.step_log import StepLog, post, receive
from tdvrp.kernels.shared.turns import announce, await_past
from tdvrp.kernels.solution.changes import Change
from tdvrp.kernels.solution.journal import Solution, commit, has_docks, left_out, undo
from tdvrp.kernels.solution.settling import replan_touched, settle
from tdvrp.kernels.tour.state import Tour
from tdvrp.kernels.walk.criteria import Step
from tdvrp.kernels.walk.incumbent import Incumbent, copy_solution, note_touched
from tdvrp.kernels.walk.offers import Shortlist

GAP = records(tour="i4", gap="i4", bound="f8")

STEP_TICKS = 8_000_000
"""A step gives up once it has taken this many ticks, which is up to a tenth of a second."""


class Walk(Struct):
    """What every operator is given."""

    solution: Solution
    best: Incumbent
    random: Random
    log: StepLog  # open while other searches share this walk
    changes: Sequence[Change]  # for an operator to describe its move in
    friends: IndexTable  # [action, k]: the nearest actions of wanted items, the nearest first
    actions: Ints  # all actions of wanted items
    focus: int  # the action around which the last steps worked
    locality: float  # the chance that the next does too
    urgency: float  # the chance that it begins at an unserved item instead, under `pressure`
    scale: float  # the unit of temperatures: a leg to a near friend, for each stop of an item
    doubt: float  # in money, about how far estimates can be off; 0 where they are exact

    # A step is accepted if it costs less than `threshold`, which is set when it begins.
    criterion: int  # the address of a function like those in `criteria`
    step: Step  # what that function is told
    outside: float  # where the walk has a part of a plan, what the other parts cost
    known_best: float = math.inf  # the best cost that other walks have found for the whole plan
    temperature: float
    threshold: float
    penalties: Floats  # what leaving an item out counts in that
    pressure: float  # how much a required item's penalty grows with each step that it stays out
    pressed_level: int  # only items of at least this priority feel the pressure

    # Work, in iterations. A step that removes and reinserts items counts one.
    work: float
    until: float  # a batch of steps ends at this work,
    last_tick: int = 2**62  # or once `scratch.ticks` has reached this
    ticks_per_iteration: float  # other steps are charged by their ticks
    ticks_before: int
    calls: int
    improvements: int
    gain: float
    accepted: int  # steps, and new best solutions, since the search began
    records: int

    # Between two steps, the function at the address `watcher` is called once `work` is at `alarm`.
    watcher: int
    alarm: float = math.inf
    watches_best: bool  # a new best solution sets the alarm off too

    # For insertion.
    shortlist: Shortlist
    trial: Change
    alone: FloatTable  # [vehicle, item]: the cost of a tour for that item alone; NaN until known
    reach: int  # the places beside this many friends are tried before all others
    thorough: float  # the chance that those friends' whole tours are tried even so
    gaps: Annotated[NDArray[np.void], from_dtype(GAP)[::1]]
    scans: int
    queue: Ints  # the items that wait to be inserted
    queue_count: int
    keys: Floats

    stiffness: float = 1.0  # long tours of pairs may be this many times hotter than others
    lasts_alone: FloatTable  # the durations of `alone`, if `limits_hours`
    spare_tour: Tour  # where there are links, a copy from which a tour is restored within a step


@inlined
def is_batch_over(walk: Walk) -> bool:
    """Whether it is time to return to Python, which looks at the clock."""
    return walk.solution.scratch.ticks >= walk.last_tick


@inlined
def is_overlong(walk: Walk) -> bool:
    """Whether the step must give up."""
    return walk.solution.scratch.ticks - walk.ticks_before > STEP_TICKS


@inlined
def proceed(walk: Walk) -> bool:
    """Begin a step, unless this batch's work is done."""
    if walk.log.is_open and walk.calls > 0:
        catch_up(walk)
    if walk.work >= walk.alarm:
        call_at(walk.watcher, walk)
    if walk.work >= walk.until or (is_batch_over(walk) and walk.calls > 0):
        return False
    walk.threshold = _ask_criterion(walk)
    walk.ticks_before = walk.solution.scratch.ticks
    walk.queue_count = 0
    walk.calls += 1
    if walk.log.is_open:
        announce(walk.log.turns, walk.ticks_before + walk.log.turns.stride)
    return True


@linked
def _ask_criterion(walk: Walk) -> float:
    solution, best, step = walk.solution, walk.best, walk.step
    weight = solution.instance.tour_weight
    step.current = solution.cost + solution.forfeited - weight * solution.used + walk.outside
    step.best = step.current
    if best.missing == solution.missing and (weight == 0.0 or best.tours == solution.used):
        step.best = min(best.cost - weight * best.tours + walk.outside, walk.known_best)
    step.temperature, step.random = walk.temperature, uniform(walk.random)
    threshold = call_at(walk.criterion, step)
    step.number += 1
    return threshold


@linked
def catch_up(walk: Walk) -> None:
    """Take the steps that others have posted, and then one that clashed. That counts as work."""
    solution, log, ticks = walk.solution, walk.log, walk.solution.scratch.ticks
    log.is_open &= await_past(log.turns, ticks, int(log.turns.lag * walk.ticks_per_iteration))
    while receive(log, solution):
        _keep(walk)
    if log.clashed.tour_count > 0 and retake(log.clashed, walk.trial):
        posts, clashes = log.posts, log.clashes
        is_taken = conclude(walk)
        log.posts, log.clashes = posts, clashes - is_taken
    undo(solution)
    walk.work += (solution.scratch.ticks - ticks) / walk.ticks_per_iteration


@inlined
def charge(walk: Walk) -> None:
    """Count the step's work by `scratch.ticks`, to which an operator adds that of its loops."""
    ticks = walk.solution.scratch.ticks - walk.ticks_before
    walk.work += max(ticks, 20) / walk.ticks_per_iteration


@inlined
def worth(walk: Walk, item: int, greed: float) -> float:
    """The most that serving an item may cost: `greed` times its penalty, unless it is required."""
    if walk.solution.instance.required[item] or greed == math.inf:
        return math.inf
    return greed * walk.penalties[item]


@linked
def forgone(walk: Walk) -> float:
    """Return by how much the penalties of unserved items have grown since the commit."""
    return forgone_at_best(walk, walk.queue_count)


@linked
def forgone_at_best(walk: Walk, pending: int) -> float:
    """What `forgone` would be if the queue from the place `pending` on were served as well."""
    solution, total = walk.solution, 0.0
    for k in range(solution.noted_count):
        total += _weigh(walk, solution.noted[k], left_out(solution, solution.noted[k]))
    for k in range(pending, walk.queue_count):
        total += _weigh(walk, walk.queue[k], -1)
    return total + REQUIRED * close_tally(solution)


@inlined
def _weigh(walk: Walk, item: int, change: int) -> float:
    """Items whose penalty is `REQUIRED` are counted apart, or they would swallow the others."""
    if walk.penalties[item] < REQUIRED:
        return change * walk.penalties[item]
    tally(walk.solution, item, change)
    return 0.0


@linked
def conclude(walk: Walk) -> bool:
    """End a step: keep its changes if their exact cost is below the threshold, or undo them."""
    solution = walk.solution
    if solution.touched_count > 0:
        growth = settle(solution) + forgone(walk)
        if has_docks(solution):
            solution.bookings.allowance = walk.threshold - growth
            growth += call_at(solution.bookings.book, walk)
        if growth < walk.threshold and _keeps_groups(solution):
            replan_touched(solution)
            if not walk.log.is_open or post(walk.log, solution):
                if growth < -1e-11 * solution.cost:
                    walk.improvements += 1
                    walk.gain -= growth if growth > -0.5 * REQUIRED else 0.0
                walk.accepted += 1
                _keep(walk)
                return True
    undo(solution)
    return False


@inlined
def _keeps_groups(solution: Solution) -> bool:
    return not solution.instance.plan_rules.has_groups or offender(solution) < 0


@linked
def accept(walk: Walk) -> None:
    """Commit settled changes that break no group, and record the solution if it is the best."""
    replan_touched(walk.solution)
    _keep(walk)


@linked
def _keep(walk: Walk) -> None:
    solution, best = walk.solution, walk.best
    note_touched(best, solution)
    commit(solution)
    cost = solution.cost + solution.forfeited
    more_out = compare_levels(solution.missing_by_level, best.missing_by_level)
    better = more_out < 0 if more_out != 0 else cost < best.cost - 1e-12 * best.cost
    if better or best.missing > solution.instance.item_count:
        record(walk)


@linked
def record(walk: Walk) -> None:
    """Make the committed solution the best one, and tell who watches."""
    solution, best = walk.solution, walk.best
    if has_docks(solution):
        call_at(solution.bookings.save, walk)
    copy_solution(best, solution)
    walk.records += 1
    if walk.watches_best:
        walk.alarm = -math.inf


@inlined
def press(walk: Walk) -> None:
    """Raise the penalties of the required items that are out, so that hard ones go in first."""
    solution, instance = walk.solution, walk.solution.instance
    rules = instance.plan_rules
    for k in range(solution.unserved_count if walk.pressure > 0.0 else 0):
        item = solution.unserved[k]
        if instance.required[item] and rules.level[item] >= walk.pressed_level:
            if not (rules.has_groups and is_excused(solution, item)):
                walk.penalties[item] += walk.pressure
