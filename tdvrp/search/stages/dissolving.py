"""The branch that dissolves tours (paper, section 4.3).

A tour's items become unserved, and no tour may open in its place. Each pays a penalty that grows
while it stays out, so that the hard ones come to push out easier ones (after Curtois et al., and
Christiaens and Vanden Berghe). The same pressure brings in items that construction left out.

Where required items differ in priority, the pressure works on one level at a time, from the highest
at which an item is out. Items above that level stay in, and those below it give way. If that
does not soon succeed, those below are set aside altogether.
"""

from math import inf

import numpy as np
from numpy.typing import NDArray

from tdvrp.kernels.grouping import ALL_OR_NONE, ONE_OF, VISITS
from tdvrp.kernels.insertion.new_tours import cost_alone, open_tour
from tdvrp.kernels.instance import REQUIRED, Instance
from tdvrp.kernels.repair.completion import Backlog, insert_step_by_step
from tdvrp.kernels.walk.steps import Walk
from tdvrp.search.config.options import Dissolving
from tdvrp.search.stages.timekeeper import BATCH_TICKS
from tdvrp.search.state.amounts import has_a_share_that_fits, has_parts
from tdvrp.search.state.candidate import (
    accept_what_groups_allow,
    best_of,
    empty,
    load,
    unserved_by_precedence,
)
from tdvrp.search.state.scales import fewest_tours

_WORTHWHILE = 0.2  # the share of fixed costs in a plan from which a tour less is worth a search
_QUICK = 0.03  # of a run
_GIVING_WAY = 0.1  # the penalty of an item of lower priority, as a share


def is_promising(walk: Walk) -> bool:
    """Whether required items are out that may fit, or a tour less may be possible and pay."""
    return not serves_what_fits(walk) or has_tour_to_spare(walk)


def serves_what_fits(walk: Walk) -> bool:
    """Return whether the only required items out are those that no vehicle can serve."""
    return not walk.solution.missing or walk.solution.missing <= _hopeless(walk).sum()


def _hopeless(walk: Walk) -> NDArray[np.int64]:
    """Count, by level of priority, the missing items that no vehicle can serve alone."""
    solution, instance = walk.solution, walk.solution.instance
    rules = instance.plan_rules
    free = [each for each in instance.vehicles if not len(each.prefix)]
    hopeless = (solution.unserved_place >= 0) & instance.required & bool(free)
    for item in np.flatnonzero(hopeless).tolist():
        hopeless[item] = all(cost_alone(walk, vehicle, item) == inf for vehicle in free)
    for kind, members in zip(rules.kinds, np.split(rules.members, rules.offsets[1:]), strict=False):
        if kind == ONE_OF:
            hopeless[members] = hopeless[members[instance.wanted[members]]].all()
        elif kind in (ALL_OR_NONE, VISITS):
            hopeless[members] = hopeless[members].any()
    if has_parts(instance):
        hopeless &= ~has_a_share_that_fits(solution)
    hopeless &= rules.counts & instance.wanted & instance.required
    return np.bincount(rules.level[hopeless], minlength=rules.levels)


def has_tour_to_spare(walk: Walk) -> bool:
    """Return whether fixed costs matter, and loads and services allow a tour less."""
    solution, instance = walk.solution, walk.solution.instance
    fixed = sum(
        each.fixed_cost * (each.count - solution.spare[each.index]) for each in instance.vehicles
    )
    return fixed > _WORTHWHILE * solution.cost and solution.used > fewest_tours(instance)


def has_time_to_spare(walk: Walk) -> bool:
    """Return whether a tour less could do all the work, if each did as much as the fullest."""
    solution = walk.solution
    works = [solution.tours[k].work for k in solution.order[: solution.used]]
    return sum(works) <= (len(works) - 1) * max(works, default=0.0)


