"""Drive a route from a given start: its times, its costs and the limits that it passes."""

from collections.abc import Iterator, Sequence
from math import inf, isfinite
from typing import NamedTuple, TypeVar

from tdvrp.checker.timing.visits import Driver, Visit
from tdvrp.model.problem import Problem, Vehicle, Window
from tdvrp.model.travel.matrices import Floats
from tdvrp.model.wording import clock, place_id, rounded, span

Times = TypeVar("Times", float, Floats)
MISSED_BREAK = "without the break that is due"


class Timing(NamedTuple):
    """The times of one visit, the window that it uses and the length of its leg."""

    arrival: float
    start: float
    departure: float
    window: Window | None = None
    km: float = 0.0


class Schedule(NamedTuple):
    """A timing for each visit, costs by kind, and a clause for each broken rule of time or road."""

    timings: list[Timing]
    costs: dict[str, float]
    faults: list[str]

    @property
    def cost(self) -> float:
        """The sum of all kinds."""
        return sum(self.costs.values())


def drive(driver: Driver, visits: Sequence[Visit], start: float) -> Schedule:
    """Carry out `visits`. A late service still takes place, and a missing road takes no time."""
    problem, vehicle, tolerance = driver.problem, driver.vehicle, driver.problem.tolerance
    now = max(start, visits[0].release)
    timings = [Timing(start, now, now)]
    faults = list(_start_faults(problem, vehicle, start, visits[0].release))
    km = tolls = deadlines = 0.0
    for position in range(1, len(visits)):
        visit = visits[position]
        leg = visit.leg
        if not leg.curve.xs:
            ends = place_id(problem, visits[position - 1].place), place_id(problem, visit.place)
            faults.append("there is no road from {} to {}".format(*ends))
        arrival = (leg.curve.at(now, tolerance) if leg.curve.xs else now) + leg.parking
        timing = serve(visit, arrival, tolerance, leg.km.at(now, tolerance))
        km += timing.km
        tolls += leg.toll.at(now, tolerance)
        if timing.window is not None:
            closes = timing.window[1]
            deadlines += _deadline_cost(visit, timing.start, closes + tolerance)
            if timing.start > closes + grace(visit) + tolerance:
                faults.append(_late(problem, visit, timing.start, closes))
        timings.append(timing)
        now = timing.departure

    faults += span_faults(driver, visits, start, now, tolerance)
    if km > vehicle.max_km + tolerance:
        faults.append(f"it drives {rounded(km)} km, but max_km is {rounded(vehicle.max_km)}")
    costs = {"fixed": float(vehicle.fixed_cost), **time_costs(problem, vehicle, start, now)}
    costs |= {"distance": km * vehicle.cost_per_km, "tolls": tolls, "deadlines": deadlines}
    return Schedule(timings, costs, faults)


def serve(visit: Visit, arrival: float, tolerance: float, km: float = 0.0) -> Timing:
    """Start as early as possible: in the first window that is still open, or else at once."""
    ready = max(arrival, visit.release)
    if not visit.windows:
        return Timing(arrival, ready, ready + visit.duration, None, km)
    for opens, closes in visit.windows:  # noqa: B007
        if ready <= closes + grace(visit) + tolerance:
            break
    start = max(ready, opens)
    departure = start + visit.duration
    if tolerance == 0 and opens < start < closes and isfinite(closes - opens):
        departure = interpolated((opens, closes), start, visit.duration)
    return Timing(arrival, start, departure, (opens, closes), km)


def interpolated(window: Window, start: Times, duration: float) -> Times:
    """`start + duration`, rounded as in MAMUT-routing's checker, which holds for tolerance 0.

    The last bit can decide on which side of a step the next departure falls.
    """
    opens, closes = window
    first, last = opens + duration, closes + duration
    return first + (start - opens) / (closes - opens) * (last - first)


def grace(visit: Visit) -> float:
    """How long after a window's close the visit may still start."""
    return visit.item.max_late if visit.item else 0.0


def time_costs(problem: Problem, vehicle: Vehicle, start: float, end: float) -> dict[str, float]:
    """What the vehicle's time from `start` to `end` costs."""
    regular, overtime, wages = end - start, 0.0, 0.0
    if vehicle.overtime is not None and regular > vehicle.overtime.after:
        overtime = (regular - vehicle.overtime.after) * vehicle.overtime.cost_per_hour
        regular = vehicle.overtime.after
    until = inf
    for since, rate in reversed(vehicle.extra_per_hour):
        wages += rate * max(min(end, until) - max(start, since), 0.0)
        until = since
    return {
        "time": regular * (vehicle.cost_per_hour / problem.hour),
        "overtime": overtime / problem.hour,
        "wages": wages / problem.hour,
    }


def span_faults(
    driver: Driver, visits: Sequence[Visit], start: float, end: float, tolerance: float
) -> Iterator[str]:
    """The rules that a tour breaks by running from `start` to `end`."""
    problem, vehicle = driver.problem, driver.vehicle
    if end > vehicle.shift[1] + tolerance:
        yield (
            f"it ends at {clock(problem, end)}, {span(problem, end - vehicle.shift[1])} after its "
            f"shift ends at {clock(problem, vehicle.shift[1])}"
        )
    if end - start > vehicle.max_duration + tolerance:
        yield (
            f"it lasts {span(problem, end - start)}, but max_duration is "
            f"{span(problem, vehicle.max_duration)}"
        )
    for index, rest in enumerate(vehicle.breaks):
        opens, closes = rest.window
        overlaps = start < closes - tolerance and end > opens + tolerance
        due = overlaps and end - start > rest.after + tolerance
        if due and not any(visit.step[:2] == ("break", index) for visit in visits):
            yield (
                f"it runs from {clock(problem, start)} to {clock(problem, end)} {MISSED_BREAK} "
                f"between {clock(problem, opens)} and {clock(problem, closes)}"
            )


def _start_faults(problem: Problem, vehicle: Vehicle, start: float, ready: float) -> Iterator[str]:
    opens, fixed = vehicle.shift[0], vehicle.depart == "at_shift_start"
    if start < opens - problem.tolerance or (fixed and start > opens + problem.tolerance):
        rule = "it must start with its shift" if fixed else "its shift begins"
        yield f"it starts at {clock(problem, start)}, but {rule} at {clock(problem, opens)}"
    if ready > start + problem.tolerance and (vehicle.first_stops or not fixed):
        yield (
            f"it starts at {clock(problem, start)} with stock that is released only at "
            f"{clock(problem, ready)}"
        )


def _deadline_cost(visit: Visit, start: float, closes: float) -> float:
    steps = visit.item.deadline_costs if visit.item else ()
    return next((cost for offset, cost in reversed(steps) if start > closes + offset), 0.0)


def _late(problem: Problem, visit: Visit, start: float, closes: float) -> str:
    what = f"the {visit.step.action} of {visit.item.id}" if visit.item else "the break"
    allowed = f" (max_late is {span(problem, grace(visit))})" if grace(visit) else ""
    return (
        f"{what} starts at {clock(problem, start)}, {span(problem, start - closes)} after its "
        f"window closes at {clock(problem, closes)}{allowed}"
    )
