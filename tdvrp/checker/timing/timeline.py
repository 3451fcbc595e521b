"""The times of a route's visits from a given start. The rules then judge these times."""

from collections.abc import Sequence
from math import inf, isfinite
from typing import NamedTuple, TypeVar

from tdvrp.checker.timing.visits import Driver, Visit, interrupted
from tdvrp.model.problem import Window
from tdvrp.model.rules.breaks import openings
from tdvrp.model.travel.matrices import Floats

Times = TypeVar("Times", float, Floats)


class Timing(NamedTuple):
    """The times of one visit, the window that it uses, and what its leg took."""

    arrival: float
    start: float
    departure: float
    window: Window | None = None
    km: float = 0.0
    toll: float = 0.0
    driving: float = 0.0


class Timeline(NamedTuple):
    """A vehicle's visits from start to end, and a timing for each."""

    driver: Driver
    visits: Sequence[Visit]
    timings: list[Timing]

    @property
    def start(self) -> float:
        """When the tour begins."""
        return self.timings[0].arrival

    @property
    def end(self) -> float:
        """When the tour ends."""
        return self.timings[-1].departure

    def rows(self) -> "zip[tuple[Visit, Timing]]":
        """Each visit with its timing."""
        return zip(self.visits, self.timings, strict=True)


def timeline(driver: Driver, visits: Sequence[Visit], start: float) -> Timeline:
    """Carry out `visits`. A late service still takes place, and a missing road takes no time."""
    tolerance = driver.problem.tolerance
    driver.effort += len(visits)
    ready = max(start, visits[0].release)
    now = ready + visits[0].duration
    timings = [Timing(start, ready, now)]
    for position in range(1, len(visits)):
        visit = visits[position]
        curve, km, toll, parking = visit.leg
        reached = curve.at(now, tolerance) if curve.xs else now
        served = serve(visit, reached + parking, tolerance)[:4]
        timings.append(
            Timing(*served, km.at(now, tolerance), toll.at(now, tolerance), reached - now)
        )
        now = timings[-1].departure
        if visit.rest is None and visits[position - 1].rest is not None:
            _time_interruptions(visits, timings, tolerance)
    for position, visit in enumerate(visits if driver.stretches else ()):
        if visit.step.moved and visit.rest:
            timings[position] = timings[position]._replace(window=(start, start + visit.rest.after))
    return Timeline(driver, visits, timings)


def _time_interruptions(visits: Sequence[Visit], timings: list[Timing], tolerance: float) -> None:
    """Set the times of the breaks within the service that was timed last."""
    position = len(timings) - 2
    while (rest := visits[position].rest) and interrupted(visits[position].step) == "service":
        start = timings[-1].start + visits[position].offset
        windows = () if rest.repeats else openings(rest)
        window = serve(visits[position]._replace(windows=windows), start, tolerance).window
        leg = timings[position][4:]
        timings[position] = Timing(start, start, start + rest.duration, window, *leg)
        position -= 1


def serve(visit: Visit, arrival: float, tolerance: float) -> Timing:
    """Start as early as possible: in the first window that is still open, or else at once."""
    ready = max(arrival, visit.release)
    if not visit.windows:
        return Timing(arrival, ready, ready + visit.duration)
    opens, closes = visit.windows[-1]
    for k in range(len(visit.windows) - 1):
        ousted = _ousted(visit, k) - tolerance
        if ready <= visit.windows[k][1] + grace(visit) + tolerance and ready < ousted:
            opens, closes = visit.windows[k]
            break
    start = max(ready, opens)
    departure = start + visit.duration
    if tolerance == 0 and opens < start < closes and isfinite(closes - opens):
        departure = interpolated((opens, closes), start, visit.duration)
    return Timing(arrival, start, departure, (opens, closes))


def last_starts(visit: Visit) -> list[float]:
    """For each window of the visit, the time until which it is used."""
    return [
        min(closes + grace(visit), _ousted(visit, k)) for k, (_, closes) in enumerate(visit.windows)
    ]


def _ousted(visit: Visit, k: int) -> float:
    """Return when window k may no longer be used late: by the minute, once the next one opens."""
    by_the_minute = visit.item is not None and visit.item.late_per_minute
    return visit.windows[k + 1][0] if by_the_minute and k + 1 < len(visit.windows) else inf


def interpolated(window: Window, start: Times, duration: float) -> Times:
    """Return `start + duration`, rounded as in MAMUT-routing's checker. It is for tolerance 0.

    The last bit can decide on which side of a step the next departure falls.
    """
    opens, closes = window
    first, last = opens + duration, closes + duration
    return first + (start - opens) / (closes - opens) * (last - first)


def grace(visit: Visit) -> float:
    """How long after a window's close the visit may still start."""
    return visit.item.max_late if visit.item else 0.0
