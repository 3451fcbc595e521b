"""Optimistic figures in constant time, which spare most moves their estimate."""

from tdvrp.kernels.compiler.link import inlined
from tdvrp.kernels.instance import Vehicle
from tdvrp.kernels.tour.state import Tour
from tdvrp.operators.between.segments import Segment, Stretch


@inlined
def cost_of(vehicle: Vehicle, work: float, length: float) -> float:
    """Return the cost of this driving and service, without waits or overtime."""
    return vehicle.time_rate * work + vehicle.length_rate * length


@inlined
def least_leg(vehicle: Vehicle, here: int, there: int) -> float:
    """The cost of a leg at the best time of day."""
    cost, time_rate = 0.0, vehicle.time_rate + vehicle.length_rate * vehicle.network.time_share
    if time_rate > 0.0:
        cost += time_rate * vehicle.network.least[here, there]
    if vehicle.length_rate > 0.0:
        cost += vehicle.length_rate * vehicle.network.shortest[here, there]
    return cost


@inlined
def least_links(vehicle: Vehicle, here: int, stretch: Stretch, there: int) -> float:
    """The cost of the two legs that put a stretch between two locations."""
    return least_leg(vehicle, here, stretch.entry) + least_leg(vehicle, stretch.exit, there)


@inlined
def cost_after(tour: Tour, position: int) -> float:
    """Return the cost of the leg that leaves a position."""
    return cost_of(tour.vehicle, tour.visits[position].leg, tour.visits[position].length)


@inlined
def waste(tour: Tour) -> float:
    """What waits and overtime cost. Any change might save it."""
    return tour.estimate - tour.vehicle.fixed_cost - cost_of(tour.vehicle, tour.work, tour.length)


@inlined
def freed(tour: Tour, segment: Segment) -> float:
    """The cost of a sequence without a tail and of the legs at its ends, and the tour's waste."""
    head = segment.head
    cost = cost_of(tour.vehicle, segment.work, segment.length) + cost_after(tour, head.first - 1)
    return cost + waste(tour) + (cost_after(tour, head.last) if head.first <= head.last else 0.0)


@inlined
def room_after(tour: Tour, position: int, without: Segment) -> int:
    """How much more stock could be delivered after a position, once a sequence has left."""
    if not tour.vehicle.tracks_loads:
        return tour.room + without.stock
    same_trip = tour.holds[position].trip == tour.holds[without.head.first - 1].trip
    return tour.vehicle.capacity[0] - tour.peak_so_far[position, 0] + without.stock * same_trip
