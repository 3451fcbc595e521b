"""Stock is loaded where it lies and once it is released, on no more trips than are allowed."""

from collections.abc import Iterator, Sequence

from tdvrp.checker.rules.rule import Rule
from tdvrp.checker.timing.timeline import Timeline
from tdvrp.checker.timing.visits import Driver, Visit
from tdvrp.model.problem import ANYWHERE, Item, Problem, Vehicle
from tdvrp.model.rules.stock import can_reload, in_stock
from tdvrp.model.wording import clock, listing, place_id


def _route_faults(driver: Driver, visits: Sequence[Visit]) -> Iterator[str]:
    problem, reload = driver.problem, driver.vehicle.reload
    depot, reloads = visits[0].place, 0
    for visit in visits:
        item = visit.item
        if visit.step.action == "reload":
            depot, reloads = visit.place, reloads + 1
        elif item and item.pickup is None and depot != ANYWHERE and not in_stock(item, depot):
            where = place_id(problem, depot)
            yield f"it loads {item.id} at {where}, but that is {_depots(problem, item)}"
    if reload and reload.limit is not None and reloads > reload.limit:
        yield f"its number of reloads is {reloads}, but the limit is {reload.limit}"


def _time_faults(line: Timeline) -> Iterator[str]:
    problem, vehicle, ready = line.driver.problem, line.driver.vehicle, line.visits[0].release
    may_wait = vehicle.depart == "at_shift_start" and not vehicle.first_stops
    if ready > line.start + problem.tolerance and not may_wait:
        yield (
            f"it starts at {clock(problem, line.start)} with stock that is released only at "
            f"{clock(problem, ready)}"
        )


def _obstacle(problem: Problem, vehicle: Vehicle, item: Item) -> str | None:
    if item.pickup is not None or in_stock(item, vehicle.start):
        return None
    if vehicle.reload and can_reload(vehicle):
        if in_stock(item, vehicle.reload.at):
            return None
    elif vehicle.start == ANYWHERE:
        return "it is in stock, but the vehicle starts anywhere and cannot reload"
    return f"it is {_depots(problem, item)}, and the vehicle neither starts nor reloads there"


def _depots(problem: Problem, item: Item) -> str:
    depots = listing(str(place_id(problem, place)) for place in item.stock_at or ())
    return f"in stock only at {depots}" if depots else "in stock nowhere"


RULE = Rule(route_faults=_route_faults, time_faults=_time_faults, obstacle=_obstacle)
