"""Why a split item is left out. It is tried with its least share, whole, and in equal parts."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from math import ceil

from tdvrp.checker.unserved.impossible import FleetLimits
from tdvrp.checker.unserved.reasons import Reasons
from tdvrp.checker.unserved.trials import Trial
from tdvrp.model.plan import Route, Tour, Unserved
from tdvrp.model.problem import Item, Problem
from tdvrp.model.shares.cutting import cut, parts_by_order
from tdvrp.model.shares.loads import carriers, equal_parts, trip_count
from tdvrp.model.shares.room import free_ids
from tdvrp.model.shares.terms import Terms, terms_of
from tdvrp.model.wording import rounded

_MOST_TRIED = 12  # parts


def explain_orders(
    problem: Problem,
    routes: Sequence[Route],
    tours: Sequence[Tour],
    orders: Mapping[str, list[int]],
) -> Iterator[tuple[int, Unserved]]:
    """Yield one entry for each of these items, of which no part is served, with its index."""
    firsts = {order: problem.items[indices[0]] for order, indices in orders.items()}
    terms = {order: terms_of(item) for order, item in firsts.items()}
    least = {firsts[o].id: min(t.least, t.due) / t.total for o, t in terms.items()}
    smallest = FleetLimits(cut(problem, least))
    whole = _PartReasons(
        cut(problem, {firsts[o].id: t.due / t.total for o, t in terms.items()}), routes, tours
    )
    shares: dict[str, float] = {}
    for order, item in firsts.items():
        amounts = equal_parts(problem, item, terms[order])[: _MOST_TRIED + 1]
        ids = free_ids(item, ())
        names = [item.id, *(next(name for name in ids if name != item.id) for _ in amounts[1:])]
        shares |= {name: x / terms[order].total for name, x in zip(names, amounts, strict=False)}
    in_parts = _PartReasons(cut(problem, shares), routes, tours)
    parts = parts_by_order(in_parts.problem)
    for order, (index, *_) in orders.items():
        item, own = whole.problem.items[index], terms[order]
        if proof := _impossible(problem, item, own, smallest.impossible(index)):
            entry = Unserved(item.id, proof, "impossible")
        elif (entry := whole.single(index, item)).kind in ("impossible", "no_room"):
            used = [k for k in parts[order] if in_parts.problem.items[k].id in shares]
            entry = in_parts.shared(item, own, used)
        yield index, replace(entry, item=item.id, penalty=item.penalty, share=own.due / own.total)


def _impossible(problem: Problem, item: Item, terms: Terms, of_least: str | None) -> str | None:
    """Why no cut of the item can be served, given why its least share cannot."""
    loads = [(limit, trip_count(v, item)) for v, limit in carriers(problem, item, terms)]
    if of_least and (loads or terms.least >= terms.due or item.id in problem.unreachable):
        return of_least
    if of_least:
        return f"{of_least} That is said of its least share, {terms.said(terms.least)}."
    size, largest = terms.said(terms.due), max((limit for limit, _ in loads), default=terms.due)
    if (most := sum(limit * trips for limit, trips in loads)) < terms.due:
        return f"Impossible: it is {size}, but all trips that may carry it hold {terms.said(most)}."
    rest = terms.due % terms.unit if terms.is_stated else 0
    step = max(largest // terms.unit * terms.unit, 1) if terms.is_stated else largest
    visits, held = max(ceil((terms.due - rest) / step), 1), f"a vehicle holds {terms.said(largest)}"
    if visits > terms.most_visits:
        return (
            f"Impossible: it is {size} and {held}, but it may get only {terms.most_visits} visits."
        )
    if visits > 1 and visits * terms.stated_least > terms.due:
        least = terms.said(terms.stated_least)
        return f"Impossible: it is {size} and {held}, but no visit may take less than {least}."
    return None


class _PartReasons(Reasons):
    def shared(self, item: Item, terms: Terms, indices: Sequence[int]) -> Unserved:
        """The reason for an item that fits no tour whole. Its parts are tried one after another."""
        if len(indices) > _MOST_TRIED:
            reason = f"The search found no room for all of its {terms.said(terms.due)}."
            return Unserved(item.id, reason + self._outranked([item]), "no_room")
        trials, total = self.trials, Trial(0.0, "")
        for count, index in enumerate(indices):
            if isinstance(best := self._best(trials, index), str):
                which = f"Tried in {len(indices)} equal parts, part {count + 1} finds no place."
                tried = which if indices[1:] else "It fits no tour whole."
                reason = f"The search found no way to share it among tours. {tried} {best}"
                return Unserved(item.id, reason + self._outranked([item]), "no_room")
            total = Trial(total.cost + best.cost, "", new_tour=total.new_tour or best.new_tour)
            trials = trials if best.route is None else trials.after(best)
        offer = f"serving it in {len(indices)} parts adds {rounded(max(total.cost, 0))}"
        return self._worth(item, offer, total, item.penalty)
