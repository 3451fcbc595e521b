"""`max_total_duration`: a driver's hours over all their tours.

A tour's price does not depend on the driver's other tours. After each edit, those only get a new
`Scratch.longest`, so that the scans offer no place for which the hours are lacking. The gate then
adds up the exact durations.
"""

from math import inf

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.plan_rules.priority import precedence
from tdvrp.kernels.solution.journal import Solution, driven
from tdvrp.kernels.tour.state import Tour, action_at


@inlined
def _note(solution: Solution, tour: Tour) -> None:
    """Enter a driven tour's hours in the timesheet: an estimate, unless it is priced."""
    sheet, kind = solution.timesheet, tour.vehicle.index
    waited = max(tour.start - solution.instance.plan_rules.hours.since[kind], 0.0)
    sheet.spent[kind] = waited + (tour.lasts if tour.priced else tour.duration)
    sheet.holder[kind], sheet.type_of[tour.index] = tour.index, kind


@linked
def _share(solution: Solution, kind: int) -> float:
    """Offer the hours that this type's driver has left to each of their days, and return them."""
    hours, spent = solution.instance.plan_rules.hours, solution.timesheet.spent
    left, day = hours.limit[kind] - spent[kind], hours.next_shift[kind]
    while day != kind:
        left, day = left - spent[day], hours.next_shift[day]
    while True:
        own = solution.instance.vehicles[day].max_duration
        solution.scratch.longest[day] = min(own, spent[day] + left)
        solution.scratch.ticks += 1
        day = hours.next_shift[day]
        if day == kind:
            return left


@linked
def share_hours(solution: Solution) -> float:
    """Take in an edit of the tour `Solution.enrolled`."""
    sheet, tour = solution.timesheet, solution.tours[solution.enrolled]
    before = sheet.type_of[tour.index]
    if sheet.holder[before] == tour.index and (tour.size == 2 or before != tour.vehicle.index):
        sheet.spent[before] = 0.0
        _share(solution, before)
    if tour.size > 2:
        _note(solution, tour)
        _share(solution, tour.vehicle.index)
    return 0.0


@linked
def overworked(solution: Solution) -> float:
    """Return an item of a driver whom the priced changes take beyond the limit, or else -1."""
    for kind in range(len(solution.timesheet.spent)):
        solution.timesheet.spent[kind] = 0.0
    for k in range(solution.used):
        _note(solution, driven(solution, k))
    solution.scratch.ticks += solution.used // 2
    for k in range(solution.touched_count):
        tour = solution.tours[solution.touched[k]]
        if tour.size > 2 and _share(solution, tour.vehicle.index) < 0.0:
            return float(_least_urgent(solution, tour.vehicle.index))
    return -1.0


@inlined
def _least_urgent(solution: Solution, kind: int) -> int:
    """Return the driver's item that should leave first: a locked one only if there is no other."""
    instance, sheet = solution.instance, solution.timesheet
    chosen, lowest, day = -1, inf, kind
    while True:
        tour = solution.tours[sheet.holder[day]]
        for position in range(1, tour.size - 1 if tour.counted == day else 1):
            item = action_at(tour, position).item
            if item >= 0:
                urgency = inf if instance.locked[item] else float(precedence(instance, item))
                if urgency <= lowest:
                    chosen, lowest = item, urgency
        day = instance.plan_rules.hours.next_shift[day]
        if day == kind:
            return chosen
