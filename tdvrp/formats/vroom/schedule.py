"""The times of a route as VROOM finds them.

Everything happens as early as it can. A break begins as soon as its window opens, even halfway
along a leg. A route starts as late as it can without ending later.
"""

from bisect import bisect_left
from collections.abc import Sequence
from math import ceil
from typing import NamedTuple

from tdvrp.formats.vroom.request import Carrier, Place, Request, Rest, Task
from tdvrp.model.travel.matrices import Floats

_SLACK = 1e-4  # forgives rounding errors in timestamps, and less than VROOM can tell apart


class Timed(NamedTuple):
    """A task, a break, or with None the route's end.

    `leg` joins the places before and after it. `before` and `share` are the parts of that leg that
    are driven by the previous step and by this one.
    """

    what: Task | Rest | None
    leg: tuple[Place | None, Place | None]
    before: float
    share: float
    arrival: float
    waiting: float = 0.0
    setup: int = 0
    service: int = 0
    in_time: bool = True

    def part_of(self, matrix: Floats | None) -> float:
        """What the way from the previous step takes, in the unit of a matrix."""
        return _entry(matrix, *self.leg) * (self.share - self.before)


def timed(
    request: Request, vehicle: Carrier, steps: Sequence[Task | Rest], start: float
) -> list[Timed]:
    """The steps and then the end, for a route that sets out at `start`."""
    durations = request.matrices[vehicle.profile].durations
    now, here, driven, route = start, vehicle.start, 0.0, []
    for position, step in enumerate([*steps, None]):
        ahead = (steps[k] for k in range(position, len(steps)))
        goal = next((each.place for each in ahead if isinstance(each, Task)), vehicle.end)
        leg = _entry(durations, here, goal) * vehicle.slowness
        share = 1.0
        if isinstance(step, Rest) and leg:
            share = min(driven + max(step.window[0] - now, 0) / leg, 1.0)
        now += leg * (share - driven) if share > driven else 0.0
        route.append(_served(Timed(step, (here, goal), driven, share, now), vehicle))
        now += route[-1].waiting + route[-1].setup + route[-1].service
        here, driven = (goal, 0.0) if isinstance(step, Task) else (here, share)
    return route


def latest_start(request: Request, vehicle: Carrier, steps: Sequence[Task | Rest]) -> int:
    """The last whole second at which a valid route can start without ending later."""
    first = int(vehicle.shift[0]) if vehicle.shift else 0
    end = timed(request, vehicle, steps, first)[-1].arrival

    def too_late(start: int) -> bool:
        route = timed(request, vehicle, steps, start)
        return route[-1].arrival > end + _SLACK or not all(step.in_time for step in route)

    return first + bisect_left(range(first + 1, ceil(end) + 1), True, key=too_late)


def _entry(matrix: Floats | None, origin: Place | None, goal: Place | None) -> float:
    return float(matrix[origin.row, goal.row]) if matrix is not None and origin and goal else 0.0


def _served(step: Timed, vehicle: Carrier) -> Timed:
    what, (origin, _) = step.what, step.leg
    if what is None:
        return step
    if isinstance(what, Rest):
        windows, step = [what.window], step._replace(service=what.service)
    else:
        setup = 0 if origin and origin.row == what.place.row else what.setup.of(vehicle.type)
        windows = list(what.windows)
        step = step._replace(setup=setup, service=what.service.of(vehicle.type))
    opens = [opens for opens, closes in windows if step.arrival <= closes + _SLACK]
    waiting = max(opens[0] - step.arrival, 0.0) if opens else 0.0
    return step._replace(waiting=waiting, in_time=bool(opens) or not windows)
