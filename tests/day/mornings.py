"""A morning on the straight road, and planning it again."""

import tdvrp
from tdvrp.checker.evaluation import evaluate
from tdvrp.model.problem import Item
from tdvrp.model.status import Status
from tests.support.small_problems import MINUTE, at, road, route

ORDERS = [Item(name, delivery=k, delivery_service=20 * MINUTE) for k, name in enumerate("abcd", 1)]
NEW = Item("new", delivery=1)


def morning(orders=ORDERS, **van):
    """One tour reaches a, b, c and d at 8:10, 8:40, 9:10 and 9:40, and is home at 10:40."""
    problem = road(orders, **van)
    return problem, evaluate(problem, [route("d0 d1 d2 d3", "8:00")])


def again(problem, plan, time, **events):
    """The plan that follows from these events, which has passed the checker."""
    locked = tdvrp.lock(problem, plan, status=Status(at(time), **events))
    new = tdvrp.solve(locked, initial=plan, iterations=100, workers=1).plan
    assert not tdvrp.check(locked, new).violations
    return new


def services(plan):
    """The tour's number and the stop, by action and item."""
    tours = enumerate(plan.tours, 1)
    return {(s.action, s.item): (number, s) for number, t in tours for s in t.stops if s.item}
