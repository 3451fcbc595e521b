"""Turns a problem's times into what the local clocks show, and back.

A problem's times are real ones: they count the time that has passed since time 0, so that an hour
of driving is an hour also in the night in which the clocks change. A *wall* time is what the clocks
show, counted from 00:00 of the first day: 30 hours stand for 06:00 on the second day. The two
differ only beyond a change of the clocks.
"""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from typing import Protocol, Self
from zoneinfo import ZoneInfo


class _Dated(Protocol):
    @property
    def date(self) -> datetime | None: ...
    @property
    def timezone(self) -> str | None: ...
    @property
    def hour(self) -> float: ...


def zone_called(name: str) -> ZoneInfo:
    """Return the zone with a name such as `Europe/Berlin`. Raises ValueError if there is none."""
    try:
        return ZoneInfo(name)
    except (KeyError, OSError, TypeError, ValueError):
        raise ValueError(f"{name!r:.60} is not a time zone such as Europe/Berlin or UTC") from None


@dataclass(frozen=True)
class LocalTime:
    """The clocks of a problem whose time 0 is `date`, and in which `hour` units make an hour.

    `zone` is the named zone, or else the offset of `date`. If it is None, the offset is unknown and
    the clocks never change. All times are finite, and in the problem's unit.
    """

    date: datetime | None = None
    zone: tzinfo | None = None
    hour: float = 3600.0

    @classmethod
    def of(cls, problem: _Dated) -> Self:
        """Return the clocks of this problem."""
        zone = zone_called(problem.timezone) if problem.timezone else None
        return cls(problem.date, zone or getattr(problem.date, "tzinfo", None), problem.hour)

    def moment(self, time: float) -> datetime:
        """Return the local date and time, with its offset if that is known. Needs a `date`."""
        moment = self.origin + timedelta(hours=time / self.hour)
        return moment.astimezone(self.zone) if self.zone else moment

    def time(self, moment: datetime) -> float:
        """Return the time of a moment, which is local unless it has an offset. Needs a `date`.

        A local time that occurs twice means its first occurrence, and one that the clocks skip
        means the instant at which they do.
        """
        if self.zone is None:
            moment = moment.replace(tzinfo=None)
        elif moment.tzinfo is None:
            moment = self._first_showing(moment)
        return (moment - self.origin).total_seconds() * (self.hour / 3600)

    def wall(self, time: float) -> float:
        """Return what the clocks show at this time."""
        if not self._may_change:
            return time
        gained = _offset(self.moment(time)) - _offset(self.origin)
        return time + gained.total_seconds() * (self.hour / 3600)

    def real(self, wall: float) -> float:
        """Return the first time at which the clocks show `wall` or more."""
        if not self._may_change:
            return wall
        shown = self.origin.replace(tzinfo=None) + timedelta(hours=wall / self.hour)
        gained = shown - self._first_showing(shown).astimezone(UTC).replace(tzinfo=None)
        return wall - (gained - _offset(self.origin)).total_seconds() * (self.hour / 3600)

    def changes_within(self, start: float, end: float) -> bool:
        """Return whether wall times differ from real ones anywhere between these two times."""
        return any(self.wall(time) != time for time in (start, (start + end) / 2, end))

    @property
    def _may_change(self) -> bool:
        return not (self.date is None or self.zone is None or isinstance(self.zone, timezone))

    @property
    def origin(self) -> datetime:
        """Time 0, with a fixed offset if that is known. Needs a `date`."""
        assert self.date is not None
        if self.zone is None:
            return self.date
        date = self.date if self.date.tzinfo else self.date.replace(tzinfo=self.zone)
        return date.replace(tzinfo=timezone(_offset(date)))

    def _first_showing(self, shown: datetime) -> datetime:
        old, new = (shown.replace(tzinfo=self.zone, fold=fold) for fold in (0, 1))
        if _offset(new) <= _offset(old):
            return old
        # The clocks skip this time. They jump between its readings under the two offsets.
        before, after = (each.astimezone(UTC).replace(microsecond=0) for each in (new, old))
        while (seconds := (after - before).total_seconds()) > 1:
            middle = before + timedelta(seconds=seconds // 2)
            jumped = _offset(middle.astimezone(self.zone)) == _offset(new)
            before, after = (before, middle) if jumped else (middle, after)
        return after


def _offset(moment: datetime) -> timedelta:
    return moment.utcoffset() or timedelta()
