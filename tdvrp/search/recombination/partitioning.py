"""Choose the cheapest plan from a pool of tours: set partitioning, solved by HiGHS."""

from collections import Counter
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from math import inf
from time import monotonic
from typing import Any

import highspy
import numpy as np

from tdvrp.kernels.instance import Instance
from tdvrp.search.recombination.bundles import bundled, may_recombine, unbundled, vehicles_of
from tdvrp.search.recombination.part import PlanPart
from tdvrp.search.recombination.pool import POOLED_STOPS
from tdvrp.search.state.amounts import has_parts
from tdvrp.search.state.candidate import Itinerary

_COLUMNS = 400  # those of least reduced cost go on from the linear program to the integer one
_NODES = 50  # of branch and bound, where no clock may decide
_PIVOTS = 1000  # likewise for long tours, whose dense program can take minutes and seldom gains
_OPTIONS = {
    "output_flag": False,
    "threads": 1,
    "mip_rel_gap": 0.0,
    # On programs this small, the following cost more than they save.
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
    "mip_pscost_minreliable": 0,
}


def recombine(
    instance: Instance, part: PlanPart, pool: Sequence[Itinerary], seconds: float | None
) -> Sequence[Itinerary]:
    """Tours that serve the part no worse than its own. Those of the pool hold only its items."""
    if not may_recombine(instance):
        return part.tours
    if not has_parts(instance):
        return _cheapest(instance, part, pool, seconds)
    items = part.items[~instance.plan_rules.splits.is_spare[part.items]]
    part = replace(part, tours=bundled(instance, part.tours), items=items)
    bundles = _cheapest(instance, part, pool, seconds)
    return [tour for bundle in bundles for tour in unbundled(instance, bundle)]


def _cheapest(
    instance: Instance, part: PlanPart, pool: Sequence[Itinerary], seconds: float | None
) -> Sequence[Itinerary]:
    deadline = inf if seconds is None else monotonic() + seconds
    tours, own = [*part.tours, *pool], len(part.tours)
    relaxed = _program(instance, part, tours)
    if seconds is None and sum(len(tour.actions) for tour in tours) > 1.5 * POOLED_STOPS * len(
        tours
    ):
        relaxed.setOptionValue("simplex_iteration_limit", _PIVOTS)
    _solve(relaxed, deadline)
    if relaxed.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return part.tours
    reduced = np.array(relaxed.getSolution().col_dual[own : len(tours)])
    tours = [*part.tours, *(pool[k] for k in np.argsort(reduced, kind="stable")[:_COLUMNS])]
    program = _program(instance, part, tours)
    columns = np.arange(len(tours), dtype=np.int32)
    program.changeColsIntegrality(len(tours), columns, np.ones(len(tours), np.uint8))
    start = highspy.HighsSolution()
    start.col_value = np.concatenate([columns < own, _is_out(instance, part)]).astype(float)
    program.setSolution(start)
    _solve(program, deadline)
    if program.getInfo().primal_solution_status != highspy.kSolutionStatusFeasible:
        return part.tours
    taken = program.getSolution().col_value
    return [tour for tour, share in zip(tours, taken, strict=False) if share > 0.5]


def _solve(program: Any, deadline: float) -> None:
    if deadline < inf:
        program.setOptionValue("time_limit", max(deadline - monotonic(), 0.0))
    else:
        program.setOptionValue("mip_max_nodes", _NODES)
    # HiGHS fixes a thread's number of helpers at its first solve there, and refuses any other
    # later. On a thread of our own, we and our caller can each choose freely.
    with ThreadPoolExecutor(1) as thread:
        thread.submit(program.run).result()


def _is_out(instance: Instance, part: PlanPart) -> Any:
    served = np.zeros(len(instance.actions), bool)
    for tour in part.tours:
        served[tour.actions] = True
    return ~served[part.items]


def _program(instance: Instance, part: PlanPart, tours: Sequence[Itinerary]) -> Any:
    """Rows: the items, the vehicle types, all tours. Columns: the tours, leaving out each item."""
    count, types = len(part.items), len(part.fleet)
    row_of = np.full(len(instance.actions), -1)
    row_of[part.items] = np.arange(count)
    rows = [row_of[tour.actions] for tour in tours]
    entries, values = [], []
    for each, tour in zip(rows, tours, strict=True):
        fleet = Counter(vehicles_of(instance, tour))
        entries.append(np.append(each[each >= 0], [*(count + k for k in fleet), count + types]))
        values += [1] * (len(entries[-1]) - len(fleet) - 1) + [*fleet.values(), fleet.total()]
    entries += list(np.arange(count)[:, None])
    required, unit = instance.required[part.items], max(tour.cost for tour in tours) or 1.0
    dearer_than_any_plan = 2 * unit * part.tour_limit + instance.penalties[~instance.required].sum()
    forfeits = np.where(required, dearer_than_any_plan, instance.penalties[part.items])
    must_drive = np.zeros(types)
    for vehicle in (vehicle for tour in part.tours for vehicle in vehicles_of(instance, tour)):
        must_drive[vehicle] = len(instance.vehicles[vehicle].prefix) > 0

    model = highspy.HighsLp()
    model.num_col_, model.num_row_ = len(entries), count + types + 1
    model.col_cost_ = np.concatenate([[tour.cost for tour in tours], forfeits]) * (1e4 / unit)
    model.col_lower_ = np.zeros(len(entries))
    model.col_upper_ = np.concatenate([np.ones(len(tours)), ~required | _is_out(instance, part)])
    model.row_lower_ = np.concatenate([np.ones(count), must_drive, [0]])
    model.row_upper_ = np.concatenate([np.ones(count), part.fleet, [part.tour_limit]])
    model.a_matrix_.start_ = np.cumsum([0, *map(len, entries)])
    model.a_matrix_.index_ = np.concatenate(entries)
    model.a_matrix_.value_ = np.array(values + [1] * count, float)
    program = highspy.Highs()
    for name, value in _OPTIONS.items():
        program.setOptionValue(name, value)
    program.passModel(model)
    return program
