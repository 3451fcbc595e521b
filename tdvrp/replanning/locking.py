"""Plan again: reuse an earlier plan's routes, and lock what can no longer change."""

from collections import Counter
from collections.abc import Collection
from dataclasses import replace
from math import isfinite

from tdvrp.checker.routes import surviving
from tdvrp.errors import InputError
from tdvrp.model.plan import Plan, Route, Tour
from tdvrp.model.problem import Problem, Vehicle
from tdvrp.model.wording import listing
from tdvrp.replanning.split_fleet import Fleet, type_of
from tdvrp.replanning.under_way import UnderWay


def usable_routes(problem: Problem, plan: Plan) -> list[Route]:
    """An earlier plan's routes, without the items and vehicles that `problem` no longer has.

    Tours find the single vehicles that `lock` has split off, and those find their type again.
    Windows and loads are not tested: a route may no longer be feasible.
    """
    vehicles = {vehicle.id: index for index, vehicle in enumerate(problem.vehicles)}
    items = {item.id: index for index, item in enumerate(problem.items)}
    owners = {i.id: i.vehicles[0] for i in problem.items if i.vehicles and len(i.vehicles) == 1}
    routes = []
    driven: Counter[int] = Counter()
    for tour in plan.tours:
        tied = [owners[stop.item] for stop in tour.stops if stop.item in owners]
        tied += [vehicle.id for vehicle in problem.vehicles if _only_reloaded(vehicle, tour)]
        names = [name for name in tied if type_of(name) == type_of(tour.vehicle)]
        known = [
            vehicles[n] for n in (*names, tour.vehicle, type_of(tour.vehicle)) if n in vehicles
        ]
        free = [index for index in known if driven[index] != problem.vehicles[index].count]
        stops = surviving(problem, problem.vehicles[free[0]], tour, items) if free else []
        if stops:
            routes.append(Route(free[0], [step for _, step in stops]))
            driven[free[0]] += 1
            for stop, _ in stops:
                items.pop(stop.item or "", None)
    return routes


def lock(
    problem: Problem,
    plan: Plan,
    *,
    until: float | None = None,
    keep_vehicles: bool | Collection[str] = False,
) -> Problem:
    """`problem`, with the parts of the earlier `plan` that can no longer change locked.

    What had begun by the time `until` stays as it was, and nothing else happens before then.
    `keep_vehicles` ties the items with these ids, or with True all planned items, to their tours.

    A type's vehicle that has something locked becomes a type of its own, such as "van#2". One that
    is on its way home takes no more work, and is offered again from its end as "van#2+".
    """
    if until is not None and not isfinite(until):
        raise InputError(f"until must be a time, not {until}")
    kept = _kept(problem, plan, keep_vehicles)
    fleet = Fleet(problem, plan)
    items = {item.id: item for item in problem.items}
    indices = {item.id: index for index, item in enumerate(problem.items)}
    owners: dict[str, str] = {}
    tours = [tour for tour in plan.tours if tour.stops]
    # A vehicle that is offered again must exist before its second tour is met.
    for tour in sorted(tours, key=lambda tour: len(tour.vehicle) - len(tour.vehicle.rstrip("+"))):
        planned = {stop.item for stop in tour.stops if stop.item and stop.item in items}
        begun = until is not None and tour.stops[0].departure < until
        if not (planned and begun) and not planned & kept:
            continue
        vehicle = fleet.single(tour)
        owners |= dict.fromkeys(planned & kept, vehicle.id)
        stops = surviving(problem, vehicle, tour, indices)
        if until is not None and begun and stops:
            state = UnderWay(problem, fleet.as_type(vehicle), tour, stops, until)
            items |= state.items
            owners |= dict.fromkeys(state.items, vehicle.id)
            fleet.set_out(vehicle.id, state)
    if until is not None:
        fleet.hold_until(until)
        for name in items.keys() - fleet.loaded:
            items[name] = replace(items[name], release=max(items[name].release, until))
    return replace(
        problem,
        vehicles=list(fleet.vehicles.values()),
        items=[fleet.adapt(item, owners.get(item.id)) for item in items.values()],
        unreachable={k: why for k, why in problem.unreachable.items() if k not in fleet.loaded},
    )


def _only_reloaded(vehicle: Vehicle, tour: Tour) -> bool:
    """Whether `vehicle` is locked to the beginning of `tour` without an item to show for it."""
    actions = [stop.action for stop in tour.stops if stop.action != "break"]
    begins = actions[:2] == ["start", "reload"] and tour.stops[0].departure == vehicle.shift[0]
    return begins and [action for action, _ in vehicle.first_stops] == ["reload"]


def _kept(problem: Problem, plan: Plan, keep: bool | Collection[str]) -> set[str]:
    planned = {stop.item for tour in plan.tours for stop in tour.stops if stop.item}
    if isinstance(keep, bool):
        return planned if keep else set()
    if isinstance(keep, str):
        raise InputError(f"keep_vehicles must be true, false or a list of item ids, not {keep!r}")
    if unknown := set(keep) - (planned & {item.id for item in problem.items}):
        names = listing(sorted(map(str, unknown)))
        raise InputError(f"keep_vehicles: {names} must be in both the problem and the plan's tours")
    return set(keep)
