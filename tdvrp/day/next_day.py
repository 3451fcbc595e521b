"""Starts a day from the plan of another one, so that drivers keep their customers.

Orders have new ids every day, so they are matched by their customer: the location of the delivery,
or of the pickup if there is no delivery. Street addresses that lead to one point are one customer.
"""

from collections import defaultdict
from dataclasses import replace

from tdvrp.checker.timing.visits import services
from tdvrp.checker.tours import tour_of
from tdvrp.day.fleet import drivers_of, members_of, type_of
from tdvrp.day.stored import CarriedOver, is_of_the_day, is_under_way
from tdvrp.model.plan import Plan, Route, Tour
from tdvrp.model.problem import Problem, Step
from tdvrp.model.rules.skills import refusal
from tdvrp.model.rules.stock import can_reload
from tdvrp.model.shares.names import split_part
from tdvrp.model.wording import place_id

_RELOAD = Step("reload")


def carry_over(problem: Problem, plan: Plan) -> Plan:
    """Return a plan of another day as one to start this problem from, without that day's past.

    Each vehicle gets the orders of the customers that it served, in the same order. Its tour may
    break rules, and the other orders are in none.
    """
    orders: dict[str | None, list[int]] = defaultdict(list)
    spelling = _one_spelling(problem, plan)
    for index, customer in enumerate(_customers(problem)):
        orders[spelling.get(customer, customer)].append(index)
    kinds, tours = {vehicle.id: index for index, vehicle in enumerate(problem.vehicles)}, []
    for tour in plan.tours:
        if (kind := type_of(problem, tour)) is not None:
            name = tour.name if tour.name in kind.ids else None
            route = Route(
                kinds[kind.id], _steps(problem, tour, orders, spelling), kind.shift[0], name
            )
            tours += [tour_of(problem, route)[0]] if route.steps else []
    return CarriedOver(sum(tour.cost for tour in tours), tours)


def to_start_from(problem: Problem, plan: Plan) -> Plan:
    """Return the plan, or what `carry_over` makes of it if it is plainly of another day."""
    if problem.status is not None or is_of_the_day(problem, plan):
        return plan
    visits = {(stop.item, stop.location) for tour in plan.tours for stop in tour.stops}
    pairs = zip(problem.items, _customers(problem), strict=True)
    same = sum((item.id, place) in visits or (item.id, None) in visits for item, place in pairs)
    planned = len({split_part(name)[0] for name, _ in visits if name})
    return carry_over(problem, plan) if is_under_way(plan) or 2 * same < planned else plan


def with_names_of(problem: Problem, earlier: Plan | None, plan: Plan) -> Plan:
    """Return the plan with each name on the tour that has most of that vehicle's earlier items."""
    if earlier is None or plan.log is not None or not any(tour.name for tour in earlier.tours):
        return plan
    unnamed = [replace(tour, name=None) for tour in plan.tours]
    rows = drivers_of(problem, members_of(problem, earlier), unnamed)
    names = {id(tour): member.name for member, tour in rows}
    pairs = zip(plan.tours, unnamed, strict=True)
    tours = [replace(old, name=names[id(new)]) if old.name else old for old, new in pairs]
    return replace(plan, tours=tours)


def _customers(problem: Problem) -> list[str | None]:
    places = (item.pickup if item.delivery is None else item.delivery for item in problem.items)
    return [None if place is None else place_id(problem, place) for place in places]


def _one_spelling(problem: Problem, plan: Plan) -> dict[str | None, str]:
    """Return for the street addresses of both days the one of today's that stands for its point."""
    if problem.roads is None:
        return {}
    from tdvrp.roads.addresses.lookup import look_up
    from tdvrp.roads.road_map import road_map_of

    roads, today = road_map_of(problem), {each.id for each in problem.locations}
    matches = [each for each in roads.source.matches if each.address in today] if roads else []
    if roads is None or not matches:
        return {}
    names = {(each.lat, each.lon): each.address for each in matches if each.lat is not None}
    stops = (stop for tour in plan.tours for stop in tour.stops if stop.item)
    others = sorted({stop.location for stop in stops if stop.location} - today)
    matches += look_up(roads.source.map, others, roads.source.matches, roads.maps)
    points = {each.address: (each.lat, each.lon) for each in matches}
    return {address: names[point] for address, point in points.items() if point in names}


def _steps(
    problem: Problem,
    tour: Tour,
    orders: dict[str | None, list[int]],
    spelling: dict[str | None, str],
) -> list[Step]:
    """Take the orders of a tour's customers out of `orders`, and return the steps for them."""
    vehicle, steps = type_of(problem, tour), list[Step]()
    assert vehicle is not None
    delivered = {stop.item for stop in tour.stops if stop.action == "delivery"}
    for stop in tour.stops:
        if stop.action == "reload" and can_reload(vehicle) and steps[-1:] not in ([], [_RELOAD]):
            steps.append(_RELOAD)
        elif stop.action == "delivery" or (stop.item and stop.item not in delivered):
            customer = spelling.get(stop.location, stop.location)
            own = [k for k in orders[customer] if not refusal(problem.items[k], vehicle)]
            orders[customer] = [k for k in orders[customer] if k not in own]
            steps += [step for index in own for step in services(problem, index)]
    return steps[:-1] if steps[-1:] == [_RELOAD] else steps
