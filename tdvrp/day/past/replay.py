"""Takes one vehicle from its planned tour, through the reports on it, to its past at `now`.

The reports on items come first (`visits.py`). Then each one on the vehicle itself cuts the tour at
its time (`cutting.py`), and the vehicle drives on from there. A report wins over what was only
assumed, also by an earlier plan, and is outdated by any later one that says where the vehicle was.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from math import inf

from tdvrp.day.past import positions
from tdvrp.day.past.cutting import Cutter, Past
from tdvrp.day.past.stops import moment, task_of
from tdvrp.day.past.timing import Call, calls_of
from tdvrp.day.past.visits import Visits
from tdvrp.model.events import Event
from tdvrp.model.status import VehicleStatus
from tdvrp.model.wording import clock, listing


class Replay:
    """The tour's `stops` as reported, its `past`, and the `news` that still hold at `now`.

    `far` says why a location is out of reach. `notes` end sentences about the vehicle.
    """

    def __init__(self, visits: Visits, far: Mapping[str, str], paths: positions.Paths) -> None:
        self._visits, self._timer, self._far = visits, visits.timer, far
        self._problem, self._now = visits.timer.driver.problem, visits.now
        self._paths = paths
        self.stops = visits.revised()
        self.notes: list[str] = []
        self.news, self._reached = VehicleStatus(), inf
        certain = [stop for stop in self.stops if visits.is_certain(stop)]
        ends = (stop.departure for stop in certain)
        self._floor = min(max([*ends, *visits.reports.seen, -inf]), self._now)
        for time, events in groupby(self._current(), key=lambda event: event.time):
            self._take_in(time, list(events))
        reached = min(self._reached, self._reached_by(self._now, self.news.delay))
        self.past = self._cut(self._now, reached, self.news)

    def _current(self) -> list[Event]:
        """Return the new events that nothing outdates. A breakdown holds until the day ends."""
        if self.stops[-1].outcome == "broken":
            return []
        return [
            event if event.time >= self._floor else Event(self._floor, broken=True)
            for event in self._visits.reports.news
            if event.time >= self._floor or event.broken
        ]

    def _take_in(self, time: float, events: Sequence[Event]) -> None:
        said = {k: v for e in events for k, v in vars(e).items() if v is not None}
        delay = max(said.get("delay", 0.0) - self._lag(time), 0.0)
        news = replace(
            self.news, delay=delay or self.news.delay, broken=any(e.broken for e in events)
        )
        news = replace(news, free_at=said.get("free_at", news.free_at))
        if "at" in said and not said["untimed"] and not news.broken:
            self._leave_early(said["at"], time)
        reached = min(self._reached, self._reached_by(time, news.delay))
        if "at" in said:
            news, reached = self._at(said["at"], time, news, reached)
        self.news, self._reached = news, reached
        if time < self._now:
            self._drive_on(time)

    def _drive_on(self, time: float) -> None:
        """Write the news into the tour. What concerns a departure after `now` stays news."""
        news, past = self.news, self._cut(time, self._reached, self.news)
        calls = calls_of(self.stops)
        if past is None and news.broken:
            return
        if past is None or (past.last.action, past.last.outcome) == ("end", None):
            self._set_out(calls, past)
            return
        self.stops, self.news, self._reached = past.stops, VehicleStatus(), inf
        if past.last.action != "end":
            left = {(task_of(stop), stop.start) for stop in past.ahead}
            ahead = [call for call in calls if (task_of(call.stop), call.stop.start) in left]
            ahead = [call._replace(on_the_way=()) for call in ahead[:1]] + ahead[1:]
            self.stops = self._timer.followed(past.stops, [*ahead, calls[-1]])
        self._floor = max(self._floor, min(time, past.last.departure))

    def _set_out(self, calls: Sequence[Call], past: Past | None) -> None:
        """Put off the departure of a vehicle that is at home."""
        waits = [k for k, call in enumerate(calls) if call.stop.outcome == "unloaded"]
        if past is not None and not past.ahead:
            self.news, self._reached = replace(self.news, delay=0.0, at=None), inf
            return
        turn = 0 if past is None else waits[-1]
        stop, news = calls[turn].stop, self.news
        planned = stop.arrival if past is None else stop.departure
        leaves = max(planned + news.delay, -inf if news.free_at is None else news.free_at)
        if leaves >= self._now:
            return
        shift = leaves - planned
        if past is None:
            stop = replace(stop, arrival=leaves, start=stop.start + shift)
        else:
            stop = replace(stop, unpaid=leaves - stop.start or None)
        before = [each for call in calls[:turn] for each in call.stops]
        held = calls[turn]._replace(stop=replace(stop, departure=stop.departure + shift))
        self.stops = self._timer.followed([*before, *held.stops], calls[turn + 1 :])
        self.news, self._reached = VehicleStatus(), inf

    def _leave_early(self, at: str | tuple[float, float], time: float) -> None:
        """Let a vehicle have set out that is seen on its first leg shortly before it was to."""
        start, *others = (stop for stop in self.stops if not stop.during)
        location = positions.located(self._timer.places, [start, *others], 1, at)
        is_soon = 0 <= start.arrival - time <= positions.EARLY_HOURS * self._problem.hour
        if not is_soon or len(others) < 2 or location == start.location or location in self._far:
            return
        drive = self._timer.drive(start.location, location, time)
        if drive and positions.is_on_the_way(self._timer, start, others[0], location):
            early = start.departure - (time - drive)
            times = {key: getattr(start, key) - early for key in ("arrival", "start", "departure")}
            self.stops = [replace(start, **times), *self.stops[1:]]

    def _at(
        self, at: str | tuple[float, float], time: float, news: VehicleStatus, reached: float
    ) -> tuple[VehicleStatus, float]:
        """Return the news with this position, and the time of the plan that it allows."""
        visits, places = [stop for stop in self.stops if not stop.during], self._timer.places
        cutter = Cutter(self._timer, self._visits.is_certain, time, reached, news)
        begun = max((k + 1 for k, stop in enumerate(visits) if cutter.has_begun(stop)), default=0)
        location = positions.located(places, visits, begun, at)
        why = self._far.get(location)
        if why is None and not positions.is_plausible(self._timer, visits[0], location, time):
            why = "the vehicle cannot have got there"
        if why is not None and not (news.broken and location in self._far):
            self.notes.append(f"its position at {self._clock(time)} is passed over: {why}")
            return news, reached
        sure = [k for k, s in enumerate(visits) if s.start < self._floor or s.outcome]
        sure += [k for k, stop in enumerate(visits) if self._visits.is_certain(stop)]
        turns = range(min(max(sure, default=0), begun - 1), begun)
        if begun and why is None and visits[begun - 1].location is not None:
            made = positions.count_by_paths(self._paths, visits, turns, at)
            made = made or positions.count_made(self._timer, visits, turns, location, time)
            if made < begun:
                location = positions.located(places, visits, made, at)
                reached = visits[made].start - moment(self._problem.hour)
            if undone := list(dict.fromkeys(s.item for s in visits[made:begun] if s.item)):
                self.notes.append(
                    f"by its position at {self._clock(time)}, it has not yet served "
                    f"{listing(undone)}. If it has, report that as done"
                )
        return replace(news, at=location), reached

    def _lag(self, time: float) -> float:
        """Return how far the reports so far have put the next stop behind the plan."""
        planned = {task_of(stop): stop.start for stop in self._visits.planned if stop.item}
        ahead = (s for s in self.stops if s.start >= time and task_of(s) in planned)
        return max(next((stop.start - planned[task_of(stop)] for stop in ahead), 0.0), 0.0)

    def _reached_by(self, time: float, delay: float) -> float:
        """Return the time of the plan that the vehicle is assumed to have reached."""
        reached = max(time - delay, self._floor)
        if self._visits.log.assume == "planned":
            return reached
        certain = [k for k, stop in enumerate(self.stops) if self._visits.is_certain(stop)]
        unreported = (s.start for s in self.stops[max(certain, default=0) + 1 :] if s.item)
        return min(reached, next(unreported, inf))

    def _cut(self, time: float, reached: float, news: VehicleStatus) -> Past | None:
        return Cutter(self._timer, self._visits.is_certain, time, reached, news).past(self.stops)

    def _clock(self, time: float) -> str:
        return clock(self._problem, time)
