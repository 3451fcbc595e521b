"""Tells which vehicle drives which tour of the earlier plan, and what the status says about it.

A problem has types of vehicles. A vehicle that has a past, or that anything else singles out,
becomes a type of its own in the remaining problem. The others stay together in their type.
"""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from tdvrp.day.past.cargo import aboard_after
from tdvrp.day.past.cutting import Past
from tdvrp.day.past.stops import at_home
from tdvrp.errors import InputError
from tdvrp.model.plan import Log, Plan, Stop, Tour
from tdvrp.model.problem import Problem, Vehicle
from tdvrp.model.status import VehicleStatus
from tdvrp.model.wording import listing


@dataclass
class Member:
    """One vehicle of the type `kind`, which is None if the problem no longer has it.

    `tour` is what it was to drive, as tour `number`, with the reports taken in. `id` is its id in
    the remaining problem, or None while it stays in its type. `news` is what is reported for it and
    lies still ahead, and `delay` the one that the status states for it.
    """

    kind: Vehicle | None
    name: str | None = None
    number: int | None = None
    tour: Tour | None = None
    news: VehicleStatus = field(default_factory=VehicleStatus)
    past: Past | None = None
    id: str | None = None
    delay: float = 0.0

    @property
    def vehicle(self) -> Vehicle:
        assert self.kind is not None
        return self.kind

    @property
    def label(self) -> str:
        """What messages call it."""
        return self.name or (self.tour.vehicle if self.tour else self.vehicle.id)

    @property
    def title(self) -> str:
        """What messages call it where they do not give its tour's number."""
        is_clear = self.name or self.kind is None or self.kind.count == 1
        return self.label if is_clear else f"the {self.label} of tour {self.number}"

    @property
    def key(self) -> str:
        """The name by which the log knows it."""
        is_only = self.kind is not None and self.kind.count == 1
        return self.name or (self.vehicle.id if is_only else str(self.number))

    @property
    def held(self) -> Stop | None:
        """The start of its tour, if an earlier status has set its place and its earliest time."""
        return self.tour.stops[0] if self.tour and self.tour.stops[0].window else None

    @property
    def broken(self) -> bool:
        return self.news.broken or (self.past is not None and self.past.last.outcome == "broken")


def type_of(problem: Problem, tour: Tour) -> Vehicle | None:
    """Return the type that drives a tour. Older plans call its vehicles `van#1` or `van#1+`."""
    names = (tour.name, tour.vehicle, re.sub(r"(#\d+)?\+*$", "", tour.vehicle))
    return next((v for name in names for v in problem.vehicles if name in (v.id, *v.ids)), None)


def whole_tours(problem: Problem, plan: Plan) -> list[Tour]:
    """Return one tour for each vehicle. Older plans list its second outing apart, as `van#1+`."""
    tours: list[Tour] = []
    known = {vehicle.id for vehicle in problem.vehicles}
    again = [t for t in plan.tours if t.vehicle.endswith("+") and t.vehicle not in known]
    tours += [tour for tour in plan.tours if tour.stops and tour not in again]
    for tour in sorted(again, key=lambda each: len(each.vehicle)):
        first = next((t for t in tours if t.vehicle == tour.vehicle.rstrip("+")), None)
        if first is None or not tour.stops:
            tours += [tour] if tour.stops else []
            continue
        out, kind = tour.stops[0], type_of(problem, tour)
        stocked = kind and kind.reload if aboard_after(tour.stops)[0] else None
        leaves = max(out.arrival - (stocked.duration if stocked else 0.0), first.stops[-1].start)
        reloads = [replace(out, action="reload", arrival=leaves, start=leaves)] * bool(stocked)
        stops = [*first.stops[:-1], at_home(first.stops[-1], leaves), *reloads, *tour.stops[1:]]
        tours[tours.index(first)] = replace(first, stops=stops)
    return tours


