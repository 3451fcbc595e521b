"""Gives a problem what a stored plan knows of the day: its past, events, orders and locks.

`continued` is for planning on from a plan, and `restored` for judging or improving that very plan.
"""

from dataclasses import replace

from tdvrp.day.changes import changes_between
from tdvrp.day.events.log import date_of, require_items, spelled_out
from tdvrp.day.events.orders import item_of, resolved, with_orders
from tdvrp.day.events.parts import by_part
from tdvrp.day.events.staff import by_staff
from tdvrp.day.events.week import by_day
from tdvrp.day.past.stops import with_paths_of
from tdvrp.day.places import Places
from tdvrp.errors import InputError
from tdvrp.model.links.staff import own_id
from tdvrp.model.plan import Order, Plan
from tdvrp.model.problem import Problem
from tdvrp.model.status import Status
from tdvrp.model.validation.status import validate_status


class CarriedOver(Plan):
    """Tours that no driver was ever given, so that what differs from them is no change to tell."""


def is_under_way(plan: Plan) -> bool:
    """Whether a plan knows more of its day than its problem does."""
    return plan.now is not None or plan.log is not None


def continued(problem: Problem, plan: Plan | None) -> Problem:
    """Return the problem with a status that goes on from the plan that is being driven.

    A problem that has one already is returned as it is, and so is one without a status if the plan
    knows nothing of its day.
    """
    status = problem.status
    if getattr(status, "plan", None) or (status is None and not is_of_the_day(problem, plan)):
        return problem
    validate_status(status or Status())
    if plan is None:
        raise InputError(
            "a problem with a status needs initial=PLAN, the plan that is being driven"
        )
    return with_status(problem, plan, status or Status())


def restored(problem: Problem, plan: Plan) -> Problem:
    """Return the problem with the status under which the plan was made, if it had one.

    A plan of version 1 has no log, and is taken at its word about its past.
    """
    if (log := plan.log) is None:
        status = Status(plan.now, amends=True)
        return problem if plan.now is None else with_status(problem, plan, status)
    before = replace(log, events=log.events[: log.known], tours=())
    is_untold = plan.now is None and not plan.changes
    kind = CarriedOver if is_untold and changes_between(problem, log.tours, plan.tours) else Plan
    earlier = kind(
        0.0, with_paths_of(plan.tours, log.tours), log.unserved, now=log.since, log=before
    )
    status = Status(plan.now, change_cost=log.change_cost, events=log.news, amends=log.amends)
    status = replace(status, plan=earlier, orders=log.orders)
    validate_status(status)
    return replace(with_orders(problem, log.orders), status=status)


def with_status(problem: Problem, plan: Plan, status: Status) -> Problem:
    """Return the problem with the plan's orders and the status's, and the status with its plan."""
    orders = {order.item.id: order for order in (plan.log.orders if plan.log else ())}
    status = replace(spelled_out(status, plan), plan=plan)
    validate_status(status)
    problem = with_orders(problem, list(orders.values()))
    places = Places(problem) if status.orders else None
    for order in status.orders:
        assert places is not None
        order = resolved(problem, places, order)
        orders[order.item.id] = _admitted(problem, places, plan, order, orders.get(order.item.id))
    if status.orders:
        problem = with_orders(problem, list(orders.values()))
    status = by_staff(problem, plan, by_part(plan, by_day(problem, plan, status)))
    require_items(problem, plan, status.events)
    return replace(problem, status=replace(status, orders=tuple(orders.values())))


def with_new_orders(problem: Problem, status: Status) -> Problem:
    """Return the problem with the status's orders among its items."""
    validate_status(status)
    places = Places(problem)
    return with_orders(problem, [resolved(problem, places, order) for order in status.orders])


def with_order(problem: Problem, order: Order) -> Problem:
    """Return a problem that has a complete status with one more resolved order."""
    assert problem.status is not None
    others = (each for each in problem.status.orders if each.item.id != order.item.id)
    status = replace(problem.status, orders=(*others, order))
    return replace(with_orders(problem, [order]), status=status)


def _admitted(
    problem: Problem, places: Places, plan: Plan, order: Order, known: Order | None
) -> Order:
    """Return the order for the log. One that is stated again counts once, in its latest form."""
    name = order.item.id
    if known is not None:
        return replace(order, replaces=known.replaces or replace(known, replaces=False) != order)
    if plan.log and any(event.cancelled == name for event in plan.log.events):
        raise InputError(f"item {name!r} was cancelled; give the new order another id")
    own = next((item for item in problem.items if own_id(item) == name), None)
    if own is not None and not order.replaces:
        is_known = all(
            getattr(at, "id", at) in places for at in (order.pickup, order.delivery) if at
        )
        if not is_known or own != item_of(order, places):
            raise InputError(f"item {name!r} is in the problem already; give the order another id")
    return order


def is_of_the_day(problem: Problem, plan: Plan | None) -> bool:
    """Whether a plan has a past or a log, and is neither of another date nor of other orders."""
    if plan is None or not is_under_way(plan):
        return False
    if plan.log is not None and plan.log.date != date_of(problem):
        return False
    planned = {stop.item for tour in plan.tours for stop in tour.stops}
    planned.update(entry.item for entry in plan.unserved)
    return not problem.items or any(item.id in planned for item in problem.items)
