"""Docks that the parts of a large problem share.

A part keeps clear of all other tours' stays. Parts that are searched at the same time may still
book the same free time. The later one's tours are then mended, like any that may break a rule.
"""

from collections.abc import Collection, Sequence
from math import nan

import numpy as np

from tdvrp.checker.rules.plan.docks import overlap_allowed
from tdvrp.large.whole_plan import WholePlan
from tdvrp.model.docks import Stay, booked_stays, scarce_docks, with_booked
from tdvrp.model.packing.docks import pack_stays
from tdvrp.model.problem import Problem
from tdvrp.model.subset import Subset
from tdvrp.search.state.bookings import Stays, as_stays, at_docks
from tdvrp.search.state.candidate import Itinerary


def beside_the_others(plan: WholePlan, part: Subset, own: Collection[int]) -> Problem:
    """Return a part's problem, in which all tours but its `own` have booked their docks."""
    others = at_docks(tour for number, tour in plan.tours.items() if number not in own)
    numbers = {place: number for number, place in enumerate(part.places)}
    near = as_stays(others[np.isin(others["location"], part.places)])
    return with_booked(part.problem, (Stay(numbers[place], *time) for place, *time in near))


def doubting_clashes(plan: WholePlan, tours: Sequence[Itinerary]) -> list[Itinerary]:
    """Return tours that are to join the plan, unverified where they would crowd its docks."""
    problem = plan.outline.problem
    stays = np.append(at_docks([*plan.tours.values(), *tours]), pack_stays(booked_stays(problem)))
    slack = overlap_allowed(problem) / 2
    moments = {
        place: _crowded_moments(
            stays[stays["location"] == place], scarce_docks(problem)[place], slack
        )
        for place in np.unique(at_docks(tours)["location"]).tolist()
    }

    def clashes(stay: Stay) -> bool:
        first, end = np.searchsorted(moments[stay.place], (stay.begins, stay.ends - slack))
        return bool(first < end)

    return [
        t._replace(cost=nan) if any(map(clashes, as_stays(at_docks([t])))) else t for t in tours
    ]


def _crowded_moments(stays: Stays, docks: int, slack: float) -> np.ndarray:
    begins, ends = np.sort(stays["begins"]), np.sort(stays["ends"] - slack)
    present = np.arange(1, len(begins) + 1) - np.searchsorted(ends, begins, side="right")
    return begins[present > docks]
