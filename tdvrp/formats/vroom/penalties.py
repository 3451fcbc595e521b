"""VROOM's objective as penalties: first the most priority, then the most tasks, then least cost.

Priorities add up in VROOM, so two tasks of priority 30 outweigh one of 50. An item's `priority`
would rank them the other way round.
"""

from collections.abc import Iterable, Sequence
from math import ceil, gcd, log10

import numpy as np

from tdvrp.formats.vroom.request import Request
from tdvrp.model.travel.matrices import Travel

_LARGEST = 1e12  # beyond it, a float could not tell the costs of two plans apart


def penalties(request: Request, travels: Iterable[Travel]) -> Sequence[float | None]:
    """What it costs to leave each order out. If all count alike, they are simply required.

    A task is worth a power of ten, and at least ten times the dearest tour for one order. A step of
    priority is worth more than all tasks together.
    """
    orders = request.orders
    if len({(order.priority, len(order.tasks)) for order in orders}) == 1:
        return [None] * len(orders)
    task = 10.0 ** ceil(log10(10 * _dearest_tour(request, travels) + 1))
    step = gcd(*(order.priority for order in orders)) or 1
    steps = max(order.priority for order in orders) / step or 1
    worth = min(task * 10 ** len(str(len(request.tasks))), _LARGEST / steps)
    return [len(order.tasks) * (task + order.priority / step * worth) for order in orders]


def _dearest_tour(request: Request, travels: Iterable[Travel]) -> float:
    prices = (np.asarray(each.tolls.steps if each.tolls else each.distances) for each in travels)
    leg = max(float(each.max()) for each in prices)
    hours = 2 * max(task.service.longest for task in request.tasks) / 3600
    fixed = (each.fixed_cost + hours * each.costs.per_task_hour for each in request.vehicles)
    return 3 * leg + max(fixed)
