"""The best of many moves that each change two tours."""

from math import inf

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.compiler.struct import Struct
from tdvrp.kernels.instance import REQUIRED
from tdvrp.kernels.solution.changes import Change, apply, price
from tdvrp.kernels.solution.estimates import estimate
from tdvrp.kernels.solution.settling import exact_cost
from tdvrp.kernels.tour.state import Tour
from tdvrp.kernels.updates.timing import follow_best_start
from tdvrp.kernels.walk.steps import Walk

MARGIN = 0.1
"""How far an estimate may exceed the cost to beat, in units of `Walk.doubt`."""

PATIENCE = 100_000
"""The ticks after which a step stops looking for moves."""


class BestMove(Struct):
    """Moves are drafted in two of the walk's first four changes; the others hold the best."""

    bar: float  # the exact growth to beat
    hope: float  # the estimated growth that earns a move its exact price
    slot: int
    one: int  # the tours of the best move, or -1
    other: int
    deadline: int


@inlined
def least_gain(walk: Walk) -> float:
    """A smaller gain may be a rounding error."""
    return 1e-7 * walk.scale + 1e-13 * walk.solution.cost


@inlined
def penalty(walk: Walk, item: int) -> float:
    """Return the cost of leaving an item out, capped for a required one so sums stay precise."""
    if walk.penalties[item] < 0.5 * REQUIRED:
        return walk.penalties[item]
    return 1e6 * walk.scale + 2.0 * walk.solution.instance.vehicles[0].fixed_cost


@inlined
def begin_looking(best_move: BestMove, walk: Walk, bar: float) -> None:
    """Begin to look for a move that grows the cost by less than `bar`."""
    best_move.bar, best_move.hope = bar, bar + MARGIN * walk.doubt
    best_move.slot, best_move.one = 0, -1
    best_move.deadline = walk.solution.scratch.ticks + PATIENCE


@inlined
def is_over(best_move: BestMove, walk: Walk) -> bool:
    """Whether the search has had its share of work."""
    return walk.solution.scratch.ticks > best_move.deadline


@inlined
def draft(best_move: BestMove, walk: Walk, side: int) -> Change:
    """Return the `Change` in which to describe the next move's first tour (0) or second (1)."""
    return walk.changes[best_move.slot + side]


@linked
def submit(best_move: BestMove, walk: Walk, one: Tour, other: Tour) -> None:
    """Estimate the move that has been drafted for two tours, and verify it if it may win."""
    growth = estimate(draft(best_move, walk, 0)) - one.estimate - other.estimate
    if growth < inf and growth + estimate(draft(best_move, walk, 1)) < best_move.hope:
        verify(best_move, walk, one, other)


@linked
def verify(best_move: BestMove, walk: Walk, one: Tour, other: Tour) -> None:
    """Price the move that has been drafted for two tours, and keep it if it is the best."""
    if is_over(best_move, walk):
        return
    growth = price(draft(best_move, walk, 0))
    if growth < inf:
        growth += price(draft(best_move, walk, 1))
    if growth < inf:
        growth -= exact_cost(walk.solution, one) + exact_cost(walk.solution, other)
    if growth < best_move.bar:
        best_move.bar = growth - least_gain(walk)
        best_move.hope = best_move.bar + MARGIN * walk.doubt
        best_move.slot, best_move.one, best_move.other = 2 - best_move.slot, one.index, other.index


@linked
def apply_best(best_move: BestMove, walk: Walk) -> bool:
    """Apply the best move. Returns whether there was one."""
    if best_move.one < 0:
        return False
    adopt(walk.changes[2 - best_move.slot], walk.solution.tours[best_move.one])
    adopt(walk.changes[3 - best_move.slot], walk.solution.tours[best_move.other])
    return True


@linked
def adopt(change: Change, tour: Tour) -> None:
    """Apply a change to a tour that will be estimated again within the step."""
    follow_best_start(change.draft)
    apply(change, tour)
