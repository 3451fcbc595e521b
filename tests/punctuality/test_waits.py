"""A delay passes to the stops that wait for it."""

from dataclasses import replace

import numpy as np
import pytest

import tdvrp
from tdvrp.model.problem import Spread
from tdvrp.punctuality.simulation import late_chances

HOUR = 3600


def chances(items, links=(), docks=None):
    """Far drives an hour to the door, and arrives just in time. Near lives there."""
    travel = tdvrp.Travel(np.array([[0, HOUR], [HOUR, 0]], float))
    vehicles = [
        tdvrp.Vehicle("far", start=0, shift=(0, 9 * HOUR), count=1, skills=["far"]),
        tdvrp.Vehicle("near", start=1, shift=(0, 9 * HOUR), count=1, skills=["near"]),
    ]
    places = [tdvrp.Location("depot"), tdvrp.Location("door", docks=docks)]
    problem = tdvrp.Problem(travel, vehicles, items, places, links=links, spread=Spread(0.1, 0, 0))
    plan = tdvrp.solve(problem, iterations=50, workers=1).plan
    assert not plan.unserved
    rows = zip(plan.tours, late_chances(problem, plan), strict=True)
    return {s.item: c for tour, own in rows for s, c in zip(tour.stops, own, strict=True) if s.item}


FIRST = tdvrp.Item("first", delivery=1, needs=["far"], delivery_window=[(HOUR, HOUR)])
THEN = tdvrp.Item("then", delivery=1, needs=["near"], delivery_window=[(2 * HOUR, 2 * HOUR)])


def test_a_stop_alone_is_not_late_for_another_tours_delay():
    assert chances([FIRST, THEN]) == {"first": pytest.approx(0.48, abs=0.01), "then": 0}


@pytest.mark.parametrize(("least", "chance"), [(HOUR, 0.48), (0.9 * HOUR, 0.157), (0, 0)])
def test_a_link_keeps_its_least_gap(least, chance):
    """A log-normal factor with a deviation of 0.1 is above 1 in 48%, and above 1.1 in 15.7%."""
    found = chances([FIRST, THEN], [tdvrp.Link("first", "then", min=least)])
    assert found["then"] == pytest.approx(chance, abs=0.005)


@pytest.mark.parametrize("names", [("first", "then"), ("then", "first")])
def test_partners_wait_for_each_other(names):
    then = replace(THEN, delivery_window=FIRST.delivery_window)
    found = chances([FIRST, then], [tdvrp.Link(*names, max=0)])
    assert found["then"] == found["first"] > 0.4


@pytest.mark.parametrize(("docks", "chance"), [(1, 0.48), (2, 0)])
def test_a_late_vehicle_holds_its_dock(docks, chance):
    items = [replace(each, delivery_service=HOUR) for each in (FIRST, THEN)]
    assert chances(items, docks=docks)["then"] == pytest.approx(chance, abs=0.005)
