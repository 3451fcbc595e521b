"""One way to drive a tour's beginning, and what each thing that it does next makes of it.

Under partial charging, a label leaves open how long its last charge takes (Desaulniers, Errico,
Irnich and Schneider, 2016). Range that turns out to be needed is charged afterwards: for nothing as
far as the vehicle has waited since, and otherwise by making the label later. That delay is exact
under constant travel times, and an estimate under traffic.
"""

from math import inf

from tdvrp.kernels.battery import SLIP
from tdvrp.kernels.charging.state import EXACT, EXHAUSTIVE, ROUGH, THOROUGH, Charger, Front, Label
from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.instance import CONSTANT
from tdvrp.kernels.rules.clock.deadlines import fee_and_due
from tdvrp.kernels.rules.road.tolls import toll
from tdvrp.kernels.tour.state import Tour, action_at
from tdvrp.kernels.tour.windows import next_opening, ready_at
from tdvrp.kernels.travel.arcs import arrival

_WIDTH = 24  # of a front, unless the charger is thorough
_STOP = 1e-6  # makes a needless charge lose


@inlined
def travel(charger: Charger, tour: Tour, label: Label, here: int, there: int, km: float) -> bool:
    """Drive a leg. Returns whether the range can suffice."""
    vehicle, pace = tour.vehicle, tour.vehicle.battery.pace
    if km > max(label.most, 0.0) + SLIP:
        return False
    label.work += max(km - label.paid, 0.0) * pace
    leaves = label.clock + max(km - label.left, 0.0) * pace
    label.paid, label.left = max(label.paid - km, 0.0), max(label.left - km, 0.0)
    label.most -= km
    if charger.traffic > 0.0:
        label.clock = leaves + charger.traffic * vehicle.network.least[here, there]
    else:
        label.clock = arrival(vehicle.network, here, there, leaves)
    label.work += label.clock - leaves
    label.money += vehicle.length_rate * km + toll(vehicle, here, there, leaves)
    return label.clock < inf


@inlined
def wait(tour: Tour, label: Label, until: float, closes: float) -> None:
    """Wait for something that must begin by `closes`. The last charge can use that time."""
    pace = tour.vehicle.battery.pace
    label.most = min(label.most, label.left + max(closes - label.clock, 0.0) / pace)
    if until > label.clock:
        label.left = min(label.most, label.left + (until - label.clock) / pace)
        label.clock = until


@inlined
def serve(charger: Charger, tour: Tour, label: Label, position: int) -> bool:
    """Carry out the stop that the label has reached. Returns whether it is in time."""
    action, closes = action_at(tour, position), charger.latest[position]
    if label.clock > closes:
        return False
    ready = max(label.clock, ready_at(tour, position))
    begins, due = max(ready, next_opening(tour.instance, action, ready)), action.closes
    wait(tour, label, begins, closes)
    if action.penalty_count > 0:
        fee, due = fee_and_due(tour.instance, action, begins)
        label.money += fee
    label.latest_start = min(label.latest_start, due - label.work)
    label.clock, label.work = begins + action.service, label.work + action.service
    return True


@inlined
def plug_in(tour: Tour, label: Label, shared: float) -> None:
    """Charge at a station, where the vehicle then stays for the `shared` time anyway."""
    battery, gain = tour.vehicle.battery, shared / tour.vehicle.battery.pace
    debt = min(label.most, 0.0)  # a vehicle under way may be below its reserve
    if battery.fills:
        time, gain = max(battery.full - debt - label.left - gain, 0.0) * battery.pace, battery.full
    else:
        time, gain = max(-debt - gain, 0.0) * battery.pace, max(gain + debt, 0.0)
    label.clock, label.work, label.money = (
        label.clock + time,
        label.work + time,
        label.money + _STOP,
    )
    label.paid = min(label.paid + gain, battery.full)
    label.left, label.most = min(label.left + gain, battery.full), battery.full


@inlined
def take_rest(charger: Charger, tour: Tour, label: Label) -> bool:
    """Take the label's next break. Returns whether that is still possible."""
    rest = charger.rests[label.rests]
    if label.clock > rest.closes:
        return False
    wait(tour, label, rest.opens, rest.closes)
    label.latest_start = min(label.latest_start, rest.closes - label.work)
    label.clock, label.work = label.clock + rest.duration, label.work + rest.duration
    label.rests += 1
    return True


@inlined
def _beats(charger: Charger, one: Label, other: Label, pace: float) -> bool:
    is_earlier = one.clock + max(other.left - one.left, 0.0) * pace <= other.clock
    is_as_good = (one.score <= other.score) & (one.most >= other.most)
    is_as_good &= is_earlier | (charger.effort == ROUGH)
    is_as_good &= (one.latest_start >= other.latest_start) | (charger.effort < THOROUGH)
    return is_as_good & (one.rests == other.rests) & (charger.effort < EXHAUSTIVE)


@linked
def enter(charger: Charger, tour: Tour, depth: int, position: int) -> int:
    """Add a draft that has left a position to `next_front`. Returns its index there, or -1."""
    label, front, pace = charger.drafts[depth], charger.next_front, tour.vehicle.battery.pace
    needed, rate = charger.remaining[position], tour.vehicle.time_rate
    duration = max(label.work, label.clock - label.latest_start)
    label.score = label.money + rate * (duration - min(label.paid, needed) * pace)
    if label.score > charger.enough:
        return -1
    size = 0
    tour.scratch.ticks += 2 + front.size // 2
    for k in range(front.size):
        if _beats(charger, front.at[k], label, pace):
            return -1
        if not _beats(charger, label, front.at[k], pace):
            front.at[size] = front.at[k]
            size += 1
    front.size = size
    if size == (len(front.at) if charger.effort >= THOROUGH else _WIDTH):
        _drop_dearest(front)
    index = front.size
    while index > 0 and front.at[index - 1].score > label.score:
        front.at[index] = front.at[index - 1]
        index -= 1
    front.at[index] = label
    front.size += 1
    if label.most >= needed and _is_safe(charger, tour, label, position):
        charger.enough = label.score
    return index


@inlined
def _is_safe(charger: Charger, tour: Tour, label: Label, position: int) -> bool:
    """Whether a label with range enough is sure to end in time, so that no dearer one is needed."""
    if charger.effort >= THOROUGH or label.rests < charger.rest_count:
        return False
    if charger.effort == EXACT and (tour.vehicle.scheduled or not _has_fixed_times(tour)):
        return False
    delay = max(charger.remaining[position] - label.left, 0.0) * tour.vehicle.battery.pace
    return label.clock + delay <= charger.latest[position] + action_at(tour, position).service


@inlined
def _has_fixed_times(tour: Tour) -> bool:
    return tour.vehicle.network.form == CONSTANT and not tour.vehicle.several_windows


@inlined
def _drop_dearest(front: Front) -> None:
    """Make room in a front, but keep the label with the most range."""
    fullest = 0
    for k in range(front.size):
        fullest = k if front.at[k].most > front.at[fullest].most else fullest
    front.size -= 1
    if fullest == front.size:
        front.at[fullest - 1] = front.at[fullest]
