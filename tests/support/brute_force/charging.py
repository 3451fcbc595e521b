"""The brute force's tours for vehicles with batteries: each order of stops with each way to charge.

A tour charges at most `MOST` times, each time as little as it must or until it is full. So a plan
with more charges, or with an amount in between, can be cheaper than the one found here. As with
reloads, no station is used as a mere way round, at which nothing is charged.
"""

from collections.abc import Iterator
from itertools import pairwise, product
from math import inf

from tdvrp.checker.rules.battery import levels_of
from tdvrp.checker.timing.timeline import timeline
from tdvrp.model.plan import Route
from tdvrp.model.problem import Step
from tests.support.brute_force.optimum import Totals, Tours, _timed

MOST = 3


class ChargingTours(Tours):
    def _best(self, items: frozenset[int]) -> tuple[float, Route | None]:
        if self.driver.vehicle.battery is None:
            return super()._best(items)
        found: tuple[float, Route | None] = (inf, None)
        for bound, steps in self.sequences[items]:
            if bound >= found[0] - 1e-9:
                break
            for least, charged in sorted(self._with_stations(steps), key=lambda way: way[0]):
                for timed in self._with_amounts(charged) if least < found[0] - 1e-9 else ():
                    found = min(found, _timed(self.driver, self.index, timed), key=lambda f: f[0])
        return found

    def _with_stations(self, steps: list[Step]) -> Iterator[tuple[float, list[Step]]]:
        """Yield the ways to add charges that the range and the windows allow, with lower bounds."""
        vehicle, battery = self.driver.vehicle, self.driver.vehicle.battery
        full, charges = battery.km - battery.reserve_km, range(len(battery.charge_at))

        def extend(done, todo, here, left, now, totals, count):
            options = [Step("charge", k) for k in charges if count < MOST and left < full]
            for step in [*(todo[:1] or [None]), *options]:
                visit = step and self.driver.service(step)
                place = visit.place if visit else vehicle.final
                arrival, onward = self._drive(here, place, now, totals)
                rest = left - (onward.km - totals.km)
                if rest < -1e-6 or not self._within_limits(arrival, onward):
                    continue
                if visit is None:
                    yield self._least_cost(steps, arrival, onward), done
                elif step.action == "charge":
                    yield from extend([*done, step], todo, place, full, arrival, onward, count + 1)
                elif not visit.windows or arrival <= visit.windows[-1][1] + visit.item.max_late + 1:
                    onward = onward._replace(work=onward.work + visit.duration)
                    leaves = arrival + visit.duration
                    yield from extend([*done, step], todo[1:], place, rest, leaves, onward, count)

        totals = Totals(0.0, 0.0, 0.0, inf)
        ways = list(extend([], steps, vehicle.start, full, vehicle.shift[0], totals, 0))
        is_steady = all(len(v.leg.km.values) == 1 for v in self.driver.visits(steps))
        needs_none = is_steady and any(way == steps for _, way in ways)
        yield from (way for way in ways if way[1] == steps or not needs_none)

    def _with_amounts(self, steps: list[Step]) -> Iterator[list[Step]]:
        battery, hour = self.driver.vehicle.battery, self.problem.hour
        charges = [k for k, step in enumerate(steps) if step.action == "charge"]
        for fills in product([False, True][: 2 - battery.fill], repeat=max(len(charges) - 1, 0)):
            timed = list(steps)
            for k in (k for k, fill in zip(charges, fills, strict=False) if fill):
                line = timeline(
                    self.driver, self.driver.visits(timed), self.driver.vehicle.shift[0]
                )
                lack = battery.km - levels_of(line)[k + 1].range_km
                timed[k] = timed[k]._replace(lasts=max(lack, 0.0) / battery.km_per_hour * hour)
            if not any(map(_is_idle, pairwise(self.driver.visits(timed)))):
                yield timed


def _is_idle(visits) -> bool:
    charge, following = visits
    reloads = following.step.action == "reload" and following.place == charge.place
    return charge.step.action == "charge" and charge.duration == 0 and not reloads
