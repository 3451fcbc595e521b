"""The items that are still to be served, and what the past means for their groups and vehicles."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from math import inf

from tdvrp.day.fleet import Member
from tdvrp.day.places import Places
from tdvrp.day.remaining.shares import settled_parts
from tdvrp.day.remaining.terms import FleetTerms
from tdvrp.day.remaining.visits import settled_visits
from tdvrp.errors import InputError
from tdvrp.model.links.sets import binding_sets
from tdvrp.model.links.staff import first_of_staff
from tdvrp.model.plan import Tour
from tdvrp.model.problem import Item, Problem
from tdvrp.model.rules.groups import members as group_members
from tdvrp.model.shares.names import SHARES
from tdvrp.model.week.days import VISITS


@dataclass
class ItemStates:
    """By item id: which member has `begun` it, and which are `failed` or `stranded` (and where)."""

    begun: dict[str, Member] = field(default_factory=dict)
    failed: set[str] = field(default_factory=set)
    stranded: dict[str, str | None] = field(default_factory=dict)


def progress_of(members: Iterable[Member]) -> ItemStates:
    """Return the state of each item. Of several vehicles, the last to pick it up has it."""
    progress, latest = ItemStates(), dict[str, tuple[bool, float]]()
    for member, past in ((member, member.past) for member in members if member.past):
        progress.failed |= {s.item for s in past.stops if s.item and s.outcome == "failed"}
        fetched = {stop.item: stop.start for stop in past.stops if stop.action == "pickup"}
        for name in {*past.aboard, *(stop.item for stop in past.stops if stop.item)}:
            turn = not member.broken, fetched.get(name, -inf)
            if turn >= latest.setdefault(name, turn):
                latest[name], progress.begun[name] = turn, member
    for name, member in list(progress.begun.items()):
        assert member.past is not None
        if member.broken and name in member.past.aboard and name not in progress.failed:
            progress.stranded[name] = member.past.last.location
            del progress.begun[name]
    return progress


class Orders:
    """Builds the remaining `items`, by id and in the problem's order.

    `aboard` has the items that vehicles under way must deliver, as those vehicles see them.
    """

    def __init__(self, problem: Problem, progress: ItemStates, aboard: Mapping[str, Item]) -> None:
        self._problem, self._progress, self._aboard = problem, progress, aboard
        self._top = max((item.priority for item in problem.items), default=0)
        self.items = {
            item.id: replace(aboard[item.id], priority=self._top + 2) if item.id in aboard else item
            for item in problem.items
            if item.id in aboard or item.id not in progress.begun
        }
        self.unreachable = {n: why for n, why in problem.unreachable.items() if n not in aboard}
        self._tied: dict[str, str | None] = {}
        self._kept: Collection[str] = ()

    def hand_over(self, places: Places, now: float, far: Mapping[str, str]) -> None:
        """Give the cargo of each broken vehicle a pickup where that stands."""
        for name, location in self._progress.stranded.items():
            if name not in self.items:
                continue
            if location not in places or location in far:
                why = far.get(location or "", "the problem has no such place")
                self.unreachable[name] = f"It is in a broken vehicle at {location}: {why}."
                continue
            here = {"pickup": places[location], "pickup_window": (), "release": now}
            self._change(name, **here, stock_at=None)

    def keep(self, kept: Collection[str], members: Sequence[Member]) -> None:
        """Tie the `kept` items to the vehicles of their tours."""
        self._kept = kept
        for member in members:
            planned = {s.item for s in member.tour.stops if s.item} if member.tour else set()
            for name in planned.intersection(kept) if not member.broken else ():
                self._tied[name] = member.id

    def settle_visits(
        self, locked: Mapping[str, Member], tours: Sequence[Tour], now: float
    ) -> None:
        """Fix the days of the items whose visits have begun. `tours` are the earlier plan's."""
        taken = {name: m.vehicle.id for name, m in {**locked, **self._progress.begun}.items()}
        for visit, day in settled_visits(self._problem, tours, taken, now):
            if (name := visit.id) in self.items:
                days = None if day is None or name in self._aboard else (day,)
                self._change(name, group=None, patterns=None, day=None, days=days)
            if name in self.items and name not in self._aboard:
                self._change(name, vehicles=visit.vehicles, cost_by_vehicle=visit.cost_by_vehicle)
                self._change(name, penalty=None, priority=self._top + 1)
                if day is None:
                    self.unreachable[name] = "No day is left that fits beside its other visits."

    def settle_parts(self, locked: Collection[str], cancelled: Collection[str]) -> None:
        """Fix the amounts of the parts that are settled. The rest of their items is then owed."""
        progress = self._progress
        settled = {*locked, *self._aboard, *self._tied, *progress.begun, *progress.stranded}
        for item, name, is_owed in list(
            settled_parts(self._problem, self.items, settled, cancelled)
        ):
            if item is None:
                del self.items[name]
            elif is_owed and name not in self._aboard:
                self.items[name] = replace(item, penalty=None, priority=self._top + 1)
            else:
                self.items[name] = item

    def settle_groups(self, locked: Mapping[str, Member]) -> None:
        """Draw the consequences for groups of which an item is served, aboard or `locked`."""
        failed = self._progress.failed
        taken = {n: m for n, m in {**locked, **self._progress.begun}.items() if n not in failed}
        for group, indices in group_members(self._problem).items():
            names = [self._problem.items[index].id for index in indices]
            kind, begun = self._problem.groups[group], [name for name in names if name in taken]
            if kind in (VISITS, SHARES):
                continue
            others = [name for name in names if name in self.items and name not in taken]
            if begun and kind in ("one_of", "all_or_none"):
                for name in self.items.keys() & set(names):
                    self._change(name, group=None)
            for name in others if begun else ():
                if kind == "one_of":
                    self._drop_alternative(name, taken)
                elif kind == "all_or_none":
                    self._change(name, penalty=None, priority=self._top + 1)
                elif not taken[begun[-1]].broken:
                    self._tied[name] = taken[begun[-1]].id
            if kind == "in_order":
                self._bar_overtaken(names, others)
            if kind in ("same_vehicle", "in_order"):
                self._release_broken(names, kind == "in_order")

    def require(self, names: Collection[str]) -> None:
        """Make these items required, and put them before all that are not aboard."""
        for name in self.items.keys() & set(names) - self._aboard.keys():
            self._change(name, penalty=None, priority=self._top + 1)

    def assign(self, terms: FleetTerms) -> None:
        """Put the items in terms of the remaining vehicles."""
        for name, item in self.items.items():
            allowed = item.vehicles if name in self._aboard else terms.allowed(item)
            if name in self._tied and name not in self._aboard:
                owner = self._tied[name]
                is_barred = owner in terms.ids and allowed is not None and owner not in allowed
                if is_barred and name in self._kept:
                    raise InputError(f"item {name!r} is kept on its tour, but may not ride on it")
                allowed = [each for each in terms.ids if each == owner and not is_barred]
            self.items[name] = terms.restated(item, allowed)

    def _drop_alternative(self, name: str, taken: Collection[str]) -> None:
        """Forget an item that another stands for, and its staff. Its partners stay out."""
        items = self._problem.items
        sets = ([items[index] for index in each] for each in binding_sets(self._problem))
        linked = next((each for each in sets if any(item.id == name for item in each)), [])
        self.items.pop(name, None)
        for item in (item for item in linked if item.id in self.items and item.id not in taken):
            if first_of_staff(item) == name:
                del self.items[item.id]
            else:
                self.unreachable[item.id] = f"It is linked with {name}, for which another stands."

    def _bar_overtaken(self, names: Sequence[str], waiting: Collection[str]) -> None:
        """Mark as out of reach the items of an `in_order` group that a later one has overtaken."""
        pasts = {id(m): m.past for n in names if (m := self._progress.begun.get(n))}.values()
        visited = {stop.item for past in pasts if past for stop in past.stops}
        last = max((k for k, name in enumerate(names) if name in visited), default=0)
        for name in names[:last]:
            if name in waiting:
                self.unreachable[name] = f"Its group is in_order, and {names[last]} has begun."

    def _release_broken(self, names: Sequence[str], in_order: bool) -> None:
        """Take out of a group the cargo that is in another vehicle or out of its turn."""
        left = [name for name in names if name in self.items and name not in self.unreachable]
        owners = {self._tied[name] for name in left if name in self._tied}
        owners.update(
            n for name in left if name in self._aboard for n in self.items[name].vehicles or ()
        )
        for turn, name in enumerate(left):
            is_early = in_order and turn > 0 and self.items[name].pickup is not None
            if name in self._aboard and (len(owners) > 1 or is_early):
                self._change(name, group=None)

    def _change(self, name: str, **fields: object) -> None:
        self.items[name] = replace(self.items[name], **fields)  # type: ignore[arg-type]
