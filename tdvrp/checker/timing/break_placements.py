"""The ways to fit a vehicle's breaks between the other steps of a route."""

from collections.abc import Iterator, Sequence

from tdvrp.checker.timing.schedule import grace, serve
from tdvrp.checker.timing.visits import Driver, Visit
from tdvrp.model.problem import ANYWHERE, Step


def placements(driver: Driver, steps: Sequence[Step]) -> Iterator[list[Step]]:
    """`steps`, which hold no break, with each choice and placing of breaks that misses no window.

    Whether a tour takes all the breaks that it must is not tested: that depends on its start.
    """
    vehicle, tolerance = driver.vehicle, driver.problem.tolerance
    visits = driver.visits(steps)
    order = sorted(range(len(vehicle.breaks)), key=lambda k: tuple(vehicle.breaks[k].window))
    rests = [
        Visit(Step("break", k), ANYWHERE, duration=rest.duration, windows=[rest.window])
        for k in order
        for rest in [vehicle.breaks[k]]
    ]

    def done(visit: Visit, arrival: float) -> float | None:
        timing = serve(visit, arrival, tolerance)
        late = timing.window and timing.start > timing.window[1] + grace(visit) + tolerance
        return None if late or timing.departure > vehicle.shift[1] + tolerance else timing.departure

    # Each state: the next visit, whether its leg is driven, the time, the next break, the steps.
    pending: list[tuple[int, bool, float, int, list[Step]]]
    pending = [(1, False, max(vehicle.shift[0], visits[0].release), 0, [])]
    while pending:
        position, there, now, untaken, route = pending.pop()
        visit, ended = visits[position], position > len(steps)
        moves = position == 1 or visit.place != visits[position - 1].place
        if (moves and not ended) if there else position > 1:
            for k in reversed(range(untaken, len(rests))):
                if (rested := done(rests[k], now)) is not None:
                    step = rests[k].step._replace(ahead=there)
                    pending.append((position, there, rested, k + 1, [*route, step]))
        if not there:
            arrival = visit.leg.curve.at(now, tolerance) + visit.leg.parking
            pending.append((position, True, arrival, untaken, route))
        elif (departure := done(visit, now)) is not None:
            if ended:
                yield route
            else:
                pending.append((position + 1, False, departure, untaken, [*route, visit.step]))
