"""Stock is loaded where it lies and once it is released, on no more trips than are allowed."""

from collections.abc import Iterator, Sequence

from tdvrp.checker.rules.rule import RuleChecks
from tdvrp.checker.timing.timeline import Timeline
from tdvrp.checker.timing.visits import Driver, Visit
from tdvrp.model.problem import ANYWHERE, Item, Problem, Vehicle
from tdvrp.model.rules.stock import can_reload, loads_at_reload, loads_at_start
from tdvrp.model.wording import clock, listing, place_id


def _route_faults(driver: Driver, visits: Sequence[Visit]) -> Iterator[str]:
    problem, vehicle, reload = driver.problem, driver.vehicle, driver.vehicle.reload
    depot, reloads = visits[0].place, 0
    for visit in visits:
        item, loads = visit.item, loads_at_reload if reloads else loads_at_start
        if visit.step.action == "reload":
            depot, reloads = visit.place, reloads + 1
        elif item and item.pickup is None and depot != ANYWHERE and not loads(vehicle, item):
            where = place_id(problem, depot)
            yield f"it loads {item.id} at {where}, but that is {_where(problem, vehicle, item)}"
    if reload and reload.limit is not None and reloads > reload.limit:
        yield f"its number of reloads is {reloads}, but the limit is {reload.limit}"


def _time_faults(line: Timeline) -> Iterator[str]:
    problem, vehicle, ready = line.driver.problem, line.driver.vehicle, line.visits[0].release
    if (
        line.driver.loads_at >= ready > line.start
    ):  # it waits for a dock, and perhaps for its stock too
        plain = Driver(problem, vehicle).visits([visit.step for visit in line.visits[1:-1]])
        ready = plain[0].release
    may_wait = vehicle.depart == "at_shift_start" and not vehicle.first_stops
    if ready > line.start + problem.tolerance and not may_wait:
        yield (
            f"it starts at {clock(problem, line.start)} with stock that is released only at "
            f"{clock(problem, ready)}"
        )


def _obstacle(problem: Problem, vehicle: Vehicle, item: Item) -> str | None:
    if item.pickup is not None or loads_at_start(vehicle, item):
        return None
    if can_reload(vehicle) and loads_at_reload(vehicle, item):
        return None
    if not can_reload(vehicle) and (vehicle.so_far or vehicle.start == ANYWHERE):
        begins = "is under way" if vehicle.so_far else "starts anywhere"
        return f"it is in stock, but the vehicle {begins} and cannot reload"
    return f"it is {_where(problem, vehicle, item)}, and the vehicle does not load there"


def _where(problem: Problem, vehicle: Vehicle, item: Item) -> str:
    if vehicle.so_far and item.id in vehicle.so_far.aboard:
        return "aboard already"
    if item.stock_at is None:
        return "still at the depot"
    depots = listing(str(place_id(problem, place)) for place in item.stock_at)
    return f"in stock only at {depots}" if depots else "in stock nowhere"


RULE = RuleChecks(route_faults=_route_faults, time_faults=_time_faults, obstacle=_obstacle)
