"""Margins before deadlines, as a problem that the ordinary search can solve.

A service that starts within its item's margin pays more than a tour costs, and more still the later
it is. That is a price and no rule, so an item for which no safe place exists is still served.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from math import inf
from typing import Any

from tdvrp.checker.timing.visits import SERVICES, service_time
from tdvrp.model.assumptions import with_costs
from tdvrp.model.links.resolved import linked_steps
from tdvrp.model.problem import Item, Problem, Service, Vehicle
from tdvrp.model.rules.waits import limits_waiting
from tdvrp.model.windows import ordered

_STEPS = ((1.0, 1), (0.5, 2), (0.0, 3))
"""With less than this share of its margin to spare, a service pays this many times the price."""

_ROOM = 1.001
"""A window stays a little wider than its margin, so that rounding decides nothing."""


def with_margins(problem: Problem, margins: Mapping[str, float], price: float) -> Problem:
    """The problem in which the items with these ids avoid the last part of their windows."""
    linked = {step.index for step in linked_steps(problem)}
    items = [
        _with_margin(item, margins[item.id], price, problem.vehicles, index in linked)
        if margins.get(item.id, 0.0) > 0
        else item
        for index, item in enumerate(problem.items)
    ]
    return replace(problem, items=items)


def _with_margin(
    item: Item, margin: float, price: float, vehicles: Sequence[Vehicle], is_linked: bool
) -> Item:
    """A linked item keeps its windows, since its links go by the start of its service."""
    windows = {action: ordered(getattr(item, f"{action}_window")) for action in SERVICES}
    several = (window for each in windows.values() if len(each) > 1 for window in each)
    margin = min(margin, min((end - start for start, end in several), default=inf) / _ROOM)
    for action, each in () if is_linked or limits_waiting(vehicles) else windows.items():
        if item.split and isinstance(getattr(item, f"{action}_service"), Service):
            continue  # `_opened_early` would give each part the whole item's service
        if len(each) == 1 and (early := each[0][0] - each[0][1] + margin * _ROOM) > 0:
            item = _opened_early(item, action, early, vehicles)
    steps = {-share * margin: times * price for share, times in _STEPS}
    return with_costs(item, list(steps.items()))


def _opened_early(item: Item, action: str, early: float, vehicles: Sequence[Vehicle]) -> Item:
    """For a window narrower than the margin: the wait before it opens counts as service."""
    ((opens, closes),) = ordered(getattr(item, f"{action}_window"))
    usual = item.service(action) + early
    services = [(each, service_time(each, item, action) + early) for each in vehicles]
    changes: dict[str, Any] = {
        f"{action}_window": [(opens - early, closes)],
        f"{action}_service": usual,
        f"{action}_service_by_vehicle": {
            each.id: time for each, time in services if time != usual * each.service_factor
        },
    }
    return replace(item, **changes)
