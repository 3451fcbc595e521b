"""VROOM's objective as penalties: first the most priority, then the most tasks, then least cost.

Priorities add up in VROOM, so two tasks of priority 30 outweigh one of 50. An item's `priority`
would rank them the other way round.
"""

from collections.abc import Mapping, Sequence
from functools import cache
from math import ceil, gcd, inf, log10

import numpy as np

from tdvrp.formats.vroom.network import Tariff
from tdvrp.formats.vroom.request import Carrier, VroomRequest
from tdvrp.model.validation.travel import LARGEST


def penalties(request: VroomRequest, tariffs: Mapping[Carrier, Tariff]) -> Sequence[float | None]:
    """Return what it costs to leave each order out. If all count alike, they are simply required.

    A task is worth a power of ten, and at least ten times the dearest tour for one order. A step of
    priority is worth more than all tasks and all their tours together.
    """
    orders = request.orders
    if len({(order.priority, len(order.tasks)) for order in orders}) == 1:
        return [None] * len(orders)
    step = gcd(*(order.priority for order in orders)) or 1
    tasks_per_step = 10 ** len(str(ceil(1.1 * len(request.tasks))))
    weights = [len(each.tasks) * (1 + each.priority // step * tasks_per_step) for each in orders]
    task = 10.0 ** ceil(log10(10 * _dearest_tour(request, tariffs) + 1))
    return [weight * min(task, LARGEST // max(weights)) for weight in weights]


def _dearest_tour(request: VroomRequest, tariffs: Mapping[Carrier, Tariff]) -> float:
    """Legs that take longer than a vehicle may drive are left out: they stand for no road."""
    tables = {id(tariff.prices): tariff for tariff in tariffs.values()}

    @cache
    def dearest_leg(table: int, longest: float) -> float:
        prices = np.asarray(tables[table].prices)
        return float(prices.max(initial=0, where=tables[table].times <= longest))

    hours = 2 * max(task.service.longest + task.setup.longest for task in request.tasks) / 3600
    return max(
        3 * (tariff.rate or 1) * dearest_leg(id(tariff.prices), _longest_drive(vehicle))
        + (vehicle.fixed_cost + hours * vehicle.costs.per_task_hour)
        for vehicle, tariff in tariffs.items()
    )


def _longest_drive(vehicle: Carrier) -> float:
    opens, closes = vehicle.shift or (0, LARGEST)
    return min(closes - opens, inf if vehicle.max_travel_time is None else vehicle.max_travel_time)
