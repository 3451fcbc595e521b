"""Insert the visits of one item, and so choose its days and its driver in one step.

Each open day is priced by the visit's best place on it, and the cheapest days that fit together are
taken. This is the pattern improvement of Vidal, Crainic, Gendreau, Lahrichi and Rei (2012), as a
repair. Visits that are still in the plan keep their days and their driver.

Where a further driver has a price, a day costs the less of two: its best place with a known driver,
and its best place with anyone, plus that price.
"""

from math import inf

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.plan_rules.members import places_of, served_member
from tdvrp.kernels.random import below, chance, uniform
from tdvrp.kernels.repair.removal import withdraw
from tdvrp.kernels.solution.journal import has_links, is_served
from tdvrp.kernels.walk.offers import reset
from tdvrp.kernels.walk.steps import Walk, worth
from tdvrp.kernels.week.choice import choose_days, has_day, open_days
from tdvrp.kernels.week.drivers import cost_of_drivers, has_price, new_driver_at
from tdvrp.kernels.week.gate import vehicle_of
from tdvrp.kernels.week.places import ANYONE, note_tours, place_on_day, scan_day

_FEW_DRIVERS = 8  # of more, mostly only those of the nearest friends and one other are tried
_NEAREST = 24
_SHARING = 0.2  # the chance that a further driver seems cheaper: several visits may share the price


@linked
def insert_visits(walk: Walk) -> float:
    """Serve all visits of `Calendar.group`, or none. Returns 0 if the step must be undone."""
    solution, rules = walk.solution, walk.solution.instance.plan_rules
    calendar = solution.calendar
    first, end = places_of(solution, calendar.group)
    ceiling = solution.drift
    for k in range(first, end):
        ceiling += worth(walk, rules.members[k], calendar.greed)
    solution.drift -= calendar.paid[calendar.group]
    if _serve_all(walk):
        drivers = cost_of_drivers(solution, calendar.group)
        if solution.drift + calendar.paid[calendar.group] + drivers <= ceiling:
            solution.drift += drivers
            return 1.0
    for k in range(first, end):
        if not withdraw(walk, rules.members[k]):
            return 0.0
    return 1.0


@inlined
def _serve_all(walk: Walk) -> bool:
    """A day on which the visit finds no place after all is struck off, and others are chosen."""
    solution, rules = walk.solution, walk.solution.instance.plan_rules
    calendar, driver, has_choice = solution.calendar, ANYONE, open_days(solution)
    first, end = places_of(solution, calendar.group)
    is_priced = has_price(solution, calendar.group)
    for day in range(rules.week.day_count):
        calendar.other_costs[day] = inf
    if rules.week.driver_price[calendar.group] > 0.0:
        driver = _main_driver(walk)
        if driver == ANYONE:
            return False
    for day in range(rules.week.day_count):
        calendar.costs[day], calendar.best_tour[day], calendar.best_driver[day] = 0.0, -1, driver
    if has_choice or is_priced:
        _price_days(walk, driver, inf)
    while choose_days(solution) < inf:
        k = 0
        while k < end - first and _place(walk, rules.members[first + k], calendar.chosen[k]):
            k += 1
        if k == end - first:
            return True
        calendar.costs[calendar.chosen[k]] = inf
        open_days(solution)
    return False


@inlined
def _place(walk: Walk, item: int, day: int) -> bool:
    """Serve a visit, unless it is served. A driver who has been paid for may take it for free."""
    solution, calendar = walk.solution, walk.solution.calendar
    if is_served(solution, item):
        return True
    is_priced = has_price(solution, calendar.group)
    if is_priced and calendar.best_driver[day] == ANYONE:
        note_tours(walk)
        _try_known_drivers(walk, item, day, ANYONE)
    if place_on_day(walk, item, day, calendar.best_driver[day]):
        return True
    return (
        is_priced and calendar.best_driver[day] != ANYONE and place_on_day(walk, item, day, ANYONE)
    )


@inlined
def _main_driver(walk: Walk) -> int:
    """Return the driver of a served visit, or else the best one. Fills in `other_costs`."""
    solution, week = walk.solution, walk.solution.instance.plan_rules.week
    calendar = solution.calendar
    note_tours(walk)
    if has_price(solution, calendar.group):
        _price_days(walk, ANYONE, inf)
        price = week.driver_price[calendar.group]
        price *= uniform(walk.random) if chance(walk.random, _SHARING) else 1.0
        for day in range(week.day_count):
            calendar.other_costs[day] = calendar.costs[day] + price
    served = served_member(solution, calendar.group)
    return week.driver[vehicle_of(solution, served)] if served >= 0 else _best_driver(walk)


@linked
def _price_days(walk: Walk, driver: int, limit: float) -> None:
    """Note what a visit costs on each open day, if that is below `limit`, and in which tour."""
    solution = walk.solution
    calendar, rules = solution.calendar, solution.instance.plan_rules
    first, end = places_of(solution, calendar.group)
    for day in range(rules.week.day_count):
        calendar.costs[day], calendar.best_tour[day] = calendar.other_costs[day], -1
        calendar.best_driver[day] = ANYONE
        for k in range(end - first):
            item = rules.members[first + k]
            if has_day(calendar.open[k], day) and not is_served(solution, item):
                _try_driver(walk, item, day, driver, limit)
                if driver != ANYONE and has_price(solution, calendar.group):
                    _try_known_drivers(walk, item, day, driver)
                if calendar.costs[day] < calendar.other_costs[day] or not has_links(solution):
                    break  # links may leave this day to a later visit alone


@linked
def _try_driver(walk: Walk, item: int, day: int, driver: int, limit: float) -> None:
    """Note this driver's best place on a day, if it is below `limit` and the best so far."""
    calendar, shortlist = walk.solution.calendar, walk.shortlist
    reset(shortlist, -inf, min(limit, calendar.costs[day]))
    scan_day(walk, item, day, driver)
    if shortlist.count > 0:
        noise = 1.0 + calendar.noise * uniform(walk.random)
        calendar.costs[day] = shortlist.offers[0].rank * noise
        calendar.best_tour[day], calendar.best_driver[day] = shortlist.offers[0].tour, driver


@linked
def _try_known_drivers(walk: Walk, item: int, day: int, tried: int) -> None:
    first, end = places_of(walk.solution, walk.solution.calendar.group)
    for place in range(first, end):
        driver = new_driver_at(walk.solution, first, place)
        if driver >= 0 and driver != tried:
            _try_driver(walk, item, day, driver, inf)


@linked
def _best_driver(walk: Walk) -> int:
    """The driver who serves all visits most cheaply, or `ANYONE` if none can."""
    solution, rules = walk.solution, walk.solution.instance.plan_rules
    calendar, count = solution.calendar, rules.week.vehicle.shape[0]
    item = rules.members[rules.offsets[calendar.group]]
    thorough = count <= _FEW_DRIVERS or chance(walk.random, walk.thorough)
    for driver in range(count):
        calendar.is_near[driver] = thorough
    calendar.is_near[below(walk.random, count)] = True
    for k in range(min(_NEAREST, walk.friends.shape[1])):
        if is_served(solution, walk.friends[item, k]):
            calendar.is_near[rules.week.driver[vehicle_of(solution, walk.friends[item, k])]] = True
    best, least, start = ANYONE, inf, below(walk.random, count)
    for turn in range(2 * count):
        driver = (start + turn) % count
        if calendar.is_near[driver] if turn < count else best < 0 and not calendar.is_near[driver]:
            _price_days(walk, driver, least)
            cost = choose_days(solution)
            if cost < least:
                best, least = driver, cost
    return best
