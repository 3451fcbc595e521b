"""Choose the stations for a tour whose other stops are fixed.

One pass carries a front of `labels` along the tour. In each gap, a label drives straight on, or by
way of a station, or of several where one is not enough. It takes the breaks in `Charger.rests` at
a stop, or while it charges. The labels that reach the end are proposals, which `price` then tries.
"""

from math import inf

from tdvrp.kernels.battery import MAX_CHARGES, SLIP
from tdvrp.kernels.charging.distances import km_between, list_ways
from tdvrp.kernels.charging.labels import enter, plug_in, serve, take_rest, travel
from tdvrp.kernels.charging.state import ROUGH, Charger, Label
from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.instance import CONSTANT, RELOAD
from tdvrp.kernels.rules.clock.loading import loading_time
from tdvrp.kernels.tour.legs import drive
from tdvrp.kernels.tour.scratch import EARLIEST
from tdvrp.kernels.tour.state import Tour, action_at
from tdvrp.kernels.tour.windows import ready_at

ARRIVING = MAX_CHARGES + 1
"""From this one on, the drafts are for the next stop. Draft k is at a gap's k-th station."""
_SLOWEST = 2.0  # what holds up one leg says little of the way to a station
_FEW = 12  # so many stations are all tried, where the best may lie off the way
_CHAINS = 400  # the most ways on from a station to another that one label tries in a gap


@linked
def choose_stations(charger: Charger, tour: Tour) -> None:
    """Leave in `Charger.front` the ways to reach the end. The tour must have been `measure`d."""
    _set_out(charger, tour)
    for gap in range(tour.size - 1):
        front, charger.next_front.size, charger.enough = charger.front, 0, inf
        charger.way_count, charger.traffic = -1, _traffic(charger, tour, gap)
        for index in range(front.size):
            charger.drafts[0] = front.at[index]
            _arrive(charger, tour, gap, 0, tour.visits[gap].location, _direct(charger, gap))
        for index in range(front.size):
            charger.drafts[0] = front.at[index]
            if _may_gain(charger, tour, gap):
                _go_by_stations(charger, tour, gap)
        charger.front, charger.next_front = charger.next_front, front
        if charger.front.size == 0:
            return


@inlined
def _set_out(charger: Charger, tour: Tour) -> None:
    label, start, loading = charger.front.at[0], action_at(tour, 0), loading_time(tour)
    charger.front.size, charger.trail_size, charger.was_late = 1, 0, charger.rest_count > 0
    label.money, label.score, label.trail, label.rests = 0.0, 0.0, -1, 0
    label.clock, label.work = max(start.opens, ready_at(tour, 0)) + loading, loading
    label.latest_start, label.most = start.closes, tour.vehicle.battery.at_start
    label.paid = label.left = max(label.most, 0.0)


@inlined
def _traffic(charger: Charger, tour: Tour, gap: int) -> float:
    """Return how many times its least the gap's own leg takes; 0 if times are to be exact."""
    network, clock = tour.vehicle.network, charger.front.at[0].clock
    if charger.effort != ROUGH or network.form == CONSTANT:
        return 0.0
    least = network.least[tour.visits[gap].location, tour.visits[gap + 1].location]
    return min((drive(tour, gap, EARLIEST, clock) - clock) / least, _SLOWEST) if least > 0 else 1.0


@inlined
def _direct(charger: Charger, gap: int) -> float:
    return charger.remaining[gap] - charger.remaining[gap + 1]


@inlined
def _may_gain(charger: Charger, tour: Tour, gap: int) -> bool:
    """Whether the first draft has any reason to charge in a gap."""
    label, battery = charger.drafts[0], tour.vehicle.battery
    if label.left >= charger.remaining[gap]:
        return False
    shares_time = charger.rest_count > 0 or battery.is_station[tour.visits[gap + 1].location]
    return label.score < charger.enough or shares_time


