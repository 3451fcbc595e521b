"""The outline of a problem that is too large to be packed whole."""

from math import inf

import numpy as np

from tdvrp.checker.rules.register import obstacle
from tdvrp.decomposition.outline import UNLIMITED, Indices, Outline, points_by_times
from tdvrp.model.links.resolved import stop_links
from tdvrp.model.links.sets import binding_sets, linked_sets
from tdvrp.model.problem import ANYWHERE, Item, Problem
from tdvrp.model.rules.groups import members
from tdvrp.model.shares.cutting import with_share
from tdvrp.model.shares.names import SHARES
from tdvrp.model.shares.terms import may_split, terms_of
from tdvrp.model.travel.computed import ComputedTable
from tdvrp.model.travel.matrices import Floats, Travel
from tdvrp.model.week.days import days_of
from tdvrp.model.week.drivers import limited_drivers

ON_MAPS = 10.0
"""About how many times as long a part takes to set up on a map as on coordinates."""


class ProblemOutline(Outline):
    """It also has the `problem`, its locations' `points`, and each item's `places` and `services`.

    A tour lists its actions: `i` for the first or only one of item `i`, `count + i` for the
    delivery of an item that also has a pickup, and `2 * count` for a reload.

    An `all_or_none` group is loose unless it has a locked stop: see `Narrowing`. Of a `one_of`
    group the first item counts, with its penalty and its priority.
    """

    def __init__(self, problem: Problem) -> None:
        items, vehicles = problem.items, problem.vehicles
        self.problem, self.points = problem, _points(problem)
        ends = np.array([(item.pickup, item.delivery) for item in items], float)
        self.places: Indices = np.where(np.isnan(ends), ends[:, ::-1], ends).astype(np.int64)
        self.services = np.array(
            [each.service("pickup") + each.service("delivery") for each in items]
        )
        locks = {name: k for k, each in enumerate(vehicles) for _, name in each.first_stops}
        homes = np.array([v.final if v.start == ANYWHERE else v.start for v in vehicles])
        super().__init__(
            stops=np.isfinite(ends).sum(axis=1),
            positions=self.points[self.places].mean(axis=1),
            penalties=np.array([inf if each.penalty is None else each.penalty for each in items]),
            priorities=np.array([item.priority for item in items]),
            group=np.full(len(items), -1),
            loose=np.zeros(len(items), bool),
            alternative=np.zeros(len(items), bool),
            counts=np.ones(len(items), bool),
            locked_to=np.array([locks.get(item.id, -1) for item in items]),
            fleet=np.array([UNLIMITED if v.count is None else v.count for v in vehicles]),
            homes=np.where((homes == ANYWHERE)[:, None], np.nan, self.points[homes]),
            drivers=np.full(len(vehicles), -1),
            carriers=_Carriers(problem),
            link_set=np.full(len(items), -1),
            loose_links=np.zeros(len(items), bool),
        )
        for types in limited_drivers(vehicles).values():
            self.drivers[types] = types[0]
        self._note_groups()
        self._note_links()

    def _note_links(self) -> None:
        """A set is `whole` if it is served all or none. A loose one needs only its times."""
        self.whole = np.zeros(self.count, bool)
        for items in binding_sets(self.problem):
            self.whole[items] = self.locked_to[items].max() < 0
        for number, items in enumerate(linked_sets(self.problem)):
            self.link_set[items] = number
        tied = self.alternative.copy()
        for link in stop_links(self.problem) if self.problem.days else ():
            tied[link.first.index] |= link.apart and link.max > 0
        self.loose_links = (self.link_set >= 0) & ~self.with_their_sets(tied)

    def _note_groups(self) -> None:
        for number, (name, items) in enumerate(members(self.problem).items()):
            self.group[items], kind = number, self.problem.groups[name]
            self.loose[items] = kind == "all_or_none" and self.locked_to[items].max() < 0
            if kind == "one_of":
                self.alternative[items], self.counts[items[1:]] = True, False
                for values in (self.penalties, self.required, self.priorities):
                    values[items] = values[items[0]]
            if kind == SHARES:
                self.alternative[items], self.counts[items[1:]] = True, False
                self.penalties[items] = self.penalties[items].sum()


class _Carriers:
    """Which vehicle types may carry an item. Items that are restricted alike share the answer."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._known: dict[object, Indices] = {}
        self._aboard = {name for v in problem.vehicles if v.so_far for name in v.so_far.aboard}
        limits = [(name, most) for each in problem.vehicles for name, most in each.capacity.items()]
        self._limits = sorted(set(limits))[:: 1 + len(set(limits)) // 64]

    def __call__(self, index: int) -> Indices:
        problem, item = self._problem, self._problem.items[index]
        if may_split(item):
            item = with_share(item, min((terms := terms_of(item)).least, terms.due) / terms.total)
        if (key := self._key(item)) not in self._known:
            able = [not obstacle(problem, vehicle, item) for vehicle in problem.vehicles]
            self._known[key] = np.flatnonzero(able)
        return self._known[key]

    def _key(self, item: Item) -> object:
        lists = [
            None if each is None else tuple(each)
            for each in (item.vehicles, item.stock_at, days_of(item))
        ]
        too_large = [item.size.get(name, 0) > most for name, most in self._limits]
        aboard = item.id in self._aboard and item.id
        return *lists, *too_large, tuple(item.needs), item.pickup is None, aboard


def _points(problem: Problem) -> Floats:
    """The locations' own points, or else some that follow from their times."""
    travel = problem.travel.source.floor if problem.travel.source else problem.travel
    if isinstance(travel.times, ComputedTable):
        return travel.times.points
    return points_by_times(lambda origin: _times_from(travel, origin))


def _times_from(travel: Travel, origin: int) -> Floats:
    """Typical times to all locations."""
    if travel.times is not None:
        return np.asarray(travel.times[origin])
    assert travel.offsets is not None and travel.points is not None
    ends = travel.offsets[origin * travel.size : (origin + 1) * travel.size + 1]
    first = travel.points.take(ends[:-1], axis=0, mode="clip")
    return np.where(np.diff(ends) > 0, first[:, 1] - first[:, 0], inf)
