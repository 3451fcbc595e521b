"""The times of a route as VROOM finds them.

Everything happens as early as it can. A break begins as soon as its window opens, even halfway
along a leg. A route starts as late as it can without ending later.
"""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from math import ceil, inf
from typing import NamedTuple

from tdvrp.formats.vroom.request import Carrier, Rest, VroomPlace, VroomRequest, VroomTask
from tdvrp.model.travel import arcs
from tdvrp.model.travel.matrices import Floats

_SLACK = 1e-4  # forgives rounding errors in timestamps, and less than VROOM can tell apart


class Timed(NamedTuple):
    """A task, a break, or with None the route's start or end.

    `leg` joins the places before and after it. `before` and `share` are the parts of that leg that
    are driven by the previous step and by this one, which takes `driving`.
    """

    what: VroomTask | Rest | None
    leg: tuple[VroomPlace | None, VroomPlace | None] = (None, None)
    before: float = 0.0
    share: float = 1.0
    driving: float = 0.0
    arrival: float = 0.0
    waiting: float = 0.0
    setup: int = 0
    service: int = 0

    @property
    def start(self) -> float:
        """When its setup or its service begins."""
        return self.arrival + self.waiting

    @property
    def end(self) -> float:
        """When the vehicle is free to leave."""
        return self.start + self.setup + self.service

    def part_of(self, matrix: Floats | None) -> float:
        """What the way from the previous step takes, in the unit of a matrix."""
        origin, goal = self.leg
        if matrix is None or origin is None or goal is None:
            return 0.0
        return float(matrix[origin.row, goal.row]) * (self.share - self.before)


def untimed(vehicle: Carrier, steps: Sequence[VroomTask | Rest]) -> list[Timed]:
    """Return the steps and then the end, each with its leg, its setup and its service."""
    goals = [vehicle.end]
    for step in reversed(steps):
        goals.append(step.place if isinstance(step, VroomTask) else goals[-1])
    here, route = vehicle.start, []
    for step, goal in zip(steps, reversed(goals), strict=False):
        if isinstance(step, Rest):
            route.append(Timed(step, (here, goal), service=step.service))
            continue
        setup = 0 if here and here.row == step.place.row else step.setup.of(vehicle.type)
        route.append(Timed(step, (here, goal), setup=setup, service=step.service.of(vehicle.type)))
        here = goal
    return [*route, Timed(None, (here, vehicle.end))]


def drive(request: VroomRequest, vehicle: Carrier, step: Timed, departure: float) -> float:
    """Return the seconds that the whole leg of a step takes."""
    matrices, (origin, goal) = request.matrices[vehicle.profile], step.leg
    if origin is None or goal is None:
        return 0.0
    if matrices.traffic is None:
        assert matrices.durations is not None
        return float(matrices.durations[origin.row, goal.row]) * vehicle.slowness
    departure -= request.origin
    return arcs.arrival(matrices.traffic, origin.row, goal.row, departure, _SLACK) - departure


def timed(
    request: VroomRequest,
    vehicle: Carrier,
    route: Sequence[Timed],
    start: float,
    shares: Mapping[int, float] | None = None,
) -> list[Timed]:
    """Time an `untimed` route that sets out at `start`.

    `shares` fixes, by their positions, how much of its leg is driven before some breaks.
    """
    now, driven, steps = start, 0.0, []
    for position, step in enumerate(route):
        leg, share = drive(request, vehicle, step, now), 1.0
        if shares and position in shares:
            share = shares[position]
        elif isinstance(step.what, Rest) and leg:
            share = min(driven + _wait(step.what, now) / leg, 1.0)
        driving = leg * (share - driven) if share > driven else 0.0
        now += driving
        waiting = _wait(step.what, now)
        steps.append(Timed(step.what, step.leg, driven, share, driving, now, waiting, *step[-2:]))
        now, driven = steps[-1].end, share if isinstance(step.what, Rest) else 0.0
    return steps


def scheduled(
    request: VroomRequest,
    vehicle: Carrier,
    steps: Sequence[VroomTask | Rest],
    first: float,
    shares: Mapping[int, float] | None = None,
) -> list[Timed]:
    """Time a route that is valid from `first` on, and begin the list with its start.

    It starts at the last whole second at which it stays valid and does not end later.
    """
    bare = untimed(vehicle, steps)
    end = timed(request, vehicle, bare, first, shares)[-1].arrival
    most = inf if vehicle.max_travel_time is None else vehicle.max_travel_time

    def too_late(start: int) -> bool:
        route = timed(request, vehicle, bare, start, shares)
        if route[-1].arrival > end + _SLACK or sum(step.driving for step in route) > most + _SLACK:
            return True
        return any(_is_late(step) for step in route)

    seconds = range(int(first) + 1, ceil(end) + 1)
    later = bisect_left(seconds, True, key=too_late) if seconds and not too_late(seconds[0]) else 0
    start = seconds[later - 1] if later else first
    return [Timed(None, arrival=start), *timed(request, vehicle, bare, start, shares)]


def _wait(step: VroomTask | Rest | None, now: float) -> float:
    """The time until the first window that has not closed is open."""
    windows = step.windows if step else ()
    return next((max(opens - now, 0.0) for opens, closes in windows if now <= closes + _SLACK), 0.0)


def _is_late(step: Timed) -> bool:
    windows = step.what.windows if step.what else ()
    return bool(windows) and all(step.arrival > closes + _SLACK for _, closes in windows)
