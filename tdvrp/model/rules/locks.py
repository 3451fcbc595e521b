"""Locked stops: `Vehicle.first_stops` fixes how a tour begins."""

from collections import Counter

from tdvrp.model.problem import ANYWHERE, Problem
from tdvrp.model.rules.skills import refusal
from tdvrp.model.validation.subject import Subject


def validate(problem: Problem) -> None:
    """Refuse locked stops that no tour could begin with."""
    items = {item.id: item for item in problem.items}
    owners: dict[str, str] = {}
    for vehicle in problem.vehicles:
        subject = Subject(f"vehicle {vehicle.id!r}, first_stops")
        seen: Counter[tuple[str, str]] = Counter()
        for action, name in subject.pairs(vehicle.first_stops, "it"):
            subject.require(vehicle.count == 1, "only a vehicle with count 1 can have locked stops")
            subject.names((action, name), "each stop")
            subject.known([action], ("pickup", "delivery", "reload"), "it", "action")
            seen[action, name] += 1
            if action == "reload":
                subject.require(name == "", f"a reload has no item, but {name!r} is given")
                limit = vehicle.reload.limit if vehicle.reload else 0
                subject.require(limit is None or seen[action, name] <= limit, "too many reloads")
                continue
            subject.known([name], items, "it", "item")
            item, owner = items[name], owners.setdefault(name, vehicle.id)
            subject.require(getattr(item, action) is not None, f"{name!r} has no {action}")
            subject.require(seen[action, name] == 1, f"the {action} of {name!r} comes twice")
            subject.require(owner == vehicle.id, f"{name!r} is also locked to {owner!r}")
            subject.require(name not in problem.unreachable, f"{name!r} is out of reach")
            if reason := refusal(item, vehicle):
                subject.refuse(f"{name!r} {reason}")
            if item.pickup is None:
                stocked = vehicle.start != ANYWHERE or seen["reload", ""] > 0
                subject.require(
                    stocked, f"{name!r} cannot be aboard, as the vehicle starts anywhere"
                )
            else:
                subject.require(
                    seen["pickup", name] > 0, f"{name!r} is delivered before its pickup"
                )
