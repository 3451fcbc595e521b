"""Tolls, which may depend on when a leg begins. Estimates read them at the planned time."""

from math import nan

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.instance import Vehicle
from tdvrp.kernels.rules.rule import CLOCK, KernelRule, Shortcut
from tdvrp.kernels.tour.state import Tour
from tdvrp.kernels.travel.arcs import step_row_at, step_rows, step_value


@inlined
def toll(vehicle: Vehicle, here: int, there: int, time: float) -> float:
    """Return the toll of a leg that begins at this time."""
    network = vehicle.network
    if len(network.tolls.offsets) == 0:
        return 0.0
    return step_value(network, network.tolls, here, there, time)


@inlined
def planned_toll(tour: Tour, gap: int) -> float:
    """Return the toll of the leg from a position, at its planned time."""
    here = tour.visits[gap]
    return toll(tour.vehicle, here.location, tour.visits[gap + 1].location, here.planned)


@linked
def cheaper_departure(tour: Tour, direction: int) -> float:
    """Return the trial's earlier (-1) or later (1) departure that saves the most toll.

    Returns NaN if there is none, and otherwise leaves the gap of its leg in `scratch.stack[0]`.
    """
    network, visits, times = tour.vehicle.network, tour.visits, tour.scratch.trial.times
    steps, best, most = network.tolls.steps, nan, 0.0
    for gap in range(tour.size - 1):
        here, there = visits[gap].location, visits[gap + 1].location
        first, end = step_rows(network, network.tolls, here, there)
        if end - first < 2:
            continue
        now = step_row_at(network, network.tolls, first, end, times[gap].departs)
        for row in range(now + direction, end if direction > 0 else first - 1, direction):
            time = steps[row if direction > 0 else row + 1].time + direction * tour.instance.nudge
            saving = steps[now].value - steps[row].value
            if saving > most and visits[gap].earliest <= time < visits[gap + 1].latest:
                best, most, tour.scratch.stack[0] = time, saving, gap
    tour.scratch.ticks += 3 * tour.size
    return best


@linked
def costs(tour: Tour) -> float:
    visits, times, total = tour.visits, tour.scratch.trial.times, 0.0
    for gap in range(tour.size - 1):
        here, there = visits[gap].location, visits[gap + 1].location
        total += toll(tour.vehicle, here, there, times[gap].departs)
    tour.scratch.ticks += 3 * tour.size
    return total


RULE = KernelRule(
    lambda _, vehicle: len(vehicle.network.tolls.offsets), costs, CLOCK & ~Shortcut.PLAIN_ESTIMATES
)
