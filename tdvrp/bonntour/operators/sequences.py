"""The paper's random walk (section 4.3, after Accorsi and Vigo).

A step removes one sequence, reinserts its items by regret or in another order, and post-optimises
the tours that they went to: between tours round each item, and within those that changed much.
"""

from collections.abc import Sequence

from tdvrp.bonntour.operators import dynamic_program, k_opt, lin_kernighan
from tdvrp.bonntour.operators.dynamic_program import optimise as order_sequences
from tdvrp.bonntour.operators.k_opt import optimise as kick_and_descend
from tdvrp.bonntour.operators.lin_kernighan import optimise as chain_exchanges
from tdvrp.bonntour.within.tally import Tally, begin_call, end_call
from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.compiler.struct import Struct
from tdvrp.kernels.random import below, chance, uniform
from tdvrp.kernels.repair.regret import Regret, begin_regret, insert_by_regret, new_regret
from tdvrp.kernels.repair.reinsertion import reinsert, shuffle_queue
from tdvrp.kernels.repair.removal import remove, take_up
from tdvrp.kernels.solution.journal import undo
from tdvrp.kernels.tour.state import Tour, action_at
from tdvrp.kernels.walk.seeds import pick_seed, pick_unserved
from tdvrp.kernels.walk.steps import STEP_TICKS, Walk, conclude, forgone, press, proceed
from tdvrp.operators import segment_swap, swap_star, tails
from tdvrp.operators.segment_swap import improve as swap_segments
from tdvrp.operators.swap_star import improve as swap_items
from tdvrp.operators.tails import improve as exchange_tails

ITERATES = True
INNER = "lin_kernighan", "dynamic_program", "k_opt"
_NEAR = 20  # friends among which unserved items are sought


class Parameters(Struct):
    longest: int = 12  # sequence, in stops
    unserved: int = 4  # the most unserved items that a step tries to bring in
    regret: float = 0.03  # the share of steps that reinsert by regret
    boldness: float = 0.01  # see `reinsert`
    hope: float = 1.5  # post-optimise up to this far above the threshold, in units of `Walk.scale`
    swaps: int = 2  # the most moved items round which segments, tails and items are swapped
    unmoved: float = 0.02  # the chance that an item which is back in its tour counts as moved
    large: int = 7  # a tour with this many new stops goes to the three tour optimisers
    whole_tours: bool = False  # they work on all of it, and not just round the new stops
    only_segments: bool = False  # no tails or items are swapped, as the paper has neither
    regrets: Regret
    origin: int  # the tour that the step has removed its sequence from, or -1
    segments: segment_swap.Parameters
    ends: tails.Parameters
    items: swap_star.Parameters
    chains: lin_kernighan.Parameters
    program: dynamic_program.Parameters
    kicks: k_opt.Parameters
    tallies: Sequence[Tally]  # of those three, in the order of `INNER`


def prepare(walk: Walk, parameters: Parameters) -> None:
    items = walk.solution.instance.item_count
    parameters.regrets = new_regret(walk, min(parameters.longest + parameters.unserved + 2, items))
    parameters.tallies = [Tally() for _ in INNER]
    whole = {"stops": walk.solution.instance.max_visits} if parameters.whole_tours else {}
    for field, module, keys in (
        ("segments", segment_swap, {}),
        ("ends", tails, {}),
        ("items", swap_star, {}),
        ("chains", lin_kernighan, {"stops": 16} | whole),
        ("program", dynamic_program, {"stops": 10, "sequences": 4} | whole),
        ("kicks", k_opt, {"stops": 16, "kicks": 1} | whole),
    ):
        setattr(parameters, field, module.Parameters(**keys))
        module.prepare(walk, getattr(parameters, field))


@linked
def run(walk: Walk, parameters: Parameters) -> None:
    while proceed(walk):
        walk.work += 1.0
        hopeful = _remove_sequence(walk, parameters) and _reinsert(walk, parameters)
        if hopeful:
            _post_optimise(walk, parameters)
        if hopeful and _excess(walk) <= walk.doubt:
            conclude(walk)
        else:
            undo(walk.solution)
        press(walk)


