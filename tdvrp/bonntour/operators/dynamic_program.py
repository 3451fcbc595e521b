"""The best order of a few preselected sequences of a tour (after Lera-Romero et al.).

A state is a set of sequences and the last of them. Since the cost follows the duration, a label
dominates another only if it is no later for every start of the tour, and no longer. The result is
the optimum under windows, capacities and pairs, where cost depends on duration and length alone.
Other rules and costs are left to the exact price of the orders that remain.
"""

from math import inf

import numpy as np

from tdvrp.bonntour.within.cutting import Sequences, cut, new_sequences
from tdvrp.bonntour.within.labels import (
    SequenceLabels,
    discard,
    is_no_later,
    new_labels,
    resume,
    set_out,
    store,
    visit,
)
from tdvrp.bonntour.within.subtour import PATIENCE, adopt, deadline, node_action, overload, select
from tdvrp.errors import InputError
from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.compiler.struct import IntTable, Struct
from tdvrp.kernels.tour.state import Tour
from tdvrp.kernels.walk.seeds import pick_seed
from tdvrp.kernels.walk.steps import Walk, charge, conclude, proceed

_MOST_SEQUENCES = 12
_ROOT, _INCUMBENT = 0, 1  # labels: up to the subtour, and through it in the order that it has


class Parameters(Struct):
    stops: int = 16  # in a subtour
    sequences: int = 6
    parts: Sequences
    labels: SequenceLabels
    states: IntTable  # [set, last sequence]: the first label, or -1


def prepare(walk: Walk, parameters: Parameters) -> None:
    most = parameters.sequences
    if not 2 <= most <= _MOST_SEQUENCES:
        place = "operators.mix.dynamic_program.sequences"
        raise InputError(f"{place}={most}: expected 2 to {_MOST_SEQUENCES}")
    parameters.parts = new_sequences(walk, parameters.stops, most)
    parameters.labels = new_labels()
    parameters.states = np.zeros((1 << most, most + 1), np.int64)


@linked
def run(walk: Walk, parameters: Parameters) -> None:
    while proceed(walk):
        index = walk.solution.places[pick_seed(walk)].tour
        if index >= 0:
            optimise(walk, parameters, walk.solution.tours[index])
        conclude(walk)
        charge(walk)


@linked
def optimise(walk: Walk, parameters: Parameters, tour: Tour) -> bool:
    """Reorder a subtour of a tour within a step. Returns whether the tour got cheaper."""
    parts, labels, states = parameters.parts, parameters.labels, parameters.states
    limit = tour.scratch.ticks + PATIENCE
    if not select(walk, parts.subtour, tour) or not _begin(parameters, limit):
        return False
    cut(walk, parts)
    everything = (1 << parts.count) - 1
    for done in range(everything + 1):
        for last in range(parts.count + 1):
            states[done, last] = -1
    states[0, 0] = _ROOT
    for done in range(everything + 1):
        for last in range(parts.count):
            label = states[done, last]
            while label >= 0 and tour.scratch.ticks < limit:
                _branch(parameters, label, done)
                label = int(labels.at[label].following)
    tour.scratch.ticks += everything * parts.count // 2
    improved, label = False, states[everything, parts.count]
    while label >= 0 and tour.scratch.ticks < limit + PATIENCE:
        _write_order(parameters, label, parts.subtour.size - 1)
        if adopt(walk, parts.subtour, inf):
            improved = True
        label = int(labels.at[label].following)
    return improved


@inlined
def _begin(parameters: Parameters, limit: int) -> bool:
    subtour, labels = parameters.parts.subtour, parameters.labels
    tour = subtour.tour
    labels.count = labels.pool.size = 0
    set_out(labels, tour)
    for position in range(1, subtour.first + subtour.size):
        if position == subtour.first + 1:
            store(labels, -1, -1)
        if tour.scratch.ticks > limit or not visit(labels, tour, position, deadline(subtour)):
            return False
    return store(labels, -1, -1) == _INCUMBENT


@linked
def _branch(parameters: Parameters, label: int, done: int) -> None:
    """Extend a label by each sequence that may come next."""
    parts, labels = parameters.parts, parameters.labels
    subtour, heads = parts.subtour, parts.heads
    here = node_action(subtour, heads[labels.at[label].sequence + 1] - 1).location
    time, way, nodes = 0.0, 0.0, subtour.size - 1
    for sequence in range(parts.count + 1):
        if not done >> sequence & 1:
            time, way = time + parts.least_time[sequence], way + parts.least_length[sequence]
            nodes -= heads[sequence + 1] - heads[sequence]
    subtour.tour.scratch.ticks += 10
    if not _may_gain(parameters, label, time, way):
        return
    if subtour.tour.vehicle.tracks_loads:
        _write_order(parameters, label, nodes)
    for sequence in range(parts.count + 1):
        if done >> sequence & 1 or parts.needs[sequence] & ~done:
            continue
        resume(labels, label, here)
        if _traverse(parameters, sequence, nodes) and store(labels, label, sequence) >= 0:
            _admit(parameters, (done | 1 << sequence) & ~(1 << parts.count), sequence)


@inlined
def _may_gain(parameters: Parameters, label: int, time: float, way: float) -> bool:
    """Whether a label with this much still to go may end up sooner or shorter than the tour."""
    labels, vehicle = parameters.labels, parameters.parts.subtour.tour.vehicle
    if vehicle.scheduled or labels.at[label].length + way < labels.at[_INCUMBENT].length:
        return True
    return vehicle.counts_time and not is_no_later(labels, _INCUMBENT, label, time)


@inlined
def _traverse(parameters: Parameters, sequence: int, nodes: int) -> bool:
    """Go through a sequence, after the first `nodes` inner nodes of the subtour's order."""
    subtour, heads = parameters.parts.subtour, parameters.parts.heads
    for node in range(heads[sequence], heads[sequence + 1]):
        if not visit(parameters.labels, subtour.tour, subtour.first + node, deadline(subtour)):
            return False
        nodes += 1
        subtour.order[nodes] = node
    return nodes == subtour.size - 1 or overload(subtour, nodes) == 0.0


@inlined
def _dominates(labels: SequenceLabels, one: int, other: int) -> bool:
    shorter = labels.at[one].length <= labels.at[other].length
    return shorter and is_no_later(labels, one, other, 0.0)


@inlined
def _admit(parameters: Parameters, done: int, last: int) -> None:
    """Put the newest label into its state, unless it is dominated, and drop those it dominates."""
    labels, states = parameters.labels, parameters.states
    new, other = labels.count - 1, states[done, last]
    while other >= 0:
        parameters.parts.subtour.tour.scratch.ticks += 4 + labels.curve.size
        if _dominates(labels, other, new):
            discard(labels)
            return
        other = int(labels.at[other].following)
    tail, other = new, states[done, last]
    while other >= 0:
        if not _dominates(labels, new, other):
            labels.at[tail].following = tail = other
        other = int(labels.at[other].following)
    labels.at[tail].following, states[done, last] = -1, new


@linked
def _write_order(parameters: Parameters, label: int, nodes: int) -> None:
    """Make the subtour's order begin with a label's nodes, of which there are this many."""
    parts, at = parameters.parts, parameters.labels.at
    while label != _ROOT:
        sequence = at[label].sequence
        for node in range(parts.heads[sequence + 1] - 1, parts.heads[sequence] - 1, -1):
            parts.subtour.order[nodes] = node
            nodes -= 1
        label = int(at[label].parent)
