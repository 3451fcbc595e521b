"""The amounts of split items' parts: a search's own tables for them, and their way in and out."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from tdvrp.kernels.compiler.addresses import address_of
from tdvrp.kernels.compiler.struct import FloatTable
from tdvrp.kernels.instance import Instance
from tdvrp.kernels.sharing import NODE, OPENING, Cuts
from tdvrp.kernels.solution.journal import Solution
from tdvrp.model.problem import Problem
from tdvrp.model.shares.cutting import with_share
from tdvrp.model.shares.terms import terms_of

if TYPE_CHECKING:
    from tdvrp.search.state.candidate import Itinerary

Amounts = NDArray[np.int64]

_TUNING = {
    "shifting": 0.1,
    "noise": 0.2,
    "whole": 0.3,
    "uneven": 0.02,
    "opening": 0.01,
    "reach": 96,
}
"""See `Cuts`."""
_TREE = 10  # tours
_MOST_CROWDING = 3
_OPENINGS = 64  # beyond one for each vehicle type


def has_parts(instance: Instance) -> bool:
    """Whether the search may cut some items anew."""
    return len(instance.plan_rules.splits.is_spare) > 0


def crowding(instance: Instance) -> int:
    """Return how many times as many friends an action needs, as spare parts are among them."""
    return min(round(1.0 / (1.0 - instance.plan_rules.splits.idle_share)), _MOST_CROWDING)


def with_own_amounts(instance: Instance) -> Instance:
    """Return a copy whose sizes, returns and services a search may write to."""
    tables = {id(each.actions): each.actions.copy() for each in instance.vehicles}
    vehicles = [each.replace(actions=tables[id(each.actions)]) for each in instance.vehicles]
    own = {"sizes": instance.sizes.copy(), "returns": instance.returns.copy()}
    return instance.replace(vehicles=vehicles, actions=vehicles[0].actions, **own)


def new_cuts(instance: Instance, alone: FloatTable) -> Cuts:
    """Return the packed amounts, and working memory to change them in."""
    from tdvrp.kernels.shares.amounts import restore_amounts, unsound_part
    from tdvrp.kernels.shares.insertion import insert_parts

    splits = instance.plan_rules.splits
    changed, before, place = np.zeros((3, instance.item_count), np.int64)
    return Cuts(
        amounts=splits.amounts.copy(),
        changed=changed,
        before=before,
        place=place,
        judge=address_of(unsound_part),
        insert=address_of(insert_parts),
        restore=address_of(restore_amounts),
        alone=alone,
        alone_amounts=splits.amounts.copy(),
        new_tour_cost=np.full(splits.limits.shape, np.nan),
        new_tour_amount=np.zeros(splits.limits.shape, np.int64),
        openings=np.zeros(instance.vehicle_count + _OPENINGS, OPENING),
        tree=np.zeros(_TREE, NODE),
        **_TUNING,
    )


def with_amounts(tours: Sequence["Itinerary"], by_item: Amounts) -> Sequence["Itinerary"]:
    """Return the tours with these amounts for their parts, if the problem splits anything."""
    if not len(by_item):
        return tours
    return [tour._replace(amounts=_amounts_at(by_item, tour.actions)) for tour in tours]


def _amounts_at(by_item: Amounts, actions: NDArray[np.int32]) -> Amounts:
    return np.where(actions < 2 * len(by_item), by_item[actions % len(by_item)], 0)


def adopt_amounts(solution: Solution, tour: "Itinerary") -> None:
    """Give the parts in a tour its amounts, or else the packed ones. They must be in no other."""
    instance = solution.instance
    if not has_parts(instance):
        return
    from tdvrp.kernels.shares.amounts import renew_alone, set_amount

    actions, amounts = np.asarray(tour.actions), tour.amounts
    if amounts is None:
        amounts = _amounts_at(instance.plan_rules.splits.amounts, actions)
    items, now = actions % instance.item_count, solution.cuts.amounts
    differs = (amounts > 0) & (amounts != now[items]) & (instance.plan_rules.group[items] >= 0)
    for item, amount in zip(items[differs].tolist(), amounts[differs].tolist(), strict=True):
        set_amount(solution, item, amount)
        renew_alone(solution, item)


def cut_as_in(problem: Problem, tours: Sequence["Itinerary"]) -> Problem:
    """Return a cut problem whose parts have the amounts that they have in these tours."""
    if all(tour.amounts is None for tour in tours):
        return problem
    items = list(problem.items)
    for tour in tours:
        amounts = () if tour.amounts is None else tour.amounts.tolist()
        for index, amount in zip(tour.actions.tolist(), amounts, strict=False):
            if amount and index < len(items):
                items[index] = with_share(items[index], amount / terms_of(items[index]).total)
    return replace(problem, items=items)


def whole_sizes(instance: Instance) -> NDArray[np.int64]:
    """Return the items' sizes, with all that is due of a split item in its first part."""
    if not has_parts(instance):
        return instance.sizes
    rules, sizes = instance.plan_rules, instance.sizes.copy()
    groups = np.flatnonzero(rules.splits.terms["total"])
    due = rules.splits.terms["due"][groups] / rules.splits.terms["total"][groups]
    sizes[rules.splits.is_spare] = 0
    sizes[rules.members[rules.offsets[groups]]] = rules.splits.sizes[groups] * due[:, None]
    return sizes


def has_a_share_that_fits(solution: Solution) -> NDArray[np.bool_]:
    """Flag the parts of the items whose least amount some vehicle may serve alone."""
    rules = solution.instance.plan_rules
    fits = ((rules.splits.limits > 0) & (solution.cuts.new_tour_cost != np.inf)).any(axis=0)
    return np.asarray((rules.group >= 0) & fits[rules.group])
