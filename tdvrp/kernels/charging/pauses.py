"""A long tour keeps its charges as pauses, as it does its breaks, until it is priced again.

The scans then allow for their time, and take a place without its exact price. A short tour is
priced quickly, and each of its stops matters more for where it charges. So it keeps none.
"""

from math import inf

from tdvrp.kernels.battery import KEPT
from tdvrp.kernels.charging.state import Charger
from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.tour.scratch import CHARGING, LOADING
from tdvrp.kernels.tour.state import Tour, action_at
from tdvrp.kernels.updates.timing import retime


@inlined
def note_delays(charger: Charger, tour: Tour) -> None:
    """Note by how much the charges of the copy, which has just been priced, lengthen their gaps."""
    copy, delays, k = charger.tour, charger.best_delays, 0
    for gap in range(tour.size - 1):
        first, end = charger.positions[gap], charger.positions[gap + 1]
        if end > first + 1 and k < KEPT:
            here, there = tour.visits[gap].location, tour.visits[gap + 1].location
            least, time = tour.vehicle.network.least, 0.0
            for position in range(first + 1, end + 1):
                time += least[copy.visits[position - 1].location, copy.visits[position].location]
                time += action_at(copy, position).service if position < end else 0.0
            delays[k].gap, delays[k].time, k = gap, max(time - least[here, there], 0.0), k + 1
    for unused in range(k, KEPT):
        delays[unused].gap = -1


@linked
def keep_delays(charger: Charger, tour: Tour, slot: int) -> None:
    """Give a tour the pauses that are known in a slot, unless it would then be late."""
    count = tour.pause_count
    for k in range(KEPT):
        delay = charger.known_delays[slot, k]
        if delay.gap >= 0:
            _add_pause(tour, delay.gap, delay.time)
    if tour.pause_count > count and not retime(tour, 0, tour.size - 1):
        count = 0
        for k in range(tour.pause_count):
            tour.paused -= tour.pauses[k].duration if tour.pauses[k].rest == CHARGING else 0.0
            tour.pauses[count] = tour.pauses[k]
            count += tour.pauses[count].rest != CHARGING
        tour.pause_count = count
        retime(tour, 0, tour.size - 1)


@inlined
def _add_pause(tour: Tour, gap: int, time: float) -> None:
    pauses, k = tour.pauses, tour.pause_count
    while k > 0 and pauses[k - 1].gap >= gap and pauses[k - 1].rest != LOADING:
        pauses[k] = pauses[k - 1]
        k -= 1
    pause = pauses[k]
    pause.gap, pause.rest, pause.ahead, pause.into = gap, CHARGING, False, 0.0
    pause.opens, pause.closes, pause.duration = -inf, inf, time
    tour.pause_count, tour.paused = tour.pause_count + 1, tour.paused + time
