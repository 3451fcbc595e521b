"""Cuts a planned tour at `now` into the record of what has happened and the stops still ahead.

The record keeps the plan's times. Only what is going on at `now` can take longer than planned:
through a reported delay, or because the problem now gives that leg or service more time.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import inf

from tdvrp.checker.timing.visits import Driver
from tdvrp.day.past.cargo import (
    Aboard,
    aboard_after,
    exchanged,
    returns_after,
    reweighed,
    with_loading,
)
from tdvrp.day.past.stops import at_home, at_time, last_visit, left_by, moment, standing
from tdvrp.day.places import Places
from tdvrp.model.plan import Stop
from tdvrp.model.problem import Item, Step
from tdvrp.model.status import Status, VehicleStatus


@dataclass(frozen=True)
class Record:
    """A tour's past `stops`, and the planned stops `ahead`.

    The last stop is the tour's end, or a position: the place and time from which the vehicle can be
    planned again. It is `committed` if that is because it is heading for the first stop ahead.
    After an end, the stops ahead are a further outing, which begins with the wait at home.
    """

    stops: Sequence[Stop]
    ahead: Sequence[Stop] = ()
    committed: bool = False

    @property
    def last(self) -> Stop:
        return self.stops[-1]

    @cached_property
    def aboard(self) -> Aboard:
        return aboard_after(self.stops)[-1]


@dataclass(frozen=True)
class Recorder:
    """Makes the records of one vehicle, whose own part of the `status` is `news`."""

    driver: Driver
    places: Places
    items: Mapping[str, Item]
    status: Status
    news: VehicleStatus

    @cached_property
    def now(self) -> float:
        return -inf if self.status.now is None else self.status.now

    @cached_property
    def reached(self) -> float:
        """The time of the plan that the vehicle has reached. An earlier record is never undone."""
        recorded = self.status.plan.now if self.status.plan else None
        return max(self.now - self.news.delay, -inf if recorded is None else recorded)

    def record(self, planned: Sequence[Stop]) -> Record | None:
        """The record of a tour, or None if it has not begun."""
        planned = with_loading(planned)
        if (home := self._next_wait(planned)) is None:
            return self._cut(planned)
        wait = planned[home]
        end = replace(wait, action="end", outcome=None, departure=wait.start, unpaid=None)
        if self.news.delay:
            end = replace(end, window=(wait.departure + self.news.delay, inf))
        record = self._cut([*planned[:home], end])
        if record and (record.last.action, record.last.outcome) == ("end", None):
            return replace(record, ahead=planned[home:-1])
        return record

    def _next_wait(self, planned: Sequence[Stop]) -> int | None:
        """The position of a wait at home that the vehicle has yet to end by going out again."""
        home = max((k for k, s in enumerate(planned) if s.outcome == "unloaded"), default=None)
        if home is None or planned[home].departure < self.reached:
            return None
        reported = {*self.status.done, *self.status.failed}
        gone = any(stop.outcome or stop.item in reported for stop in planned[home + 1 :])
        return None if gone else home

    def _cut(self, planned: Sequence[Stop]) -> Record | None:
        count = self._count_begun(planned)
        past, ahead = self._with_failures(planned[:count], planned[count:]), planned[count:]
        if not ahead:
            return self._finished(past)
        early = self._early(past, ahead)
        if not past and not early:
            return None
        if not past:
            past = [at_time(ahead[0], min(self.now, ahead[0].arrival))]
        if early:
            past = self._with_early(left_by(past, self.now), early)
        refused = {s.item for s in past if s.outcome == "failed"}
        ahead = [s for s in ahead if s.action != "start" and not any(s is e for e in early)]
        ahead = [s for s in ahead if s.item is None or s.item not in refused]
        if self.news.broken or self.news.at is not None or early:
            return self._as_reported(past, ahead)
        return self._as_planned(past, ahead)

    def _count_begun(self, stops: Sequence[Stop]) -> int:
        """A stop takes the breaks in its service along, and any hold-up that follows it."""
        if len(stops) == 2 and stops[0].arrival == stops[1].arrival and not stops[1].outcome:
            return 0
        begun = [k for k, stop in enumerate(stops) if self._has_begun(stop)]
        count = begun[-1] + 1 if begun else 0
        while 0 < count < len(stops) and (
            stops[count].during == "service"
            or (stops[count].action, stops[count].location)
            == ("position", stops[count - 1].location)
        ):
            count += 1
        return count

    def _has_begun(self, stop: Stop) -> bool:
        if stop.outcome is not None:
            return True
        if stop.action == "position":
            return stop.arrival <= self.reached
        return (stop.arrival if stop.action == "start" else stop.start) < self.reached

    def _with_failures(self, past: Sequence[Stop], ahead: Sequence[Stop]) -> list[Stop]:
        """Of a failed item, the latest visit is the one that was in vain."""
        latest = {stop.item: k for k, stop in enumerate(past) if stop.item in self.status.failed}
        if not latest or (not ahead and past[-1].outcome == "broken" and self._handed_on(past)):
            return list(past)
        marked = [
            replace(stop, outcome="failed") if latest.get(stop.item) == k else stop
            for k, stop in enumerate(past)
        ]
        cargo = zip(marked, aboard_after(past), aboard_after(marked), strict=True)
        loads = (reweighed(stop.load, old, new, self.items) for stop, old, new in cargo)
        returns = returns_after(past, self.items), returns_after(marked, self.items)
        weighed = zip(marked, map(exchanged, loads, *returns), strict=True)
        return [replace(stop, load=load) for stop, load in weighed]

    def _handed_on(self, past: Sequence[Stop]) -> bool:
        return not aboard_after(past)[-1].keys().isdisjoint(self.status.failed)

    def _early(self, past: Sequence[Stop], ahead: Sequence[Stop]) -> list[Stop]:
        """The stops ahead that are reported as made, and all up to a reload that they needed."""
        visited, chosen = {stop.item for stop in past}, []
        for position, stop in enumerate(ahead):
            if stop.item in self.status.done or (
                stop.item in self.status.failed and stop.item not in visited
            ):
                chosen.append(position)
                visited.add(stop.item)
        names = {ahead[k].item for k in chosen} - {s.item for s in ahead if s.action == "pickup"}
        names -= aboard_after(past)[-1].keys() if past else set()
        loadings = [k for k, stop in enumerate(ahead) if not names.isdisjoint(stop.loaded)]
        needed = range(max(loadings, default=-1) + 1)
        work = ("pickup", "delivery", "reload")
        return [ahead[k] for k in sorted({*chosen, *needed}) if ahead[k].action in work]

    def _with_early(self, past: list[Stop], early: Sequence[Stop]) -> list[Stop]:
        """Their real times are unknown, so they stand at `now`."""
        for stop in early:
            failed = stop.item in self.status.failed
            slack = stop.window and stop.window[1] - self.now
            made = replace(at_time(stop, self.now), slack=slack, path=())
            made = replace(made, km=self._km(past, stop.location))
            past = [*past, replace(made, outcome="failed" if failed else "early")]
            before, after = aboard_after(past)[-2:]
            load = reweighed(past[-2].load, before, after, self.items)
            load = exchanged(load, *returns_after(past, self.items)[-2:])
            past[-1] = replace(past[-1], load=load)
        return past

    def _finished(self, past: list[Stop]) -> Record:
        if self.news.broken and past[-1].outcome != "broken":
            home = at_home(past[-1], -inf)
            broken = replace(past[-1], outcome="broken", km=home.km and 0.0, path=())
            return Record([*past[:-1], home, broken])
        if self.news.free_at is not None:
            return Record([*past[:-1], replace(past[-1], window=(self.news.free_at, inf))])
        return Record(past)

    def _as_reported(self, past: list[Stop], ahead: Sequence[Stop]) -> Record:
        """The vehicle is where the status says, or else at the last stop that it has made."""
        here = next((s.location for s in reversed(past) if s.location in self.places), None)
        location = here if self.news.at is None else self.places.id_of(self.news.at)
        stays = location == last_visit(past).location and not self.news.broken
        if not stays or self.news.free_at is not None:
            past = left_by(past, self._free if stays else self.now)
        arrival = max(self.now, *(stop.departure for stop in past))
        position = replace(
            standing(past, location, arrival, max(arrival, self._free)),
            km=self._km(past, location),
            parked_at=self.places.point_of(location),
        )
        if self.news.broken:
            return Record(
                [*past, replace(at_time(position, arrival), action="end", outcome="broken")]
            )
        if location is None:
            return self._as_planned(past, ahead)
        return Record([*past, position], ahead[:-1])

    def _as_planned(self, past: list[Stop], ahead: Sequence[Stop]) -> Record:
        """The vehicle is at the stop that it has begun last, or on its way to the next."""
        last = last_visit(past)
        if past[-1].during != "driving" and last.departure >= self.reached:
            if last.location in self.places:
                return Record(self._staying(past, last), ahead[:-1])
        # A cancelled order may have taken its place along. The vehicle then drives on as planned.
        known = (k for k, s in enumerate(ahead) if not s.during and s.location in self.places)
        count = next(known, len(ahead) - 1)
        target, passed = ahead[count], ahead[:count]
        rests = [replace(stop, load=past[-1].load) for stop in passed if stop.during == "driving"]
        arrival = target.arrival
        if arrival >= self.reached:
            arrival = max(arrival + self.news.delay, self._arrival(past, target), self._free)
        free = max(arrival, self.reached + self.news.delay, self._free)
        if len(ahead) == 1 and free == arrival == target.arrival:  # on its way home, and on time
            return Record([*past, target])
        km = target.km if target.km is None else sum(s.km or 0.0 for s in ahead[: count + 1])
        position = standing(past, target.location, arrival, free)
        position = replace(position, km=km, path=target.path, parked_at=target.parked_at)
        if target.location not in self.places:
            return Record([*past, *rests, replace(position, action="end", load=target.load)])
        return Record([*past, *rests, position], ahead[count:-1], committed=True)

    def _staying(self, past: list[Stop], last: Stop) -> list[Stop]:
        """The stop that is going on ends at `free_at`, or as planned if it takes no longer now."""
        if self.news.free_at is not None:
            past = left_by(past, self._free)
            leaves, free = last_visit(past).departure, self._free
        else:
            rests = sum(s.departure - s.start for s in past if s.during and s.start >= last.start)
            leaves = self._later(last.departure, last.start + self._service(last) + rests)
            past = [replace(stop, departure=leaves) if stop is last else stop for stop in past]
            free = last.departure + self.news.delay
        return [*past, standing(past, last.location, leaves, max(leaves, free, self.now))]

    @property
    def _free(self) -> float:
        return max(self.now, -inf if self.news.free_at is None else self.news.free_at)

    def _service(self, stop: Stop) -> float:
        """How long the problem now says that a stop takes, or 0 if it does not say."""
        item = self.items.get(stop.item or "")
        if item is None or getattr(item, stop.action) is None or stop.outcome:
            return 0.0
        index = next(k for k, other in enumerate(self.driver.problem.items) if other is item)
        return self.driver.service(Step(stop.action, index)).duration

    def _arrival(self, past: Sequence[Stop], target: Stop) -> float:
        """When the leg that is being driven ends, under the traffic as it is known now."""
        last = last_visit(past)
        if last.location not in self.places or target.location not in self.places:
            return target.arrival
        leg = self.driver.leg(self.places[last.location], self.places[target.location])
        arrival = leg.curve.at(last.departure, self.driver.problem.tolerance) + leg.parking
        return self._later(target.arrival, arrival) if arrival < inf else target.arrival

    def _later(self, planned: float, now_expected: float) -> float:
        """The later of two times, unless they differ only by rounding."""
        return (
            now_expected if now_expected > planned + moment(self.driver.problem.hour) else planned
        )

    def _km(self, past: Sequence[Stop], location: str | None) -> float | None:
        last = last_visit(past)
        if self.driver.travel.distances is None:
            return None
        if last.location not in self.places or location not in self.places:
            return 0.0
        leg = self.driver.leg(self.places[last.location], self.places[location])
        return leg.km.at(last.departure)