@linked
def _go_by_stations(charger: Charger, tour: Tour, gap: int) -> None:
    """Try the ways through a gap, the farthest first. A further station was out of reach before."""
    battery, chain, drafts = tour.vehicle.battery, charger.chain, charger.drafts
    if charger.way_count < 0:
        is_hard = tour.instance.tiny or _direct(charger, gap) > battery.full
        list_ways(charger, tour, gap, is_hard and len(battery.stations) <= _FEW)
    depth, chains = 1, 0
    chain[1].choice = 2 * charger.way_count
    while depth > 0:
        chain[depth].choice -= 1 if drafts[depth - 1].rests < charger.rest_count else 2
        choice = chain[depth].choice
        if choice < 0 or (depth > 1 and chains > _CHAINS):
            depth -= 1
            continue
        way, here = charger.ways[choice // 2], int(tour.visits[gap].location)
        km, kind = way.there, 1 << min(2 * drafts[0].rests + (choice & 1), 62)
        if depth > 1:
            here = battery.stations[chain[depth - 1].station]
            if not _is_beyond(charger, tour, depth, choice // 2):
                continue
            km, chains = km_between(charger, tour, here, way.location), chains + 1
        elif charger.effort == ROUGH and way.taken & kind:  # by a cheaper label
            continue
        if _charge(charger, tour, gap, depth, here, km, choice):
            way.taken |= kind if depth == 1 else 0
            _arrive(charger, tour, gap, depth, way.location, way.onward)
            if depth < MAX_CHARGES and _is_any_beyond(charger, depth):
                depth += 1
                chain[depth].choice = 2 * charger.way_count


@inlined
def _is_any_beyond(charger: Charger, depth: int) -> bool:
    return depth > 1 or charger.ways[charger.way_count - 1].there > charger.drafts[0].most


@inlined
def _is_beyond(charger: Charger, tour: Tour, depth: int, k: int) -> bool:
    """Whether way k's station was out of reach from all places before the chain's last."""
    way, stations = charger.ways[k], tour.vehicle.battery.stations
    if way.there <= charger.drafts[0].most + SLIP:
        return False
    for earlier in range(1, depth - 1):
        here = stations[charger.chain[earlier].station]
        if km_between(charger, tour, here, way.location) <= tour.vehicle.battery.full:
            return False
    return way.station != charger.chain[depth - 1].station


@inlined
def _charge(
    charger: Charger, tour: Tour, gap: int, depth: int, here: int, km: float, choice: int
) -> bool:
    """Draft the label at a station. Returns whether it can be there, and go on in time."""
    way, charge, following = charger.ways[choice // 2], charger.chain[depth], gap + 1
    if km > max(charger.drafts[depth - 1].most, 0.0) + SLIP:
        return False
    charger.drafts[depth] = charger.drafts[depth - 1]
    label, action = charger.drafts[depth], action_at(tour, following)
    is_there = travel(charger, tour, label, here, way.location, km)
    if not is_there or label.paid >= tour.vehicle.battery.full:
        return False
    charge.gap, charge.station, charge.rest = gap, way.station, -1
    reloads_there = action.kind == RELOAD and action.location == way.location
    charge.shared = action.service if reloads_there else 0.0
    if choice & 1:
        charge.rest = charger.rests[label.rests].rest
        charge.shared += charger.rests[label.rests].duration
    plug_in(tour, label, charge.shared)
    if choice & 1 and not take_rest(charger, tour, label):
        return False
    tour.scratch.ticks += 4
    onward = tour.vehicle.network.least[way.location, action.location]
    is_in_time = label.clock + onward <= charger.latest[following]
    charger.was_late |= not is_in_time
    return is_in_time


@linked
def _arrive(charger: Charger, tour: Tour, gap: int, depth: int, here: int, km: float) -> None:
    """Take a draft on to the next stop. It takes its next break there, before or after, or not."""
    arrived, label = charger.drafts[ARRIVING], charger.drafts[ARRIVING + 1]
    charger.drafts[ARRIVING] = charger.drafts[depth]
    tour.scratch.ticks += 4
    if not travel(charger, tour, arrived, here, tour.visits[gap + 1].location, km):
        return
    is_end = gap == tour.size - 2
    for way in range(3 if arrived.rests < charger.rest_count and not is_end else 1):
        charger.drafts[ARRIVING + 1] = charger.drafts[ARRIVING]
        if way == 1 and not take_rest(charger, tour, label):
            continue
        if not serve(charger, tour, label, gap + 1):
            charger.was_late = True
            continue
        if way == 2 and not take_rest(charger, tour, label):
            continue
        if _may_go_on(charger, label, is_end):
            _enter_with_charges(charger, tour, depth, gap + 1)


@inlined
def _may_go_on(charger: Charger, label: Label, is_end: bool) -> bool:
    """Whether the label has missed no break."""
    if label.rests == charger.rest_count:
        return True
    return not is_end and label.clock <= charger.rests[label.rests].closes


@inlined
def _enter_with_charges(charger: Charger, tour: Tour, depth: int, position: int) -> None:
    if charger.trail_size + depth > len(charger.trail):
        return
    index = enter(charger, tour, ARRIVING + 1, position)
    for k in range(1, depth + 1 if index >= 0 else 0):
        label = charger.next_front.at[index]
        charger.trail[charger.trail_size] = charger.chain[k]
        charger.trail[charger.trail_size].previous = label.trail
        label.trail = charger.trail_size
        charger.trail_size += 1