@inlined
def _excess(walk: Walk) -> float:
    """Return by how much the step's estimated cost is above the threshold."""
    return walk.solution.drift + forgone(walk) - walk.threshold


@inlined
def _remove_sequence(walk: Walk, parameters: Parameters) -> bool:
    """Queue a sequence and unserved items near a seed. Returns whether its tour stays in time."""
    solution, seed = walk.solution, pick_seed(walk)
    openings, anchor = parameters.unserved, -1
    passed = 0 if solution.places[seed].tour >= 0 else int(_NEAR * uniform(walk.random) ** 2)
    for k in range(-1, walk.friends.shape[1]):
        action = seed if k < 0 else walk.friends[seed, k]
        if solution.places[action].tour < 0:
            if openings > 0 and take_up(walk, solution.instance.actions[action].item):
                openings -= 1
        elif anchor < 0 or k < passed:
            anchor = action
        if anchor >= 0 and (solution.unserved_count == 0 or k >= _NEAR):
            break
    if solution.missing > 0 and openings > 0:
        take_up(walk, pick_unserved(walk))
    parameters.origin = solution.places[anchor].tour if anchor >= 0 else -1
    if anchor < 0:
        return True
    tour, position = solution.tours[parameters.origin], solution.places[anchor].position
    length = 1 + below(walk.random, min(parameters.longest, tour.size - 2))
    lowest, highest = max(1, position - length + 1), min(position, tour.size - 1 - length)
    first = lowest + below(walk.random, highest - lowest + 1)
    return remove(walk, tour, first, first + length - 1, 0, 0)


@inlined
def _reinsert(walk: Walk, parameters: Parameters) -> bool:
    """Insert the queue. Returns whether the result is worth post-optimising."""
    margin = parameters.hope * walk.scale
    if not chance(walk.random, parameters.regret) or walk.solution.instance.plan_rules.in_force:
        shuffle_queue(walk)
        return reinsert(walk, margin, parameters.boldness, True)
    begin_regret(walk, parameters.regrets, walk.queue_count)
    insert_by_regret(walk, parameters.regrets, walk.ticks_before + STEP_TICKS)
    return _excess(walk) < margin


@inlined
def _post_optimise(walk: Walk, parameters: Parameters) -> None:
    solution, left = walk.solution, parameters.swaps
    for k in range(walk.queue_count):
        item = walk.queue[k]
        moved = 0 <= solution.places[item].tour != parameters.origin
        if left > 0 and (moved or chance(walk.random, parameters.unmoved)):
            left -= 1
            if not swap_segments(walk, parameters.segments, item) and not parameters.only_segments:
                if not exchange_tails(walk, parameters.ends, item):
                    swap_items(walk, parameters.items, item)
    for k in range(solution.touched_count):
        tour = solution.tours[solution.touched[k]]
        if _newcomers(walk, tour, solution.backups[k]) >= parameters.large:
            if _excess(walk) < walk.doubt:
                _reorder(walk, parameters, tour)


@inlined
def _reorder(walk: Walk, parameters: Parameters, tour: Tour) -> None:
    """Give a tour to the three optimisers in turn."""
    solution, tallies = walk.solution, parameters.tallies
    begin_call(tallies[0], solution)
    end_call(tallies[0], solution, chain_exchanges(walk, parameters.chains, tour))
    begin_call(tallies[1], solution)
    end_call(tallies[1], solution, order_sequences(walk, parameters.program, tour))
    begin_call(tallies[2], solution)
    end_call(tallies[2], solution, kick_and_descend(walk, parameters.kicks, tour))


@inlined
def _newcomers(walk: Walk, tour: Tour, before: Tour) -> int:
    """How many stops of a tour were not in it before the step."""
    count = tour.size - 2
    for position in range(1, before.size - 1):
        stays = walk.solution.places[before.visits[position].action].tour == tour.index
        count -= int(stays or action_at(before, position).item < 0)
    tour.scratch.ticks += before.size // 4
    return count
