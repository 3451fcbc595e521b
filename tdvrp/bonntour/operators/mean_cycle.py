"""Minimum mean cycle (paper, section 4.3): tours pass sequences round in a ring.

With `all_tours` the vertices are the tours' trips, as in the paper, each with one sequence.
Otherwise they are sequences near a seed, several to a tour (Thompson and Psaraftis's cyclic
transfers). An edge knows what leaves to make room. An empty sequence turns the ring into a path.
"""

from math import inf

from tdvrp.bonntour.between.exchange_costs import (
    ExchangeCosts,
    for_all_tours,
    gather,
    new_exchange_costs,
    tour_of,
)
from tdvrp.bonntour.between.least_mean_cycle import CycleSearch, find_cycle, new_cycles
from tdvrp.bonntour.between.moves import carry_out
from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.compiler.struct import Struct
from tdvrp.kernels.walk.seeds import pick_seed
from tdvrp.kernels.walk.steps import Walk, charge, conclude, proceed

_MOST_SEQUENCES = 48


class Parameters(Struct):
    sequences: int = 10  # at most 48
    per_tour: int = 3
    all_tours: bool = False  # one sequence of each trip, in place of the two keys above
    longest: int = 3  # sequence, in stops
    empty: float = 0.15  # the share of empty sequences
    attempts: int = 4  # cycles that may fail their exact price
    table: ExchangeCosts
    cycles: CycleSearch


def prepare(walk: Walk, parameters: Parameters) -> None:
    sequences = min(max(parameters.sequences, 1), _MOST_SEQUENCES)
    if parameters.all_tours:
        parameters.table = for_all_tours(walk, parameters.longest, parameters.empty, True)
        parameters.per_tour = 1
    else:
        parameters.table = new_exchange_costs(walk, sequences, parameters.longest, parameters.empty)
    parameters.cycles = new_cycles(parameters.table.costs)


@linked
def run(walk: Walk, parameters: Parameters) -> None:
    while proceed(walk):
        gather(parameters.table, walk, pick_seed(walk), parameters.per_tour)
        _rotate(walk, parameters)
        conclude(walk)
        charge(walk)


@inlined
def _rotate(walk: Walk, parameters: Parameters) -> None:
    """Weights do not add up exactly: after a cycle fails, its most optimistic edge is dropped."""
    table, cycles = parameters.table, parameters.cycles
    for _ in range(parameters.attempts):
        walk.solution.scratch.ticks += table.size**3 // 3
        mean = find_cycle(cycles, table.size)
        if mean == inf or mean * cycles.length >= walk.threshold:
            return
        for slot in range(table.size):
            table.source[slot] = slot
        for k in range(cycles.length):
            table.source[cycles.cycle[k]] = cycles.cycle[(k + 1) % cycles.length]
        if _is_playable(table, cycles) and carry_out(table, walk):
            return
        table.costs[table.source[table.faulty], table.faulty] = inf


@inlined
def _is_playable(table: ExchangeCosts, cycles: CycleSearch) -> bool:
    """Return whether the cycle is short enough, and meets no tour twice but in different trips."""
    if table.by_trips:
        table.faulty = cycles.cycle[0]
        return _tours_met(table, cycles) <= table.most_tours
    for k in range(cycles.length):
        table.faulty = cycles.cycle[k]
        if k == table.most_tours:
            return False
        for earlier in range(k):
            if 0 <= tour_of(table, table.faulty) == tour_of(table, cycles.cycle[earlier]):
                return False
    return True


@inlined
def _tours_met(table: ExchangeCosts, cycles: CycleSearch) -> int:
    count = 0
    for k in range(cycles.length):
        tour, earlier = tour_of(table, cycles.cycle[k]), 0
        while tour_of(table, cycles.cycle[earlier]) != tour:
            earlier += 1
        count += tour >= 0 and earlier == k
    return count
