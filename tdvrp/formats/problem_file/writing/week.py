"""Takes a problem's vehicles and items off their days, so that a file can lay them out again."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import groupby
from typing import Any

from tdvrp.errors import InputError
from tdvrp.model.links.staff import own_id
from tdvrp.model.parts.fields import declared
from tdvrp.model.parts.named_vehicles import renamed
from tdvrp.model.parts.units import VehicleName
from tdvrp.model.problem import Item, Problem, Vehicle
from tdvrp.model.week.days import visit_count
from tdvrp.model.week.layout import names_by_day
from tdvrp.model.week.names import split_day, split_visit


def roster_of(problem: Problem) -> list[Vehicle]:
    """Return the vehicles under their own names, each once for each of its days."""
    if not problem.days:
        return list(problem.vehicles)
    return [
        replace(each, id=split_day(each.id)[0], ids=[split_day(name)[0] for name in each.ids])
        for each in problem.vehicles
    ]


def orders_of(problem: Problem) -> list[Item]:
    """Return the items, with the visits of each as one again."""
    if not problem.days:
        return list(problem.items)
    names, orders = names_by_day(problem.vehicles), []
    for name, run in groupby(problem.items, lambda i: split_visit(i.id)[0] if i.visit else i.id):
        item, *others = (replace(each, id=name, visit=None) for each in run)
        if len(others) + 1 != visit_count(item) or any(each != item for each in others):
            raise InputError(f"the visits of {name!r} differ, or some are missing")
        if others:
            item = replace(
                item, group=None, penalty=item.penalty and item.penalty * (len(others) + 1)
            )
        orders.append(_with_own_names(item, names))
    return orders


def unreachable_of(problem: Problem) -> dict[str, str]:
    """Return the reasons by the items' own ids."""
    own = {item.id: own_id(item) for item in problem.items}
    return {own.get(name, name): reason for name, reason in problem.unreachable.items()}


def _with_own_names(item: Item, names: Mapping[str, list[str]]) -> Item:
    own = {name: [split_day(name)[0]] for days in names.values() for name in days}
    written = renamed(item, own)
    again = renamed(written, names)
    for field in declared(Item, VehicleName):
        if _unordered(getattr(again, field)) != _unordered(getattr(item, field)):
            raise InputError(f"the {field} of {item.id!r} tell the days of a vehicle apart")
    return written


def _unordered(names: Any) -> Any:
    return dict(names) if isinstance(names, Mapping) else set(names or ())
