"""On which days an item with several visits could be served, as the plan stands."""

from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from copy import copy
from math import inf

from tdvrp.checker.unserved.trials import ItemTrials, Trial
from tdvrp.model.week.days import cheapest_days, days_of
from tdvrp.model.week.drivers import cost_of_drivers, driver_price, teams_of
from tdvrp.model.week.names import split_day
from tdvrp.model.wording import listing

BestTrial = Callable[[ItemTrials, int], Trial | str]


class VisitTrials:
    """Tries the visits with these indices on each day.

    A team is the whole fleet or one driver. It has vehicle types by day.
    """

    def __init__(self, trials: ItemTrials, indices: Sequence[int]) -> None:
        self._trials, fleet, problem = trials, trials.fleet, trials.problem
        self._visits = [problem.items[index] for index in indices]
        every = range(1, (problem.days or 0) + 1)
        self._days = [days_of(visit) or every for visit in self._visits]
        self._index_on = {d: k for k, days in zip(indices, self._days, strict=True) for d in days}
        self._teams: dict[str, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
        for kind in fleet.kinds:
            _, day = split_day(problem.vehicles[kind].id)
            if day in self._index_on and fleet.may_serve(kind, self._index_on[day]):
                for team in teams_of(self._visits[0], problem.vehicles[kind]):
                    self._teams[team][day].append(kind)

    @property
    def terms(self) -> str:
        """What the item asks for, such as "2 visits at least 3 days apart"."""
        item, gap = self._visits[0], self._visits[0].min_days_between or 1
        when = f" at least {gap} days apart" if gap > 1 else ""
        when = " on the days of one of its patterns" if item.patterns else when
        return f"{len(self._visits)} visits{when}{' by one vehicle' * (driver_price(item) == inf)}"

    def impossible(self) -> str | None:
        """Why no team can make all visits, whatever else the plan holds."""
        if any(self._choice(dict.fromkeys(team, 0.0)) for team in self._teams.values()):
            return None
        days = sorted({day for team in self._teams.values() for day in team})
        if self._choice(dict.fromkeys(days, 0.0)):
            return f"Impossible: it needs {self.terms}, but none can serve it on enough days."
        return f"Impossible: it needs {self.terms}, but can be served only on {_listed(days)}."

    def cheapest(self, best: BestTrial) -> Trial | str:
        """What all visits add at least, or else a sentence on the days that have no room."""
        found, misses = [], []
        for driver, team in self._teams.items():
            if not self._choice(dict.fromkeys(team, 0.0)):
                continue
            tried = {d: best(self._only(kinds), self._index_on[d]) for d, kinds in team.items()}
            fits = {day: trial for day, trial in tried.items() if isinstance(trial, Trial)}
            if days := self._choice({day: trial.cost for day, trial in fits.items()}):
                chosen, where = [fits[day] for day in days], f"on {_listed(days)}"
                if fault := self._trials.fault_with(chosen):
                    misses.append((0, f"It needs {self.terms}, but with it {where}, {fault}."))
                else:
                    opens = any(trial.new_tour for trial in chosen)
                    found.append(Trial(self._cost(chosen), where, new_tour=opens))
                continue
            full = sorted(tried.keys() - fits.keys())
            nearest = f" with {driver}, who comes nearest," if driver else ""
            cause = (
                f"but{nearest} it does not fit on {_listed(full)}. Day {full[0]}: {tried[full[0]]}"
            )
            misses.append((len(full), f"It needs {self.terms}, {cause}"))
        ranked = self._trials.problem.tours_first
        return (
            min(found, key=lambda t: (ranked and t.new_tour, t.cost)) if found else min(misses)[1]
        )

    def _cost(self, trials: Sequence[Trial]) -> float:
        vehicles = (self._trials.problem.vehicles[t.route.vehicle] for t in trials if t.route)
        return sum(t.cost for t in trials) + cost_of_drivers(self._visits[0], vehicles)

    def _choice(self, costs: dict[int, float]) -> tuple[int, ...] | None:
        own = [{day: costs[day] for day in days if day in costs} for days in self._days]
        return cheapest_days(self._visits, own)

    def _only(self, kinds: Collection[int]) -> ItemTrials:
        """Return the trials with these vehicle types alone. They share the plan's budget."""
        gaps, narrowed = self._trials.gaps, copy(self._trials)
        narrowed.gaps = {kind: gaps[kind] for kind in kinds if kind in gaps}
        narrowed.spare = [kind for kind in self._trials.spare if kind in kinds]
        return narrowed


def _listed(days: Sequence[int]) -> str:
    return (
        f"{'the days' if days[1:] else 'day'} {listing(map(str, days), 31)}" if days else "no day"
    )
