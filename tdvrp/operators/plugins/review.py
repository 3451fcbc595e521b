"""Check that a proposal is a plan at all, and only then put its tours in place."""

from collections import Counter
from math import inf
from typing import NamedTuple

from tdvrp.kernels.solution.changes import apply
from tdvrp.kernels.tour.state import Tour
from tdvrp.operators.plugins.proposal import NEW, RELOAD, Proposal, price_buffer


class BrokenProposalError(Exception):
    """The message says what is wrong."""


class Draft(NamedTuple):
    """A tour as proposed."""

    slot: int
    vehicle: int
    actions: list[int]


def review(proposal: Proposal) -> list[Draft]:
    """All tours that would change, without the released items. The walk is not touched."""
    solution, items = proposal.solution, proposal.instance.item_count
    drafts = [
        Draft(slot, vehicle, proposal.buffer[first : first + count].tolist())
        for slot, vehicle, first, count in proposal.tours[: proposal.tour_count].tolist()
    ]
    slots = Counter(draft.slot for draft in drafts if draft.slot != NEW)
    for slot, count in slots.items():
        if count > 1:
            raise BrokenProposalError(f"tour {solution.tours[slot].place} is replaced twice")
    released = proposal.released[: proposal.released_count]
    for slot in sorted(set(solution.places["tour"][released].tolist()) - {-1, *slots}):
        tour = solution.tours[slot]
        drafts.append(Draft(slot, tour.vehicle.index, _actions_of(tour)))
    gone = {*released.tolist(), *(released + items).tolist()}
    drafts = [
        Draft(slot, vehicle, [action for action in actions if action not in gone])
        for slot, vehicle, actions in drafts
    ]
    _require_each_action_once(proposal, drafts, gone)
    _require_vehicles(proposal, drafts)
    return drafts


def put_in_place(proposal: Proposal, drafts: list[Draft]) -> bool:
    """Apply reviewed tours. Returns whether all are feasible; if not, the step must be undone."""
    walk, solution = proposal.walk, proposal.solution
    for slot, vehicle, actions in sorted(drafts, key=lambda draft: draft.slot == NEW):
        if slot == NEW and _is_empty(actions):
            continue
        if slot == NEW and solution.used >= solution.tour_limit:
            return False
        proposal.buffer[: len(actions)] = actions
        if price_buffer(proposal, proposal.instance.vehicles[vehicle], 0, len(actions)) == inf:
            return False
        apply(walk.trial, solution.tours[solution.order[solution.used] if slot == NEW else slot])
    return True


def _actions_of(tour: Tour) -> list[int]:
    actions, reload = tour.visits["action"][1 : tour.size - 1].tolist(), tour.vehicle.reload
    return [RELOAD if action == reload else action for action in actions]


def _is_empty(actions: list[int]) -> bool:
    return all(action == RELOAD for action in actions)


def _require_each_action_once(proposal: Proposal, drafts: list[Draft], gone: set[int]) -> None:
    solution, partners = proposal.solution, proposal.instance.actions["partner"]
    slots = {draft.slot for draft in drafts} - {NEW}
    before = {action for slot in slots for action in _actions_of(solution.tours[slot])}
    after = Counter(action for draft in drafts for action in draft.actions if action != RELOAD)
    for action, count in after.items():
        if count > 1:
            raise BrokenProposalError(f"action {action} is proposed {count} times")
    for action in sorted(after.keys() - before):
        if (slot := solution.places["tour"][action]) >= 0:
            tour = solution.tours[slot].place
            raise BrokenProposalError(f"action {action} is doubled: it also stays in tour {tour}")
        if partners[action] >= 0 and partners[action] not in after:
            raise BrokenProposalError(f"action {action} lacks its partner {partners[action]}")
    if lost := before - after.keys() - gone - {RELOAD}:
        raise BrokenProposalError(
            f"action {min(lost)} is lost: put it in a tour, or reinsert or leave_out its item"
        )


def _require_vehicles(proposal: Proposal, drafts: list[Draft]) -> None:
    solution = proposal.solution
    taken = Counter(draft.vehicle for draft in drafts if not _is_empty(draft.actions))
    taken.subtract(solution.tours[each.slot].vehicle.index for each in drafts if each.slot != NEW)
    for vehicle, more in taken.items():
        if more > (spare := solution.spare[vehicle]):
            raise BrokenProposalError(
                f"too many vehicles of type {vehicle}: {more} more needed, {spare} spare"
            )
