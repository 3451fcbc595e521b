"""What a step from outside has proposed, and the kernels that serve it."""

from typing import Annotated

import numpy as np
from numba import from_dtype
from numpy.typing import NDArray

from tdvrp.kernels.compiler.link import linked
from tdvrp.kernels.compiler.struct import Ints, Struct, records
from tdvrp.kernels.instance import PICKUP, Instance, Vehicle
from tdvrp.kernels.repair.reinsertion import reinsert
from tdvrp.kernels.repair.removal import enqueue
from tdvrp.kernels.solution.changes import add_action, begin, price
from tdvrp.kernels.solution.journal import Solution, undo
from tdvrp.kernels.travel.arcs import arrival
from tdvrp.kernels.walk.steps import Walk, charge, conclude, press, proceed

RELOAD = -2
"""Among a tour's actions: a reload, which ends one trip and begins the next."""

NEW = -1
REINSERT, LEAVE_OUT = 1, 2
PROPOSED = records(
    slot="i8",  # in `Solution.tours`, or `NEW`
    vehicle="i8",
    first="i8",  # its actions in `Proposal.buffer`
    count="i8",
)


class Proposal(Struct):
    """Tours to be, and items to be taken out of whichever tour then has them."""

    walk: Walk
    solution: Solution
    instance: Instance
    tours: Annotated[NDArray[np.void], from_dtype(PROPOSED)[::1]]
    tour_count: int
    buffer: Ints
    size: int
    released: Ints
    released_count: int
    fates: Ints  # by item: 0, `REINSERT` or `LEAVE_OUT`


def new_proposal(walk: Walk) -> Proposal:
    """With room for several times any plan, so that a doubled action is reported as such."""
    instance = walk.solution.instance
    return Proposal(
        walk=walk,
        solution=walk.solution,
        instance=instance,
        tours=np.zeros(4 * instance.max_tours + 16, PROPOSED),
        buffer=np.zeros(16 * instance.item_count + 64, np.int64),
        released=np.zeros(instance.item_count, np.int64),
        fates=np.zeros(instance.item_count, np.int64),
    )


@linked
def is_action(instance: Instance, number: float) -> bool:
    """Whether some item has an action of this number."""
    items = instance.item_count
    if not 0 <= number < 2 * items or number != int(number):
        return False
    return number < items or instance.actions[int(number) - items].kind == PICKUP


@linked
def travel_time(vehicle: Vehicle, here: int, there: int, departure: float) -> float:
    """Between two locations."""
    return arrival(vehicle.network, here, there, departure) - departure


@linked
def price_buffer(proposal: Proposal, vehicle: Vehicle, first: int, count: int) -> float:
    """Describe a tour in the walk's trial and price it. A vehicle that cannot reload does not."""
    change = proposal.walk.trial
    begin(change, vehicle)
    for k in range(first, first + count):
        action = vehicle.reload if proposal.buffer[k] == RELOAD else proposal.buffer[k]
        if action >= 0:
            add_action(change, action)
    return price(change)


@linked
def begin_step(proposal: Proposal) -> bool:
    """Like `proceed`, and forget the last proposal."""
    for k in range(proposal.released_count):
        proposal.fates[proposal.released[k]] = 0
    proposal.tour_count = proposal.size = proposal.released_count = 0
    return proceed(proposal.walk)


@linked
def end_step(proposal: Proposal, feasible: bool) -> None:
    """Reinsert what was asked for, once all tours are in place, and accept or undo the whole."""
    walk = proposal.walk
    for k in range(proposal.released_count if feasible else 0):
        if proposal.fates[proposal.released[k]] == REINSERT:
            enqueue(walk, proposal.released[k])
    if feasible and reinsert(walk, 4.0 * walk.doubt, 0.0, False):
        conclude(walk)
    else:
        undo(walk.solution)
    if walk.queue_count > 0:
        press(walk)
    charge(walk)
    walk.work += 1.0
