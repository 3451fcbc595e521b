"""Pack the terms of split items, and how their parts' services grow."""

from collections.abc import Sequence

import numpy as np

from tdvrp.kernels.grouping import SHARES
from tdvrp.kernels.instance import Instance
from tdvrp.kernels.sharing import SPLIT, Splits
from tdvrp.model.packing.fleet import SIZE_UNIT
from tdvrp.model.parts.quantities import Service
from tdvrp.model.problem import Item, Problem
from tdvrp.model.rules.cargo import dimensions_of
from tdvrp.model.shares.loads import load_limit
from tdvrp.model.shares.room import amounts_of
from tdvrp.model.shares.terms import terms_of


def pack_splits(problem: Problem, instance: Instance, margin: float) -> None:
    """Give the instance its `Splits`, and each split item's penalty to its first part."""
    rules, names = instance.plan_rules, dimensions_of(problem)
    count, groups = instance.item_count, len(rules.kinds)
    sizes, returns = np.zeros((2, groups, len(names)))
    rules.splits = splits = Splits(
        is_spare=np.zeros(count, bool),
        amounts=np.zeros(count, np.int64),
        terms=np.zeros(groups, SPLIT),
        limits=np.zeros((instance.vehicle_count, groups), np.int64),
        per=np.zeros((2 * count, len(names))),
    )
    carries = np.array([vehicle.carries & (vehicle.count > 0) for vehicle in instance.vehicles])
    idle = 0.0
    for group in np.flatnonzero(rules.kinds == SHARES).tolist():
        members = rules.members[rules.offsets[group] : rules.offsets[group + 1]]
        parts = [problem.items[index] for index in members]
        whole, terms = parts[0].part, terms_of(parts[0])
        assert whole is not None
        sizes[group] = [whole.size.get(name, 0.0) for name in names]
        returns[group] = [whole.returns.get(name, 0.0) for name in names]
        limits = [load_limit(vehicle, parts[0], terms) for vehicle in problem.vehicles]
        splits.limits[:, group] = limits * carries[:, members[0]]
        for second in (0, 1):
            per = _service(parts[0], second).per
            splits.per[members + second * count] = [per.get(n, 0.0) / SIZE_UNIT for n in names]
        grows, largest = (
            splits.per[[members[0], members[0] + count]].any(),
            splits.limits[:, group].max(),
        )
        splits.terms[group] = terms.total, terms.due, terms.unit, terms.least, largest, grows
        splits.amounts[members], splits.is_spare[members[1:]] = amounts_of(parts, terms), True
        if not instance.required[members[0]]:
            instance.penalties[members[0]] = instance.penalties[members].sum()
        idle += max(len(members) - 1 - terms.due / max(largest, 1), 0.0)
    splits.sizes, splits.returns = np.rint(sizes * SIZE_UNIT), np.rint(returns * SIZE_UNIT)
    splits.idle_share = idle / count
    instance.penalties[splits.is_spare], rules.counts[splits.is_spare] = 0.0, False
    _pack_services(problem, splits, margin)


def _action(item: Item, second: int) -> str:
    """Return what an item's first or second action is. One with a single action has it twice."""
    return (
        "pickup"
        if item.delivery is None or (item.pickup is not None and not second)
        else "delivery"
    )


def _service(item: Item, second: int) -> Service:
    service = getattr(item, f"{_action(item, second)}_service")
    return service if isinstance(service, Service) else Service(service)


def _pack_services(problem: Problem, splits: Splits, margin: float) -> None:
    """Vehicle types with the same factor and no times of their own share a row."""
    if not splits.terms["grows"].any():
        return
    actions = [(item, second) for second in (0, 1) for item in problem.items]
    usual = np.array([_service(*action).base for action in actions])
    own = [getattr(item, f"{_action(item, k)}_service_by_vehicle") for item, k in actions]
    special = {name for times in own for name in times}
    keys = [(v.service_factor, v.id if v.id in special else "") for v in problem.vehicles]
    rows: Sequence[tuple[float, str]] = list(dict.fromkeys(keys))
    fixed = np.array([[times.get(name, np.nan) for times in own] for _, name in rows])
    factors = np.array([[factor] for factor, _ in rows])
    splits.row = np.array([rows.index(key) for key in keys])
    splits.base = np.where(np.isnan(fixed), factors * usual, fixed) + margin
    splits.factor = np.where(np.isnan(fixed), factors, 0.0)
