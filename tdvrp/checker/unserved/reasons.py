"""Why each unserved item is left out.

"Impossible" is proven. The other reasons come from trying the item in the plan as it stands.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property

from tdvrp.checker.timing.visits import SERVICES
from tdvrp.checker.unserved.impossible import FleetLimits
from tdvrp.checker.unserved.links import impossible_together
from tdvrp.checker.unserved.openings import RETURN, Gaps
from tdvrp.checker.unserved.trials import UNTRIED, ItemTrials, Trial
from tdvrp.checker.unserved.visits import VisitTrials
from tdvrp.model.links.resolved import StopLink, stop_links
from tdvrp.model.links.sets import binding_sets
from tdvrp.model.links.staff import own_id
from tdvrp.model.plan import Route, Tour, Unserved
from tdvrp.model.problem import Item, Problem
from tdvrp.model.rules.groups import members
from tdvrp.model.shares.cutting import parts_by_order, share_of
from tdvrp.model.week.days import VISITS
from tdvrp.model.wording import listing, number, rounded


def explain(
    problem: Problem, routes: Sequence[Route], tours: Sequence[Tour], left_out: Sequence[int]
) -> list[Unserved]:
    """A reason for each of the items `left_out` by `routes`, which `tours` has timed.

    An item is not listed if another of its `one_of` group is served.
    """
    if not left_out:
        return []
    reasons, missing = Reasons(problem, routes, tours), set(left_out)
    entries: dict[int, Unserved] = {}
    orders = parts_by_order(problem)
    if out := {order: indices for order, indices in orders.items() if missing.issuperset(indices)}:
        from tdvrp.checker.unserved.shares import explain_orders

        entries.update(explain_orders(problem, routes, tours, out))
    missing.difference_update(*orders.values())
    for name, indices in members(problem).items():
        kind, whole = problem.groups[name], missing.issuperset(indices)
        if kind == VISITS and whole:
            missing.difference_update(indices)
            entries.update(zip(indices, reasons.visits(indices), strict=True))
        if kind == "one_of" or (kind == "all_or_none" and whole):
            missing.difference_update(indices)
            explained = reasons.one_of if kind == "one_of" else reasons.all_or_none
            entries.update(zip(indices, explained(name, indices), strict=True) if whole else ())
    for indices, links in _unserved_sets(problem, set(left_out)):
        missing.difference_update(indices)
        for index, entry in reasons.linked(indices, links, entries):
            entries[index] = entry
    entries.update((i, reasons.single(i, problem.items[i])) for i in sorted(missing))
    for index in missing:
        entries[index] = replace(entries[index], share=share_of(problem.items[index]))
    return [entries[index] for index in sorted(entries)]


def _unserved_sets(
    problem: Problem, left_out: set[int]
) -> Iterator[tuple[list[int], list[StopLink]]]:
    """Yield each set of linked items of which none is served, with its links."""
    sets = [indices for indices in binding_sets(problem) if left_out.issuperset(indices)]
    links: dict[int, list[StopLink]] = {}
    for link in stop_links(problem) if sets else ():
        links.setdefault(link.first.index, []).append(link)
    for indices in sets:
        yield indices, [link for index in indices for link in links.get(index, ())]


class Reasons:
    """What the reasons for one plan's unserved items share."""

    def __init__(self, problem: Problem, routes: Sequence[Route], tours: Sequence[Tour]) -> None:
        self.problem, self.fleet = problem, FleetLimits(problem)
        self.trials = ItemTrials(self.fleet, routes, tours)
        served = (s.index for route in routes for s in route.steps if s.action in SERVICES)
        required = (problem.items[i] for i in served if problem.items[i].penalty is None)
        self.top_priority = max((item.priority for item in required), default=None)

    def single(self, index: int, terms: Item) -> Unserved:
        """The reason for one item, for which the penalty and the priority of `terms` hold."""
        item, penalty = self.problem.items[index], terms.penalty
        if reason := self.fleet.impossible(index):
            return Unserved(item.id, reason, "impossible", penalty)
        best = self._best(self.trials, index)
        if isinstance(best, str):
            return Unserved(item.id, best + self._outranked([terms]), "no_room", penalty)
        offer = f"serving it {best.where} adds {rounded(max(best.cost, 0))}"
        return self._worth(item, offer, best, penalty)

    def one_of(self, name: str, indices: Sequence[int]) -> Iterator[Unserved]:
        """The reasons for alternatives of which none is served. Only the first bears a penalty."""
        first = self.problem.items[indices[0]]
        for index in indices:
            entry = self.single(index, first)
            reason = f"{entry.reason} No other item of group {name} (one_of) is served."
            penalty = first.penalty if index == indices[0] else 0.0
            yield replace(entry, reason=reason, penalty=penalty)

    def all_or_none(self, name: str, indices: Sequence[int]) -> Iterator[Unserved]:
        """The reasons for a whole group. Its items are tried one after the other."""
        items = [self.problem.items[index] for index in indices]
        proofs = [self.fleet.impossible(index) for index in indices]
        if any(proofs):
            first = next(item.id for item, proof in zip(items, proofs, strict=True) if proof)
            shared = f"Impossible, as its group {name} is all_or_none and {first} is impossible."
            for item, proof in zip(items, proofs, strict=True):
                yield Unserved(item.id, proof or shared, "impossible", item.penalty)
            return
        verdict = self._together(
            f"Its group {name} is all_or_none", f"group {name} (all_or_none)", indices
        )
        yield from (replace(verdict, item=item.id, penalty=item.penalty) for item in items)

    def visits(self, indices: Sequence[int]) -> Iterator[Unserved]:
        """The reason for all visits of an item, which are left out together."""
        items, trials = [self.problem.items[k] for k in indices], VisitTrials(self.trials, indices)
        proofs = [self.fleet.impossible(index) for index in indices]
        if proof := proofs[0] if all(proofs) else trials.impossible():
            verdict = Unserved("", proof, "impossible")
        elif isinstance(best := trials.cheapest(self._best), str):
            verdict = Unserved("", best + self._outranked(items), "no_room")
        else:
            offer = f"serving it {best.where} adds {rounded(max(best.cost, 0))}"
            penalty = items[0].penalty and items[0].penalty * len(items)
            verdict = self._worth(items[0], offer, best, penalty)
        yield from (replace(verdict, item=item.id, penalty=item.penalty) for item in items)

    def linked(
        self, indices: Sequence[int], links: Sequence[StopLink], known: Mapping[int, Unserved]
    ) -> Iterator[tuple[int, Unserved]]:
        """The reasons for a whole set of linked items. Some are `known` from their groups."""
        items, own = self.problem.items, {own_id(self.problem.items[k]) for k in indices}
        tie, whole = f"It is linked with {listing(sorted(own))}", "its linked items"
        if len(own) == 1 and (staff := items[indices[0]].staff):
            tie, whole = f"It needs {staff} vehicles at once", f"its {staff} vehicles"
        proofs = {
            k: known[k].reason for k in indices if k in known and known[k].kind == "impossible"
        }
        proofs |= {k: proof for k in indices if (proof := self.fleet.impossible(k))}
        alternatives = [
            k for k in indices if self.problem.groups.get(items[k].group or "") == "one_of"
        ]
        excused = [k for k in alternatives if k not in known]
        if excused:
            reason = f"{tie}, and another item stands for {items[excused[0]].id} in its group."
            verdict = Unserved("", reason, "no_room")
        elif proofs:
            first, proof = next(iter(proofs.items()))
            shared = f"Impossible, as it is linked with {items[first].id}, which is impossible."
            verdict = Unserved("", proof if len(own) == 1 else shared, "impossible")
        elif proof := impossible_together(self.fleet, links) or "":
            verdict = Unserved("", proof, "impossible")
        else:
            verdict = self._together(tie, whole, indices)
        stand_ins = {own_id(items[k]) for k in excused}
        for k in (k for k in indices if own_id(items[k]) not in stand_ins):
            penalty = known[k].penalty if k in known else items[k].penalty
            reason = proofs.get(k, verdict.reason)
            yield k, replace(verdict, item=items[k].id, reason=reason, penalty=penalty)

    def _together(self, tie: str, whole: str, indices: Sequence[int]) -> Unserved:
        """Try the items one after the other. `tie` says why, and `whole` names them all."""
        items = [self.problem.items[index] for index in indices]
        trials, total = self.trials, Trial(0.0, "")
        for count, (index, item) in enumerate(zip(indices, items, strict=True)):
            best = self._best(trials, index)
            if isinstance(best, str):
                beside = " beside the rest of it" if count else ""
                reason = f"{tie}, and {item.id} does not fit{beside}."
                return Unserved(item.id, f"{reason} {best}{self._outranked(items)}", "no_room")
            total = Trial(total.cost + best.cost, "", new_tour=total.new_tour or best.new_tour)
            trials = trials if best.route is None else trials.after(best)
        penalties = [item.penalty for item in items if item.penalty is not None]
        offer = f"serving all of {whole} adds {rounded(max(total.cost, 0))}"
        optional = len(penalties) == len(items)
        return self._worth(items[0], offer, total, sum(penalties) if optional else None)

    def _outranked(self, items: Sequence[Item]) -> str:
        """A sentence to add if the plan serves items of a higher priority than all of these."""
        own = max((item.priority for item in items if item.penalty is None), default=None)
        if own is None or self.top_priority is None or self.top_priority <= own:
            return ""
        return f" Its priority is {own}, and items of a higher one come first."

    def _worth(self, item: Item, offer: str, best: Trial, penalty: float | None) -> Unserved:
        """The reason for an item that fits."""
        if penalty is None:
            reason = f"It is not planned, though it fits: {offer} to the cost."
            return Unserved(item.id, reason, "not_planned")
        offer = f"{offer}, its penalty is {rounded(penalty)}"
        if self.problem.tours_first and best.new_tour:
            reason = f"Not worth another tour, as the number of tours ranks first: {offer}."
        elif best.cost >= penalty - 1e-6:
            reason = f"Not worth its cost: {offer}."
        else:
            reason = f"It is not planned, though it may pay: {offer}."
            return Unserved(item.id, reason, "not_planned", penalty)
        return Unserved(item.id, reason, "not_worth_it", penalty)

    def _best(self, trials: ItemTrials, index: int) -> Trial | str:
        """The best way found to serve the item, or else a sentence on why there is none."""
        item, gaps = self.problem.items[index], trials.open_to(index)
        tried, alone = list(trials.in_tours(index, gaps)), list(trials.alone(index))
        if feasible := [trial for trial in tried + alone if not trial.fault]:
            ranked = self.problem.tours_first
            return min(feasible, key=lambda trial: (ranked and trial.new_tour, trial.cost))
        home = trials.home(index)
        kind = "" if home is None else self.problem.groups[item.group or ""]
        causes = [self._crowded(item, gaps, tried, kind)]
        if home is not None:
            tie = f"its group {item.group} is {kind} and rides in tour {home + 1}"
            causes = [tie, causes[0] or "that vehicle may not carry it"]
        elif alone:
            causes.append(f"{alone[0].where}, {alone[0].fault}")
        else:
            causes.append("no vehicle for it is spare")
        verdict = "No tour was found for it" if alone else "No room beside the others"
        return f"{verdict}: {'; '.join(filter(None, causes))}."

    def _crowded(
        self, item: Item, gaps: Sequence[Gaps] | None, tried: Sequence[Trial], tie: str
    ) -> str:
        """Why the item is in none of the plan's tours, if any may carry it.

        `tie` is the kind of its group, if that binds it to one of them.
        """
        if gaps is None or UNTRIED in tried:
            price = "" if item.penalty is None else f" for less than {rounded(item.penalty)}"
            vague = f"the search found no place for it in the tours{price}"
            return _too_full(item, self._roomiest) or vague
        if not gaps:
            return ""
        if tried:
            return f"with it {tried[0].where}, the nearest fit, {tried[0].fault}"
        if not any(some.roomy(item).any() for some in gaps):
            return _too_full(item, gaps) or "no tour has room for it in all dimensions at once"
        if not any((some.roomy(item) & some.below_max_stops(item)).any() for some in gaps):
            return "each tour that has room for it would pass max_stops"
        if not any(some.stocked(item).any() for some in gaps):
            return "no trip begins where it is in stock"
        if where := {"in_order": " in its turn", "same_vehicle": " there"}.get(tie):
            return f"no time was found for it{where}"
        count = sum(some.tour_count for some in gaps)
        return f"no tour that may carry it was found to have the time ({count} looked at)"

    @cached_property
    def _roomiest(self) -> list[Gaps]:
        """A few vehicle types, among which is the one with the most room for any size of item."""
        gaps = list(self.trials.gaps.values())
        kinds = [Item("stock", None, 0), RETURN, Item("pair", 0, 0)]
        dimensions = {name for some in gaps for name in some.room}
        return [
            max(gaps, key=lambda some: some.most_room(kind, name))
            for name in dimensions
            for kind in kinds
        ]


def _too_full(item: Item, gaps: Sequence[Gaps]) -> str | None:
    parts = ("its size is", item.size, item), ("its returns are", item.returns, RETURN)
    for words, amounts, kind in parts:
        for name, amount in amounts.items():
            free = max(max((some.most_room(kind, name) for some in gaps), default=amount), 0.0)
            if free < amount - 1e-6:
                return f"{words} {number(amount)}, at most {number(free)} is free ({name})"
    return None
