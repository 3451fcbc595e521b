"""The best place for a visit on one day, with any driver or with a given one."""

from math import inf

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.insertion.new_tours import cost_of_opening
from tdvrp.kernels.insertion.place import ROUNDS, begin_scans, rank_exactly, scan, take_best
from tdvrp.kernels.random import chance
from tdvrp.kernels.solution.journal import driven, may_open
from tdvrp.kernels.tour.state import Tour
from tdvrp.kernels.walk.offers import NO_RELOAD, describe, enlist, reset
from tdvrp.kernels.walk.steps import Walk

ANYONE = -1
_FEW_TOURS = 6  # on a day; of more, mostly only those of the visit's friends are scanned
_BLIND_ROUNDS = 50


@inlined
def _scan_if_on(walk: Walk, tour: Tour, item: int, day: int) -> None:
    days = walk.solution.instance.plan_rules.week.day
    if tour.scanned != walk.scans and days[tour.vehicle.index] == day:
        scan(walk, tour, item)


@inlined
def _offer_new_tour(walk: Walk, index: int, item: int) -> None:
    shortlist, vehicle = walk.shortlist, walk.solution.instance.vehicles[index]
    if vehicle.fixed_cost < shortlist.cutoff and may_open(walk.solution, vehicle):
        cost = cost_of_opening(walk, vehicle, item)
        if cost < shortlist.cutoff:
            describe(shortlist, 0, 0, NO_RELOAD, True)
            enlist(shortlist, -1, index, cost, cost)


@inlined
def _scan_any_driver(walk: Walk, item: int, day: int) -> None:
    solution, week = walk.solution, walk.solution.instance.plan_rules.week
    thorough = solution.used <= _FEW_TOURS * week.day_count or chance(walk.random, walk.thorough)
    for k in range(0 if thorough else walk.friends.shape[1]):
        index = solution.places[walk.friends[item, k]].tour
        if index >= 0:
            _scan_if_on(walk, solution.tours[index], item, day)
    for k in range(solution.used if walk.shortlist.count == 0 else 0):
        _scan_if_on(walk, driven(solution, k), item, day)
    for index in range(solution.instance.vehicle_count):
        if week.day[index] == day:
            _offer_new_tour(walk, index, item)
    solution.scratch.ticks += (solution.used + solution.instance.vehicle_count) // 4


@linked
def note_tours(walk: Walk) -> None:
    """Fill in `Calendar.tour_of`, which `scan_day` needs for a given driver."""
    solution = walk.solution
    for k in range(solution.used):
        solution.calendar.tour_of[driven(solution, k).vehicle.index] = driven(solution, k).index
    solution.scratch.ticks += solution.used // 4


@linked
def scan_day(walk: Walk, item: int, day: int, driver: int) -> None:
    """Add the visit's best places on this day to the walk's shortlist."""
    solution, week = walk.solution, walk.solution.instance.plan_rules.week
    begin_scans(walk, item)
    if driver == ANYONE:
        _scan_any_driver(walk, item, day)
    elif week.vehicle[driver, day] >= 0:
        vehicle = week.vehicle[driver, day]
        tour = solution.tours[solution.calendar.tour_of[vehicle]]
        if tour.counted == vehicle:  # or else the note is of an earlier time
            scan(walk, tour, item)
        _offer_new_tour(walk, vehicle, item)
    rank_exactly(walk, item)


@linked
def place_on_day(walk: Walk, item: int, day: int, driver: int) -> bool:
    """Put the visit at its best place on this day. The tour that was priced best is tried first."""
    solution, shortlist, floor = walk.solution, walk.shortlist, -inf
    if solution.calendar.best_tour[day] >= 0:
        reset(shortlist, floor, inf)
        scan(walk, solution.tours[solution.calendar.best_tour[day]], item)
        rank_exactly(walk, item)
        if take_best(walk, item):
            return True
    for _ in range(_BLIND_ROUNDS if shortlist.compares_prices else ROUNDS):
        reset(shortlist, floor, inf)
        scan_day(walk, item, day, driver)
        if take_best(walk, item):
            return True
        if shortlist.cutoff == inf:
            break
        floor = shortlist.cutoff
    return False
