"""`docks`: the most vehicles that load, reload or serve at one place at once."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from tdvrp.checker.rules.rule import RuleChecks, Tie
from tdvrp.model.docks import Stay, booked_stays, scarce_docks
from tdvrp.model.plan import Route, Tour
from tdvrp.model.problem import Problem
from tdvrp.model.wording import clock, listing

_AT_DOCKS = ("start", "reload", "pickup", "delivery")


def overlap_allowed(problem: Problem) -> float:
    """Return by how much stays may overlap: a stored plan has its times to the millisecond."""
    return max(8 * problem.tolerance, 2e-3 * problem.hour / 3600)


def stays_in(problem: Problem, tours: Sequence[Tour]) -> Iterator[tuple[int, Stay]]:
    """Yield each stay of these tours at a place with docks, after its tour's number from 0."""
    places = {each.id: k for k, each in enumerate(problem.locations) if each.docks}
    waived = {vehicle.id for vehicle in problem.vehicles if vehicle.needs_no_dock}
    for number, tour in enumerate(tours if places else ()):
        for stop in () if tour.vehicle in waived else tour.stops:
            takes_time = stop.departure > stop.start + overlap_allowed(problem)
            if stop.location in places and stop.action in _AT_DOCKS and takes_time:
                yield number, Stay(places[stop.location], stop.start, stop.departure)


def crowdings(problem: Problem, tours: Sequence[Tour]) -> Iterator[str]:
    """Yield a sentence for each stay that begins while all docks are taken."""
    if not (docks := scarce_docks(problem)):
        return
    stays = [*stays_in(problem, tours), *((-1, stay) for stay in booked_stays(problem))]
    present: dict[int, list[tuple[int, Stay]]] = defaultdict(list)
    for number, stay in sorted(stays, key=lambda pair: (pair[1].begins, pair[0])):
        since = stay.begins + overlap_allowed(problem)
        there = [pair for pair in present[stay.place] if pair[1].ends > since] + [(number, stay)]
        present[stay.place], numbers = there, sorted(k for k, _ in there if k >= 0)
        if numbers and len(there) > (count := docks.get(stay.place, len(there))):
            names = listing(tours[k].name or tours[k].vehicle for k in numbers)
            yield (
                f"At {clock(problem, stay.begins)}, {len(there)} vehicles need a dock at "
                f"{problem.locations[stay.place].id}, which has {count}: "
                f"{names}{' and others' * (len(numbers) < len(there))}."
            )


def _ties(problem: Problem, routes: Sequence[Route]) -> Sequence[Tie]:
    if not scarce_docks(problem):
        return ()
    from tdvrp.checker.together.queueing import dock_ties

    return list(dock_ties(problem, routes))


RULE = RuleChecks(joint_faults=crowdings, ties=_ties)
