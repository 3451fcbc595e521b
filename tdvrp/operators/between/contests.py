"""The best of many moves that each change two tours."""

from math import inf

from tdvrp.kernels.changes import Change, apply, price
from tdvrp.kernels.estimates import estimate
from tdvrp.kernels.instance import CONSTANT
from tdvrp.kernels.link import inlined, linked
from tdvrp.kernels.schedule import price_tour
from tdvrp.kernels.struct import Struct
from tdvrp.kernels.timing import replan
from tdvrp.kernels.tour import Tour
from tdvrp.kernels.walk import Walk

MARGIN = 0.1
"""How far an estimate may exceed the cost to beat, in units of `Walk.doubt`."""

PATIENCE = 100_000
"""The ticks after which a step stops looking for moves."""


class Contest(Struct):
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
def announce(contest: Contest, walk: Walk, bar: float) -> None:
    """Begin to look for a move that grows the cost by less than `bar`."""
    contest.bar, contest.hope = bar, bar + MARGIN * walk.doubt
    contest.slot, contest.one = 0, -1
    contest.deadline = walk.solution.scratch.ticks + PATIENCE


@inlined
def is_over(contest: Contest, walk: Walk) -> bool:
    """Whether the search has had its share of work."""
    return walk.solution.scratch.ticks > contest.deadline


@inlined
def draft(contest: Contest, walk: Walk, side: int) -> Change:
    """Where to describe the next move's first tour (0) or second (1)."""
    return walk.changes[contest.slot + side]


@linked
def submit(contest: Contest, walk: Walk, one: Tour, other: Tour) -> None:
    """Estimate the move that has been drafted for two tours, and verify it if it may win."""
    growth = estimate(draft(contest, walk, 0)) - one.estimate - other.estimate
    if growth < inf and growth + estimate(draft(contest, walk, 1)) < contest.hope:
        verify(contest, walk, one, other)


@linked
def verify(contest: Contest, walk: Walk, one: Tour, other: Tour) -> None:
    """Price the move that has been drafted for two tours, and keep it if it is the best."""
    if is_over(contest, walk):
        return
    growth = price(draft(contest, walk, 0))
    if growth < inf:
        growth += price(draft(contest, walk, 1))
    if growth < inf:
        growth -= _exact_cost(one) + _exact_cost(other)
    if growth < contest.bar:
        contest.bar = growth - least_gain(walk)
        contest.hope = contest.bar + MARGIN * walk.doubt
        contest.slot, contest.one, contest.other = 2 - contest.slot, one.index, other.index


@inlined
def _exact_cost(tour: Tour) -> float:
    return tour.cost if tour.priced else price_tour(tour)


@linked
def award(contest: Contest, walk: Walk) -> bool:
    """Apply the best move. Returns whether there was one."""
    if contest.one < 0:
        return False
    adopt(walk.changes[2 - contest.slot], walk.solution.tours[contest.one])
    adopt(walk.changes[3 - contest.slot], walk.solution.tours[contest.other])
    return True


@linked
def adopt(change: Change, tour: Tour) -> None:
    """Like `apply`, for a tour that is estimated again within the step."""
    result = change.draft
    if result.vehicle.network.form != CONSTANT and result.size > 2:
        replan(result, max(result.start, result.visits[0].earliest))
    apply(change, tour)
