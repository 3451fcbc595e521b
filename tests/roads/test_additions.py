"""Added locations get the arcs that a whole new matrix would have."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from tdvrp.errors import InputError
from tdvrp.model.travel.arcs import curve
from tdvrp.model.travel.subsets import between
from tdvrp.roads.additions import add_locations
from tdvrp.roads.prepare import attach_roads
from tests.support.maps import place, problem_at

OLD = [place(101), place(102, 103, 0.3), place(202, 302), place(2020)]
NEW = [place(102, 103, 0.8), place(303), place(102, 103, 0.1), place(101), place(3030)]


def test_rows_and_columns_are_those_of_a_new_matrix(town):
    ways = town.grid(3)
    town.ways[ways[102, 103] - 1][1]["oneway"] = "yes"
    source, kinds = town.source(traffic="typical"), ("van", "bicycle")
    problem = attach_roads(problem_at(*OLD, kinds=kinds), source)
    whole = attach_roads(problem_at(*OLD, *NEW, kinds=kinds), source)
    add_locations(problem, whole.locations[5:6])  # a quote that was not taken leaves no trace
    problem, reasons = add_locations(problem, whole.locations[4:6])
    assert not reasons
    problem, reasons = add_locations(problem, whole.locations[6:])
    assert list(reasons) == ["at8"]
    assert problem.locations == whole.locations
    for ours, theirs in zip(problem.vehicles, whole.vehicles, strict=True):
        found, expected = problem.travel_of(ours), whole.travel_of(theirs)
        some = np.array([7, 1, 4, 8, 0])
        assert np.allclose(between(found, some).points, between(expected, some).points)
        for u, v in product(range(9), repeat=2):
            assert np.allclose(curve(found, u, v), curve(expected, u, v), rtol=0, atol=1e-6)
        assert "points" not in vars(found)  # so far, nothing has copied the matrix
        assert (found.offsets == expected.offsets).all()
        assert np.allclose(found.points, expected.points, rtol=0, atol=1e-6)
        assert np.allclose(found.distances.steps, expected.distances.steps)


def test_a_new_door_has_its_walk_and_a_position_has_none(town):
    town.grid(2)
    problem = attach_roads(problem_at(place(101), place(102)), town.source())
    new = problem_at(place(101), place(102), place(202, 302)).locations[2:]
    assert add_locations(problem, new)[0].locations[2].walk_meters == {"van": 56}
    assert add_locations(problem, new, doors=False)[0].locations[2].walk_meters == {}


def test_what_cannot_be_added(town):
    town.grid(2)
    problem = attach_roads(problem_at(place(101), place(102)), town.source())
    with pytest.raises(InputError, match="needs a valid lat and lon"):
        add_locations(problem, [replace(problem.locations[0], lat=None)])
    with pytest.raises(InputError, match="a problem with a map"):
        add_locations(replace(problem, roads=None), problem.locations)