def dissolve(walk: Walk, most: int) -> int:
    """Empty the smallest tours, let none open in their place, and return how many they were.

    They are at least one, unless all have locked stops, and at most half of those that seem spare.
    """
    solution = walk.solution
    driven = (solution.tours[k] for k in solution.order[: solution.used])
    free = sorted((tour for tour in driven if not len(tour.vehicle.prefix)), key=lambda t: t.size)
    if not free:
        return 0
    surplus = len(free) - sum(tour.size for tour in free) / free[len(free) * 3 // 4].size
    count = max(min(most, int(surplus / 2), solution.used - fewest_tours(solution.instance)), 1)
    for tour in free[:count]:
        empty(walk, tour.index)
    accept_what_groups_allow(walk)
    solution.tour_limit = solution.used
    return count


def press(walk: Walk, options: Dissolving, level: int | None = None) -> None:
    """Let required items stay out at a penalty that grows, and with a `level` only those of it."""
    instance = walk.solution.instance
    walk.pressure, walk.urgency = options.pressure * walk.scale, options.urgency
    dearest = instance.penalties[~instance.required].max(initial=0.0)
    penalty = options.penalty * walk.scale + dearest
    wages = _wages_of_services(instance) if instance.plan_rules.has_groups else 0.0
    walk.penalties[:] = np.where(instance.required, penalty + wages, instance.penalties)
    walk.pressed_level = level or 0
    if level is not None:
        levels = instance.plan_rules.level
        walk.penalties[instance.required & (levels > level)] = REQUIRED
        walk.penalties[instance.required & (levels < level)] *= _GIVING_WAY


def _wages_of_services(instance: Instance) -> NDArray[np.float64]:
    """Return what leaving each item out saves at once. A group that leaves is slow to return."""
    rate = max(vehicle.time_rate for vehicle in instance.vehicles)
    return np.array(rate * instance.actions["service"][: instance.item_count])


def lift_pressure(walk: Walk) -> None:
    """Give all items their own penalties again."""
    walk.pressure, walk.pressed_level = 0.0, 0
    walk.penalties[:] = walk.solution.instance.penalties


class Branch:
    """Keeps a walk under pressure until `close`. A `brief` one dissolves only while it is easy."""

    def __init__(self, walk: Walk, options: Dissolving, brief: bool = False) -> None:
        self.walk, self.options, self.is_brief = walk, options, brief
        self.hopeless = _hopeless(walk)
        self.level, self.has_set_aside = self._open_level(), False
        self.last_change: float | None = None
        self.stride = 0  # how many tours to dissolve at once; it doubles while that is easy
        press(walk, options, self.level)

    def goes_on(self, used: float) -> bool:
        """Dissolve tours if all items are in. `used` is the share of the budget that is gone."""
        solution = self.walk.solution
        if self.last_change is None:
            self.last_change = used
        if self.level != (level := self._open_level()):
            self.level, self.last_change = level, used
            self._take_back()
            press(self.walk, self.options, self.level)
        waited = used - self.last_change
        if self.level and waited > _QUICK:
            self._set_aside(self.level)
        if solution.missing <= self.hopeless.sum():
            self.last_change, self.stride = used, 2 * self.stride if waited < _QUICK else 0
            is_ripe = not self.is_brief or has_time_to_spare(self.walk)
            return is_ripe and has_tour_to_spare(self.walk) and self._dissolve()
        if waited > _QUICK and solution.tour_limit < self.walk.best.tours - 1:  # too many at once
            solution.tour_limit = (solution.tour_limit + self.walk.best.tours) // 2
            self.last_change, self.stride = used, 0
        if solution.used < solution.tour_limit < self.walk.best.tours:
            self._reopen()
        has_served_all = self.walk.best.missing <= self.hopeless.sum()
        is_hard = self.is_brief and has_served_all and used - self.last_change > _QUICK
        return waited < self.options.patience and not is_hard

    def close(self) -> None:
        """Lift the pressure, and go back to the best solution."""
        walk = self.walk
        lift_pressure(walk)
        walk.solution.tour_limit = walk.solution.instance.max_tours
        load(walk, best_of(walk).tours)
        self._take_back()

    def _dissolve(self) -> bool:
        self.stride = dissolve(self.walk, self.stride)
        press(self.walk, self.options, self.level)
        return self.stride > 0

    def _reopen(self) -> None:
        """Open the tours that the limit allows, for the hardest items. No step could afford one."""
        walk, solution = self.walk, self.walk.solution
        out = solution.unserved[: solution.unserved_count]
        out = out[solution.instance.required[out]]
        for item in out[np.argsort(-walk.penalties[out], kind="stable")].tolist():
            any(open_tour(walk, vehicle, item) for vehicle in solution.instance.vehicles)
        accept_what_groups_allow(walk)

    def _open_level(self) -> int | None:
        """Return the highest priority at which the best plan lacks an item that may fit."""
        if len(self.hopeless) == 1:
            return None
        levels = np.flatnonzero(self.walk.best.missing_by_level > self.hopeless)
        return int(levels[-1]) if len(levels) else None

    def _set_aside(self, level: int) -> None:
        """Keep the items below a level out for now. Groups stay: their priorities may differ."""
        rules = self.walk.solution.instance.plan_rules
        self.walk.penalties[(rules.level < level) & (rules.group < 0)] = 0.0
        self.has_set_aside = True

    def _take_back(self) -> None:
        """Insert what was set aside in the order of priority, as far as one long batch gets."""
        walk, solution = self.walk, self.walk.solution
        if self.has_set_aside:
            walk.penalties[:], self.has_set_aside = solution.instance.penalties, False
            walk.last_tick = solution.scratch.ticks + 4 * BATCH_TICKS
            insert_step_by_step(walk, Backlog(items=unserved_by_precedence(solution)))
