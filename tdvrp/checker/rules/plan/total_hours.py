"""`max_total_duration`: the hours of one vehicle over all its tours."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from math import inf

from tdvrp.checker.rules.rule import RuleChecks
from tdvrp.model.plan import Tour
from tdvrp.model.problem import Problem, Vehicle
from tdvrp.model.week.drivers import counts_from
from tdvrp.model.week.names import split_day
from tdvrp.model.wording import span


def hours_of(vehicle: Vehicle, tour: Tour) -> float:
    """Return how much of its `max_total_duration` a tour takes."""
    return tour.stops[-1].departure - min(tour.stops[0].arrival, counts_from(vehicle))


def hours_by_driver(problem: Problem, tours: Sequence[Tour]) -> dict[str, list[float]]:
    """Return the hours of each tour, for the vehicles that have a limit, by their own names."""
    limited = {each.id: each for each in problem.vehicles if each.max_total_duration < inf}
    hours = defaultdict(list)
    for tour in tours:
        if tour.vehicle in limited:
            hours[split_day(tour.vehicle)[0]].append(hours_of(limited[tour.vehicle], tour))
    return hours


def overruns(problem: Problem, tours: Sequence[Tour]) -> Iterator[str]:
    """Yield a sentence for each vehicle whose tours last too long together."""
    hours = hours_by_driver(problem, tours)
    limits = {split_day(v.id)[0]: v.max_total_duration for v in problem.vehicles if hours}
    for name, own in hours.items():
        if sum(own) > limits[name] + (1 + len(own)) * problem.tolerance:
            yield (
                f"The tours of {name} last {span(problem, sum(own))} in all, but "
                f"max_total_duration is {span(problem, limits[name])}."
            )


RULE = RuleChecks(joint_faults=overruns)
