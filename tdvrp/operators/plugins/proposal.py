"""The state of a step that an operator takes through a `PlanView`, and how that step begins."""

from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.compiler.struct import Flags, Floats, Ints, Struct, from_dtype, records
from tdvrp.kernels.instance import PICKUP, Instance, Vehicle
from tdvrp.kernels.repair.regret import Regret, new_regret
from tdvrp.kernels.solution.changes import add, add_action, begin, price
from tdvrp.kernels.solution.journal import Solution
from tdvrp.kernels.tour.state import Tour
from tdvrp.kernels.travel.arcs import arrival
from tdvrp.kernels.walk.steps import Walk, proceed
from tdvrp.model.tour_view import RELOAD
from tdvrp.operators import strings

NEW = -1
"""In place of a tour's number: a tour that is still to be opened."""

REJECTED, ACCEPTED, IMPROVED, BEST = range(4)
"""The fates of a step: undone; kept; kept and cheaper; kept and the best plan so far."""

REINSERT, LEAVE_OUT = 1, 2
PROPOSED = records(
    slot="i8",  # in `Solution.tours`, or `NEW`
    vehicle="i8",
    first="i8",  # its actions in `Proposal.buffer`
    count="i8",
)
_MOST_REGRETS = 1000  # items; a longer queue is inserted greedily
_MEMORY = 10_000  # numbers, beyond two for each item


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
    wishes: Ints  # by item: 0, `REINSERT` or `LEAVE_OUT`

    hopeless: bool  # the step has made a tour infeasible, or is sure to be too dear
    placed: bool  # the operator has chosen a tour for some item itself
    repairing: bool  # the second operator of a pair is at work
    iterates: bool  # a step counts as one iteration, whatever its ticks
    fate: int  # of the last step
    memory: Floats  # the operator's own
    regret: Regret
    strings: strings.Parameters

    # For `review`.
    proposed: Ints  # by action: how often
    replaced: Flags  # by slot
    taken: Ints  # by vehicle type: how many more
    fault: int
    culprit: int  # the two numbers in the fault's message
    figure: int


def new_proposal(walk: Walk) -> Proposal:
    """Allocate a proposal with room for several plans, so that a doubled action is reported."""
    instance = walk.solution.instance
    items = instance.item_count
    return Proposal(
        walk=walk,
        solution=walk.solution,
        instance=instance,
        tours=np.zeros(4 * instance.max_tours + 16, PROPOSED),
        buffer=np.zeros(16 * items + 64, np.int64),
        released=np.zeros(items, np.int64),
        wishes=np.zeros(items, np.int64),
        memory=np.zeros(2 * items + _MEMORY),
        regret=new_regret(walk, min(items, _MOST_REGRETS)),
        strings=strings.Parameters(),
        proposed=np.zeros(2 * items, np.int64),
        replaced=np.zeros(len(walk.solution.tours), bool),
        taken=np.zeros(instance.vehicle_count, np.int64),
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
    """Return the travel time between two locations."""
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
def price_copy(proposal: Proposal, tour: Tour) -> float:
    """Price a tour of the plan afresh in the walk's trial, which then has its timetable."""
    change = proposal.walk.trial
    begin(change, tour.vehicle)
    add(change, tour, 1, tour.size - 2)
    change.patient = True
    cost = price(change)
    change.patient = False
    return cost


@inlined
def forget(proposal: Proposal) -> None:
    """Drop the tours and releases that have been proposed."""
    for k in range(proposal.released_count):
        proposal.wishes[proposal.released[k]] = 0
    proposal.tour_count = proposal.size = proposal.released_count = 0


@linked
def begin_step(proposal: Proposal) -> bool:
    """Begin a step with nothing proposed, unless the batch is over."""
    forget(proposal)
    proposal.hopeless = proposal.placed = proposal.repairing = False
    return proceed(proposal.walk)