def members_of(problem: Problem, plan: Plan) -> list[Member]:
    """The vehicles of the earlier plan's tours, in order, and then the spare ones with a name."""
    members: list[Member] = []
    used: Counter[str] = Counter()
    for number, tour in enumerate(whole_tours(problem, plan), 1):
        kind = type_of(problem, tour)
        if kind is not None and tour.name is not None and kind.ids and tour.name not in kind.ids:
            kind = None
        if kind is not None:
            used[kind.id] += 1
        spent = kind is None or (kind.count is not None and used[kind.id] > kind.count)
        members.append(Member(None if spent else kind, tour.name, number, tour))
    for kind in problem.vehicles:
        taken = {member.name for member in members if member.kind is kind}
        free = [name for name in kind.ids if name not in taken]
        for member in members:
            if member.kind is kind and member.name is None and free:
                member.name = free.pop(0)
        members += [Member(kind, name) for name in free]
        if kind.count == 1 and not kind.ids and not used[kind.id]:
            members.append(Member(kind))
    return members


def single_out(problem: Problem, log: Log, members: Sequence[Member]) -> None:
    """Give an id of its own to each member that is not like the others of its type."""
    taken = {vehicle.id for vehicle in problem.vehicles}
    for member in members:
        if member.kind is None:
            continue
        planned = {stop.item for stop in member.tour.stops} if member.tour else set()
        tied = not planned.isdisjoint(log.kept) or (
            (log.change_cost or log.freeze) and any(planned)
        )
        special = member.past or member.news != VehicleStatus()
        if member.kind.count == 1:
            member.id = member.kind.id
        elif special or tied or member.held:
            member.id = member.name or f"{member.kind.id}#{member.number}"
            while member.id in taken:
                member.id += "#"
            taken.add(member.id)


def named(members: Sequence[Member], key: str) -> Member:
    """Return the member with this name, or else of this type, or else with this tour number."""
    known = [member for member in members if member.kind is not None]
    of_type = [member for member in known if member.vehicle.id == key]
    for found in (
        [member for member in known if member.name == key],
        of_type,
        [m for m in known if m.number and key in (str(m.number), f"{m.vehicle.id}#{m.number}")],
    ):
        if len(found) == 1:
            return found[0]
    names = listing((m.name or str(m.number or m.vehicle.id) for m in of_type or known), 12)
    cause = f"{key!r} stands for several vehicles" if of_type else f"there is no vehicle {key!r}"
    raise InputError(f"status: {cause}; give a name or a tour's number, such as {names}")


def drivers_of(
    problem: Problem, members: Sequence[Member], tours: Sequence[Tour]
) -> list[tuple[Member, Tour | None]]:
    """Return the members by number, each with the remaining tour that it drives; then new ones.

    Among alike vehicles, a tour goes to the one that it names, or that was to serve most of it.
    """
    singles = {member.id: k for k, member in enumerate(members) if member.id is not None}
    by_name = {m.name: k for k, m in enumerate(members) if m.name and m.kind and m.id is None}
    given: dict[int, Tour] = {}
    waiting = []
    for tour in sorted(tours, key=lambda t: (t.stops[0].start, [s.item or "" for s in t.stops])):
        driver = singles.get(tour.vehicle, by_name.get(tour.name or ""))
        if driver is not None and driver not in given:
            given[driver] = tour
        else:
            waiting.append(tour)
    alike = {k: m for k, m in enumerate(members) if m.kind is not None and m.id is None}
    planned = {s.item: k for k, m in alike.items() if m.tour for s in m.tour.stops if s.item}
    shared = Counter(
        (position, planned[stop.item])
        for position, tour in enumerate(waiting)
        for stop in tour.stops
        if stop.item in planned and alike[planned[stop.item]].vehicle.id == tour.vehicle
    )
    placed = set()
    for (position, k), _ in shared.most_common():
        if position not in placed and k not in given:
            given[k] = waiting[position]
            placed.add(position)
    new = []
    for tour in (tour for position, tour in enumerate(waiting) if position not in placed):
        free = (k for k, m in alike.items() if k not in given and m.vehicle.id == tour.vehicle)
        if (spare := next(free, None)) is None:
            new.append((Member(type_of(problem, tour)), tour))
        else:
            given[spare] = tour
    rows = [(m, given.get(k)) for k, m in enumerate(members) if m.number or m.id or k in given]
    return [*rows, *new]
