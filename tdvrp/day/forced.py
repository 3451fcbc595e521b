"""Names the rules of cargo and of groups that events force a plan to break.

The checker's own rules name those of time, but they know nothing of failed or cancelled cargo.
"""

from collections.abc import Iterator, Sequence

from tdvrp.checker.rules.breaks import overload
from tdvrp.checker.rules.plan.links import split_sets
from tdvrp.checker.rules.plan.visits import visit_faults
from tdvrp.day.past.cargo import aboard_after
from tdvrp.day.past.ledger import Ledger
from tdvrp.model.plan import Stop, Tour, Unserved
from tdvrp.model.problem import Problem, Vehicle
from tdvrp.model.rules.groups import members
from tdvrp.model.wording import clock, listing, number


def of_cargo(vehicle: Vehicle, stops: Sequence[Stop], ledger: Ledger) -> Iterator[str]:
    """Yield a clause for each overload, too many stops, and a break with too much aboard."""
    for dimension, capacity in vehicle.capacity.items():
        if (load := max(stop.load.get(dimension, 0.0) for stop in stops)) > capacity + 1e-6:
            yield f"it carries {number(load)}, but its capacity is {number(capacity)} ({dimension})"
    count = sum(stop.item is not None for stop in stops)
    if vehicle.max_stops is not None and count > vehicle.max_stops:
        yield f"it makes {count} stops, but max_stops is {vehicle.max_stops}"
    if any(rest.empty or rest.max_load for rest in vehicle.breaks):
        picked_up = {stop.item for stop in stops if stop.action == "pickup"}
        visits = ledger.timeline(vehicle, stops).visits
        rests = [visit.rest for visit in visits if visit.rest and visit.step.action == "break"]
        taken = [
            row for row in zip(stops, aboard_after(stops), strict=True) if row[0].action == "break"
        ]
        for rest, (stop, aboard) in zip(rests, taken, strict=True):
            time = clock(ledger.problem, stop.start)
            if name := overload(rest, stop.load):
                yield f"its break at {time} has more than its max_load aboard ({name})"
            if rest.empty and not stop.during and (names := [n for n in aboard if n in picked_up]):
                yield f"its break at {time} must be taken empty, but it carries {listing(names)}"


def split_groups(
    problem: Problem, tours: Sequence[Tour], unserved: Sequence[Unserved]
) -> Iterator[str]:
    """Yield a sentence for each group that is served only in part, or not by one vehicle."""
    left_out = {entry.item for entry in unserved}
    yield from split_sets(problem, {s.item for t in tours for s in t.stops if s.item} - left_out)
    if problem.days:
        served = {
            s.item: t.vehicle for t in tours for s in t.stops if s.item and s.item not in left_out
        }
        yield from visit_faults(problem, served)
    for name, indices in members(problem).items():
        names, kind = {problem.items[index].id for index in indices}, problem.groups[name]
        if kind == "all_or_none" and names & left_out and names - left_out:
            missing = listing(sorted(names & left_out))
            yield f"Group {name} is all_or_none, but is served without {missing}."
        used = [
            k for k, t in enumerate(tours, 1) if any(s.item in names - left_out for s in t.stops)
        ]
        if kind in ("same_vehicle", "in_order") and len(used) > 1:
            yield f"Group {name} must share a tour, but is in tours {listing(map(str, used))}."
