"""Cuts a tour at `now` into its past and the stops that are still ahead.

The past keeps the tour's times. Only what is going on at `now` can take longer than planned:
through a reported delay, or because the problem now gives that leg or service more time.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import inf

from tdvrp.day.past.cargo import Aboard, aboard_after, with_loading
from tdvrp.day.past.stops import at_home, at_time, last_visit, left_by, moment, standing
from tdvrp.day.past.timing import Timer
from tdvrp.day.places import Places
from tdvrp.model.plan import Stop
from tdvrp.model.status import VehicleStatus


@dataclass(frozen=True)
class Past:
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
class Cutter:
    """Cuts the tour of a vehicle with these `news`, which has `reached` that time of its plan.

    A stop that `is_certain` is past whatever its time.
    """

    timer: Timer
    is_certain: Callable[[Stop], bool]
    now: float
    reached: float
    news: VehicleStatus

    @property
    def places(self) -> Places:
        return self.timer.places

    def past(self, planned: Sequence[Stop]) -> Past | None:
        """Return the past of a tour, or None if it has not begun."""
        planned = with_loading(planned)
        if (home := self._next_wait(planned)) is None:
            return self._cut(planned)
        wait = planned[home]
        end = replace(wait, action="end", outcome=None, departure=wait.start, unpaid=None)
        if self.news.delay:
            end = replace(end, window=(wait.departure + self.news.delay, inf))
        past = self._cut([*planned[:home], end])
        if past and (past.last.action, past.last.outcome) == ("end", None):
            return replace(past, ahead=planned[home:-1])
        return past

    def _next_wait(self, planned: Sequence[Stop]) -> int | None:
        """The position of a wait at home that the vehicle has yet to end by going out again."""
        home = max((k for k, s in enumerate(planned) if s.outcome == "unloaded"), default=None)
        if home is None or planned[home].departure < self.reached:
            return None
        gone = any(map(self.is_certain, planned[home + 1 :]))
        return None if gone else home

    def _cut(self, planned: Sequence[Stop]) -> Past | None:
        count = self._count_begun(planned)
        past, ahead = list(planned[:count]), planned[count:]
        if not ahead:
            return self._finished(past)
        if not past:
            return None
        if self.news.broken or self.news.at is not None:
            return self._as_reported(past, ahead)
        return self._as_planned(past, ahead)

    def _count_begun(self, stops: Sequence[Stop]) -> int:
        """Return how many stops have begun, with the breaks and hold-ups that belong to those."""
        if len(stops) == 2 and stops[0].arrival == stops[1].arrival and not stops[1].outcome:
            return 0
        begun = [k for k, stop in enumerate(stops) if self.has_begun(stop)]
        count = begun[-1] + 1 if begun else 0
        while 0 < count < len(stops) and (
            stops[count].during == "service"
            or (stops[count].action, stops[count].location)
            == ("position", stops[count - 1].location)
        ):
            count += 1
        return count

    def has_begun(self, stop: Stop) -> bool:
        """Whether the stop is past, or going on."""
        if stop.outcome is not None or self.is_certain(stop):
            return True
        if stop.action == "position":
            return stop.arrival <= self.reached
        return (stop.arrival if stop.action == "start" else stop.start) < self.reached

    def _finished(self, past: list[Stop]) -> Past:
        if self.news.broken and past[-1].outcome != "broken":
            home = at_home(past[-1], -inf)
            broken = replace(past[-1], outcome="broken", km=home.km and 0.0, path=())
            return Past([*past[:-1], home, broken])
        if self.news.free_at is not None:
            return Past([*past[:-1], replace(past[-1], window=(self.news.free_at, inf))])
        return Past(past)

    def _as_reported(self, past: list[Stop], ahead: Sequence[Stop]) -> Past:
        """Return the past of a vehicle that is at its reported place, or else at its last stop."""
        here = next((s.location for s in reversed(past) if s.location in self.places), None)
        location = here if self.news.at is None else self.places.id_of(self.news.at)
        if location == last_visit(past).location and not self.news.broken:
            while past[-1].during == "driving":
                past.pop()
            return Past(self._staying(past, last_visit(past)), ahead[:-1])
        past = left_by(past, self.now)
        arrival = max(self.now, *(stop.departure for stop in past))
        position = replace(
            standing(past, location, arrival, max(arrival, self._free)),
            km=self.timer.km(last_visit(past), location),
            parked_at=self.places.point_of(location),
        )
        if self.news.broken:
            return Past(
                [*past, replace(at_time(position, arrival), action="end", outcome="broken")]
            )
        return Past([*past, position], ahead[:-1])

    def _as_planned(self, past: list[Stop], ahead: Sequence[Stop]) -> Past:
        """Return the past of a vehicle that is at its last stop, or on its way to the next."""
        last = last_visit(past)
        if past[-1].during != "driving" and last.departure >= self.reached:
            if last.location in self.places:
                return Past(self._staying(past, last), ahead[:-1])
        # A cancelled order may have taken its place along. The vehicle then drives on as planned.
        known = (k for k, s in enumerate(ahead) if not s.during and s.location in self.places)
        count = next(known, len(ahead) - 1)
        target, passed = ahead[count], ahead[:count]
        rests = [replace(stop, load=past[-1].load) for stop in passed if stop.during == "driving"]
        arrival = target.arrival
        if arrival >= self.reached:
            arrival = max(
                arrival + self.news.delay, self._arrival([*past, *rests], target), self._free
            )
        free = max(arrival, self.reached + self.news.delay, self._free)
        if is_held := target.action == "position":
            free = max(free, target.departure + self.news.delay)
        if len(ahead) == 1 and free == arrival == target.arrival:  # on its way home, and on time
            return Past([*past, target])
        km = target.km if target.km is None else sum(s.km or 0.0 for s in ahead[: count + 1])
        position = standing(past, target.location, arrival, free)
        position = replace(position, km=km, path=target.path, parked_at=target.parked_at)
        if target.location not in self.places:
            return Past([*past, *rests, replace(position, action="end", load=target.load)])
        return Past([*past, *rests, position], ahead[count + is_held : -1], committed=True)

    def _staying(self, past: list[Stop], last: Stop) -> list[Stop]:
        """Return the stops with the end of the last: at `free_at`, or after its whole service."""
        if self.news.free_at is not None:
            past = left_by(past, self._free)
            leaves, free = last_visit(past).departure, self._free
        else:
            rests = sum(s.departure - s.start for s in past if s.during and s.start >= last.start)
            service = 0.0 if self.is_certain(last) else self.timer.service(last.action, last.item)
            leaves = self._later(last.departure, last.start + service + rests)
            past = [replace(stop, departure=leaves) if stop is last else stop for stop in past]
            free = last.departure + self.news.delay
        return [*past, standing(past, last.location, leaves, max(leaves, free, self.now))]

    @property
    def _free(self) -> float:
        return max(self.now, -inf if self.news.free_at is None else self.news.free_at)

    def _arrival(self, past: Sequence[Stop], target: Stop) -> float:
        """Return when the leg that is being driven ends, under the traffic that is known now."""
        last = last_visit(past)
        time, share = last.departure, 0.0
        for rest in [*(s for s in past if s.during == "driving" and s.start >= time), None]:
            drive = self.timer.drive(last.location, target.location, time) or 0.0
            until = 1.0 if rest is None else rest.into or share
            time += (until - share) * drive + (rest.departure - rest.start if rest else 0.0)
            share = until
        return self._later(target.arrival, time)

    def _later(self, planned: float, now_expected: float) -> float:
        """Return the later of two times, unless they differ only by rounding."""
        margin = moment(self.timer.driver.problem.hour)
        return now_expected if now_expected > planned + margin else planned
