"""Serve what still fits, after construction and at the end of a search.

Every change here is a step of its own, priced exactly and kept only if it improves the plan. Items
are tried one by one, and then in the two ways in which they may fit or pay only together.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from math import inf, nextafter
from types import ModuleType

import numpy as np
from numpy.typing import NDArray

from tdvrp.kernels.repair.completion import Backlog, insert_step_by_step
from tdvrp.kernels.walk.steps import Walk
from tdvrp.operators import crowds, loops
from tdvrp.operators.catalogue import Operator
from tdvrp.search.stages.acceptance import descending
from tdvrp.search.stages.timekeeper import Timekeeper
from tdvrp.search.state.candidate import unserved_by_precedence

_FRUITLESS_STEPS = 100  # in a row, after which an operator is given up
_FRUITLESS_TICKS = 2_000_000  # likewise
_MOST_TICKS = 50_000_000  # for one operator


def complete(walk: Walk, timekeeper: Timekeeper) -> Iterator[None]:
    """Improve the plan at which the walk stands. None of this counts as iterations."""
    solution = walk.solution
    if not solution.unserved_count:
        return
    yield from insert_carefully(walk, timekeeper, unserved_by_precedence(solution))
    for module in (loops, crowds):
        if solution.unserved_count and module.applies(solution.instance):
            before = solution.missing, solution.cost
            yield from _descend(walk, timekeeper, module)
            if (solution.missing, solution.cost) != before:
                yield from insert_carefully(walk, timekeeper, unserved_by_precedence(solution))


def insert_carefully(
    walk: Walk, timekeeper: Timekeeper, items: NDArray[np.int64]
) -> Iterator[None]:
    """Try these items in turn at every place; one of a group stands for all of it."""
    groups = walk.solution.instance.plan_rules.group[items]
    leading = groups < 0
    leading[np.unique(groups, return_index=True)[1]] = True
    with _warily(walk):
        yield from timekeeper.batches(insert_step_by_step, Backlog(items=items[leading]), 1.0)


@contextmanager
def _warily(walk: Walk) -> Iterator[None]:
    shortlist = walk.shortlist
    before = shortlist.needs_prices, shortlist.blink, shortlist.width
    shortlist.needs_prices, shortlist.blink, shortlist.width = True, 0.0, max(shortlist.width, 3)
    try:
        yield
    finally:
        shortlist.needs_prices, shortlist.blink, shortlist.width = before


def _descend(walk: Walk, timekeeper: Timekeeper, module: ModuleType) -> Iterator[None]:
    """Take steps of an operator for as long as they now and then serve more."""
    solution, scratch = walk.solution, walk.solution.scratch
    step = Operator(module.__name__, 1.0, module, {}).bind(walk)
    fruitless, began, gained = 0, scratch.ticks, scratch.ticks
    while solution.unserved_count and fruitless < _FRUITLESS_STEPS and timekeeper.overtime() < 1.0:
        if scratch.ticks > min(gained + _FRUITLESS_TICKS, began + _MOST_TICKS):
            return
        work, out = walk.work, solution.unserved_count
        walk.until, walk.calls = nextafter(work, inf), 0
        with descending(walk):
            step()
        walk.work, fruitless = work, fruitless + 1
        if solution.unserved_count < out:
            fruitless, gained = 0, scratch.ticks
        if scratch.overflowed:
            scratch.grow()
        yield
