"""Which instances have a light copy."""

from tdvrp.kernels.instance import Instance
from tdvrp.kernels.rules.cargo import capacity
from tdvrp.kernels.rules.register import RULES


def is_plain(instance: Instance) -> bool:
    """Whether like vehicles make round trips with required stock, paid by one symmetric table."""
    vehicle = instance.vehicles[0]
    network, locations = vehicle.network, instance.actions["location"]
    by_time, by_length = vehicle.time_rate > 0, vehicle.length_rate > 0
    return bool(
        instance.vehicle_count == len(vehicle.capacity) == 1
        and not (instance.tiny or instance.plan_rules.in_force or network.sparse)
        and not network.time_share
        and not (
            vehicle.timed or vehicle.tracks_loads or vehicle.surcharged or vehicle.needs_prices
        )
        and not (vehicle.overtime_rate or vehicle.squared_time_rate or vehicle.min_paid)
        and set(vehicle.sequence_rules.tolist()) <= {RULES.index(capacity.RULE)}
        and instance.required.all()
        and locations[vehicle.start] == locations[vehicle.end]
        and (by_time or by_length)
        and (not by_time or network.least is network.least_to)
        and (not by_length or network.shortest is network.shortest_to)
        and (not (by_time and by_length) or network.least is network.shortest)
    )
