"""Preselect the sequences of a subtour that the dynamic program keeps together."""

from math import inf

import numpy as np

from tdvrp.bonntour.within.subtour import Subtour, new_subtour, node_action
from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.compiler.struct import Floats, Ints, Struct
from tdvrp.kernels.random import uniform
from tdvrp.kernels.travel.arcs import length
from tdvrp.kernels.walk.steps import Walk


class Sequences(Struct):
    """Sequence s has the nodes from `heads[s]` up to `heads[s + 1]`.

    After the `count` that may move comes one more: the subtour's last node.
    """

    subtour: Subtour
    count: int
    heads: Ints
    needs: Ints  # a bit for each sequence that must come before it
    least_time: Floats  # lower bounds on reaching it and going through it
    least_length: Floats
    keys: Floats  # by node


def new_sequences(walk: Walk, stops: int, most: int) -> Sequences:
    """Room to cut this many stops into at most `most` sequences."""
    subtour = new_subtour(walk, stops)
    return Sequences(
        subtour=subtour,
        heads=np.zeros(most + 2, np.int64),
        needs=np.zeros(most + 1, np.int64),
        least_time=np.zeros(most + 1),
        least_length=np.zeros(most + 1),
        keys=np.zeros(len(subtour.order)),
    )


@linked
def cut(walk: Walk, sequences: Sequences) -> None:
    """Cut the subtour at random arcs, long ones more likely."""
    subtour, keys, heads = sequences.subtour, sequences.keys, sequences.heads
    vehicle, last = subtour.tour.vehicle, subtour.size - 1
    for node in range(2, last):
        visit = subtour.tour.visits[subtour.first + node - 1]
        cost = vehicle.time_rate * visit.leg + vehicle.length_rate * visit.length
        keys[node] = (cost + 0.1 * walk.scale) * uniform(walk.random)
    sequences.count = count = min(len(heads) - 2, last - 1)
    heads[0], heads[count], heads[count + 1] = 1, last, last + 1
    for k in range(1, count):
        head = 2
        for node in range(3, last):
            head = node if keys[node] > keys[head] else head
        keys[head] = -1.0
        while heads[k - 1] > head:
            heads[k] = heads[k - 1]
            k -= 1
        heads[k] = head
    for sequence in range(count + 1):
        _bound(sequences, sequence)
    subtour.tour.scratch.ticks += count * subtour.size


@inlined
def _bound(sequences: Sequences, sequence: int) -> None:
    subtour, heads = sequences.subtour, sequences.heads
    network, there = subtour.tour.vehicle.network, node_action(subtour, heads[sequence]).location
    time = way = inf
    for other in range(sequences.count + 1):
        if other != sequence + 1:
            here = node_action(subtour, heads[other] - 1).location
            time = min(time, network.least[here, there])
            way = min(way, length(network, here, there))
    needs = 0
    for node in range(heads[sequence], heads[sequence + 1]):
        action = node_action(subtour, node)
        time += action.service
        if node > heads[sequence]:
            here = node_action(subtour, node - 1).location
            time += network.least[here, action.location]
            way += length(network, here, action.location)
        for other in range(sequence):
            needs |= int(heads[other] <= subtour.pickup[node] < heads[other + 1]) << other
    sequences.least_time[sequence], sequences.least_length[sequence] = time, way
    sequences.needs[sequence] = needs if sequence < sequences.count else (1 << sequence) - 1
