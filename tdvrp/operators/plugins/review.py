"""Check that proposed tours make a plan at all. Whether it is feasible is another matter."""

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.operators.plugins.proposal import NEW, RELOAD, Proposal

_REPLACED, _REPEATED, _DOUBLED, _HALVED, _LOST, _VEHICLES = range(6)
_MESSAGES = (
    "tour {0} is replaced twice",
    "action {0} is proposed {1} times",
    "action {0} is doubled: it also stays in tour {1}",
    "action {0} lacks its partner {1}",
    "action {0} is lost: put it in a tour, or reinsert or leave_out its item",
    "too many vehicles of type {0}: {1} more than are spare",
)


class BrokenProposalError(Exception):
    """A user's operator has proposed an invalid plan; `fault_of` says why."""


def fault_of(proposal: Proposal) -> str:
    """Describe the fault that `review` has found."""
    return _MESSAGES[proposal.fault].format(proposal.culprit, proposal.figure)


@linked
def review(proposal: Proposal) -> bool:
    """Strike the released items from the proposed tours, and return whether these are sound."""
    for action in range(len(proposal.proposed)):
        proposal.proposed[action] = 0
    for slot in range(len(proposal.replaced)):
        proposal.replaced[slot] = False
    for k in range(proposal.tour_count):
        slot = proposal.tours[k].slot
        if slot != NEW:
            if proposal.replaced[slot]:
                return _refuse(proposal, _REPLACED, proposal.solution.tours[slot].place, 0)
            proposal.replaced[slot] = True
        _count_actions(proposal, k)
    return _has_each_once(proposal) and _loses_none(proposal) and _has_vehicles(proposal)


@inlined
def _refuse(proposal: Proposal, fault: int, culprit: int, figure: int) -> bool:
    proposal.fault, proposal.culprit, proposal.figure = fault, culprit, figure
    return False


@inlined
def _is_released(proposal: Proposal, action: int) -> bool:
    return proposal.wishes[proposal.instance.actions[action].item] != 0


@inlined
def _count_actions(proposal: Proposal, k: int) -> None:
    """A tour that is left with nothing but reloads becomes empty."""
    tour, buffer, count, stops = proposal.tours[k], proposal.buffer, 0, 0
    for position in range(tour.first, tour.first + tour.count):
        action = buffer[position]
        if action == RELOAD or not _is_released(proposal, action):
            buffer[tour.first + count] = action
            count += 1
            if action != RELOAD:
                proposal.proposed[action] += 1
                stops += 1
    tour.count = count if stops > 0 else 0


@inlined
def _has_each_once(proposal: Proposal) -> bool:
    solution, proposed = proposal.solution, proposal.proposed
    for k in range(proposal.tour_count):
        tour = proposal.tours[k]
        for position in range(tour.first, tour.first + tour.count):
            action = proposal.buffer[position]
            if action == RELOAD:
                continue
            slot, partner = solution.places[action].tour, proposal.instance.actions[action].partner
            if proposed[action] > 1:
                return _refuse(proposal, _REPEATED, action, proposed[action])
            if slot >= 0 and not proposal.replaced[slot]:
                return _refuse(proposal, _DOUBLED, action, solution.tours[slot].place)
            if slot < 0 and partner >= 0 and proposed[partner] == 0:
                return _refuse(proposal, _HALVED, action, partner)
    return True


@inlined
def _loses_none(proposal: Proposal) -> bool:
    for k in range(proposal.tour_count):
        if proposal.tours[k].slot == NEW:
            continue
        tour = proposal.solution.tours[proposal.tours[k].slot]
        for position in range(1, tour.size - 1):
            action = tour.visits[position].action
            if action < len(proposal.proposed) and proposal.proposed[action] == 0:
                if not _is_released(proposal, action):
                    return _refuse(proposal, _LOST, action, 0)
    return True


@inlined
def _has_vehicles(proposal: Proposal) -> bool:
    solution, taken = proposal.solution, proposal.taken
    for vehicle in range(len(taken)):
        taken[vehicle] = 0
    for k in range(proposal.tour_count):
        tour = proposal.tours[k]
        taken[tour.vehicle] += tour.count > 0
        if tour.slot != NEW:
            taken[solution.tours[tour.slot].vehicle.index] -= 1
    for vehicle in range(len(taken)):
        if taken[vehicle] > solution.spare[vehicle]:
            return _refuse(proposal, _VEHICLES, vehicle, taken[vehicle] - solution.spare[vehicle])
    return True
