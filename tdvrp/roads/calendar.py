"""The days on which a plan drives, as the clocks beside the roads show them.

Prepared roads repeat every 24 hours of a plan's own time. So each quarter of an hour of that day
stands for one local moment on each day that the shifts touch, and the worst of those counts.
"""

from dataclasses import dataclass, field
from datetime import UTC, date, datetime, timedelta, timezone, tzinfo
from math import ceil, floor

import numpy as np
from numpy.typing import NDArray

from tdvrp.model.local_time import LocalTime
from tdvrp.roads.geometry import Indices, Point
from tdvrp.roads.network.arrays import DAY, Span

QUARTERS = 96
QUARTER = DAY / QUARTERS

Moments = NDArray[np.datetime64]


@dataclass(frozen=True)
class Calendar:
    """A plan's clocks and the `span` of its shifts.

    A plan without a date is for any day from Monday to Friday, in the year from `today` on.
    """

    local: LocalTime = field(default_factory=LocalTime)
    span: Span = (0.0, DAY)
    today: date = field(default_factory=date.today)

    @property
    def is_dated(self) -> bool:
        """Whether the plan is for known days."""
        return self.local.date is not None

    @property
    def key(self) -> object:
        """What tells this calendar from those with other moments."""
        return (self.local, self.span) if self.is_dated else self.today

    def moments(self, place: Point) -> Moments:
        """Return when each quarter begins at a place, by [day, quarter].

        Where a day's quarter lies outside the span, that of another day stands in for it.
        """
        if not self.is_dated:
            days = np.datetime64(self.today) + np.arange(364)
            return days[np.is_busday(days), None] + np.arange(QUARTERS) * np.timedelta64(15, "m")
        start, end = self.span
        first = floor(start / DAY)
        times = np.arange(first * DAY, max(ceil(end / DAY), first + 1) * DAY, QUARTER)
        shown = [self.local.moment(time) for time in times.tolist()]
        if isinstance(self.local.zone, timezone):  # an offset need not be that of the place
            zone = zone_at(place)
            shown = [moment.astimezone(zone) for moment in shown]
        moments = np.array([each.replace(tzinfo=None) for each in shown], "M8[m]")
        moments = moments.reshape(-1, QUARTERS)
        inside = ((times + QUARTER > start) & (times < end)).reshape(moments.shape)
        return np.where(inside, moments, moments[inside.argmax(axis=0), np.arange(QUARTERS)])


def clock_shifts(moments: Moments) -> Indices:
    """Return the seconds by which the local clocks are ahead of the plan's time of day."""
    shown = (moments - moments.astype("M8[D]")) // np.timedelta64(1, "s")
    shifts: Indices = (shown - int(QUARTER) * np.arange(QUARTERS)) % int(DAY)
    return np.unique(shifts, axis=0)


def zone_at(place: Point) -> tzinfo:
    """Return the time zone in which a (lat, lon) lies."""
    from opening_hours import OpeningHours

    start = datetime(2025, 1, 1)
    always = OpeningHours("24/7", coords=place, auto_country=False)
    return next(iter(always.intervals(start, start + timedelta(days=1))))[0].tzinfo or UTC
