"""What the checker may ask of a rule. A rule gives the answers that it has, and no others."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

from tdvrp.checker.timing.timeline import Timeline
from tdvrp.checker.timing.visits import Driver, Visit
from tdvrp.model.plan import Route, Tour
from tdvrp.model.problem import Item, Problem, Vehicle

Place = tuple[int, int]
"""A route's number from 0, and that of a step from 1 but for those that are `PLACED`.

Step 0 is the start.
"""


class Tie(NamedTuple):
    """The stop `then` starts from `min` to `max` after the stop `first` does."""

    first: Place
    then: Place
    min: float
    max: float


class RuleChecks(NamedTuple):
    """Faults of a tour are clauses, such as "it takes the same break twice".

    `plan_faults` gives whole sentences on what the routes break together, and `joint_faults` on
    what their times do. `route_faults` judges the order of one tour's visits, and `time_faults`
    their times. `costs` prices a tour, by kind.

    `thresholds` helps to find a tour's best start. It gives numbers that pass 0 where the rule
    begins to be broken or to cost at another rate, always equally many for the same visits.

    `obstacle` says why a vehicle can never carry an item, whatever the roads and times.

    `ties` says how the routes' times depend on each other, for `checker.together` to time them.
    """

    plan_faults: Callable[[Problem, Sequence[Route]], Iterable[str]] | None = None
    route_faults: Callable[[Driver, Sequence[Visit]], Iterable[str]] | None = None
    time_faults: Callable[[Timeline], Iterable[str]] | None = None
    costs: Callable[[Timeline], Mapping[str, float]] | None = None
    thresholds: Callable[[Timeline], Iterable[float]] | None = None
    obstacle: Callable[[Problem, Vehicle, Item], str | None] | None = None
    joint_faults: Callable[[Problem, Sequence[Tour]], Iterable[str]] | None = None
    ties: Callable[[Problem, Sequence[Route]], Iterable[Tie]] | None = None
