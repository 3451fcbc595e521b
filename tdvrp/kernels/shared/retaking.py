"""A step that has clashed, as the legs that it drops and adds, so that it can be taken again.

Two steps in one long tour mostly change different stretches of it. If the plan still has all legs
that the later one drops, that step fits the plan as it is now, and only needs a new price.
"""

from math import inf

import numpy as np

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.compiler.struct import Ints, Struct
from tdvrp.kernels.solution.changes import Change, add_action, apply, begin, price
from tdvrp.kernels.solution.journal import Solution
from tdvrp.kernels.tour.state import Tour, same_tour

_END, _OUT, _SAME = -1, -2, -3  # what follows a tour's last stop, an unserved one, and the others


class Rewiring(Struct):
    """Nodes are the actions, and then each tour's start. Arrays by node are `_SAME` for most."""

    before: Ints  # by node: what followed it,
    after: Ints  # and what is to
    tour_of: Ints  # by node, before the step
    nodes: Ints  # those for which the two differ
    node_count: int
    tours: Ints
    vehicles: Ints
    tour_count: int  # 0 if no step waits
    growth: int  # in stops
    line: Ints  # the tours to be, each followed by `_END`


def new_rewiring(solution: Solution) -> Rewiring:
    """Allocate one for this solution."""
    size = len(solution.places) + len(solution.order)
    before, after, tour_of, nodes, tours, vehicles, line = np.full((7, size), _SAME)
    arrays = {"before": before, "after": after, "tour_of": tour_of, "nodes": nodes}
    return Rewiring(**arrays, tours=tours, vehicles=vehicles, line=line)


@linked
def remember(step: Rewiring, solution: Solution) -> None:
    """Describe the changes since the last commit, unless they are to the fleet or near reloads."""
    for k in range(step.node_count):
        step.before[step.nodes[k]] = step.after[step.nodes[k]] = _SAME
    step.node_count = step.tour_count = step.growth = 0
    fits = True
    for k in range(solution.touched_count):
        tour, backup = solution.tours[solution.touched[k]], solution.backups[k]
        if not same_tour(tour, backup):
            fits &= tour.vehicle.index == backup.vehicle.index and min(tour.size, backup.size) > 2
            step.tours[step.tour_count] = tour.index
            step.vehicles[step.tour_count] = tour.vehicle.index
            step.tour_count += 1
            step.growth += tour.size - backup.size
            fits &= _note(step, solution, backup, tour.index, True)
            fits &= _note(step, solution, tour, tour.index, False)
    noted, step.node_count = step.node_count, 0
    for k in range(noted):
        node = step.nodes[k]
        if step.before[node] == step.after[node]:
            step.before[node] = step.after[node] = _SAME
        else:
            step.nodes[step.node_count], step.node_count = node, step.node_count + 1
    step.tour_count *= fits


@linked
def _note(step: Rewiring, solution: Solution, tour: Tour, index: int, is_before: bool) -> bool:
    """Note what follows each node of a tour. Returns False at a reload, which is no one node."""
    for position in range(tour.size - 1):
        node = tour.visits[position].action if position else len(solution.places) + index
        if position and node == tour.vehicle.reload:
            return False
        if step.before[node] == _SAME:
            step.before[node] = step.after[node] = _OUT
            step.nodes[step.node_count], step.node_count = node, step.node_count + 1
        if is_before:
            step.before[node], step.tour_of[node] = _following(tour, position), index
        else:
            step.after[node] = _following(tour, position)
    return True


@linked
def retake(step: Rewiring, change: Change) -> bool:
    """Make the step's changes, which the caller concludes. If False, they must be undone."""
    solution, fits, place = change.solution, _still_fits(step, change.solution), 0
    fits = fits and _line_up(step, solution)
    tours, step.tour_count = step.tour_count, 0
    for k in range(tours if fits else 0):
        tour = solution.tours[step.tours[k]]
        begin(change, tour.vehicle)
        while step.line[place] != _END:
            add_action(change, step.line[place])
            place += 1
        if change.count == 0 or price(change) == inf:
            return False
        apply(change, tour)
        place += 1
    return fits


@inlined
def _still_fits(step: Rewiring, solution: Solution) -> bool:
    """Whether the tours have the legs that the step drops, and the items that it adds are out."""
    fits = True
    for k in range(step.tour_count):
        fits &= solution.tours[step.tours[k]].counted == step.vehicles[k]
    for k in range(step.node_count):
        node = step.nodes[k]
        fits &= _successor(solution, node) == step.before[node]
        if node < len(solution.places) and step.before[node] != _OUT:
            fits &= solution.places[node].tour == step.tour_of[node]
        elif node < solution.instance.item_count:
            fits &= solution.unserved_place[node] >= 0
    return fits


@inlined
def _line_up(step: Rewiring, solution: Solution) -> bool:
    """Follow the legs from each start. Returns whether that reaches every stop, and no reload."""
    place, stops = 0, step.growth
    for k in range(step.tour_count):
        node = len(solution.places) + step.tours[k]
        stops += solution.tours[step.tours[k]].size - 1
        while node != _END:
            node = _successor(solution, node) if step.after[node] == _SAME else step.after[node]
            if node == _OUT or node >= 2 * solution.instance.item_count:
                return False
            step.line[place], place = node, place + 1
    return place == stops


@inlined
def _successor(solution: Solution, node: int) -> int:
    if node >= len(solution.places):
        return _following(solution.tours[node - len(solution.places)], 0)
    place = solution.places[node]
    return _OUT if place.tour < 0 else _following(solution.tours[place.tour], place.position)


@inlined
def _following(tour: Tour, position: int) -> int:
    return _END if position + 2 >= tour.size else int(tour.visits[position + 1].action)
