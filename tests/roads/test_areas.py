"""An area of a large map, held against the whole."""

from dataclasses import replace
from itertools import pairwise, product

import numpy as np
import osmium
import pytest

from tdvrp.errors import InputError
from tdvrp.model.travel.arcs import arrival
from tdvrp.roads import memory, prepared
from tdvrp.roads.additions import add_locations
from tdvrp.roads.prepare import attach_roads
from tdvrp.roads.source import MapSource
from tests.support.maps import problem_at

ROWS, COLUMNS, RIVER = 60, 16, 7


def at(row, column):
    return 0.005 + row / 100, 10.005 + column / 100


@pytest.fixture(scope="module")
def valley(tmp_path_factory):
    """A grid of 1.1 km, 66 km long, with a river along it. The nearer bridge bears no truck."""
    path = tmp_path_factory.mktemp("valley") / "valley.osm.pbf"
    nodes = {place: k for k, place in enumerate(product(range(ROWS), range(COLUMNS)), 1)}
    ways = []
    for column in range(COLUMNS):
        tags = {"highway": "secondary" if column in (RIVER, RIVER + 1) else "residential"}
        ways += [([(row, column) for row in rows], tags) for rows in pairwise(range(ROWS))]
    for row, (west, east) in product(range(ROWS), pairwise(range(COLUMNS))):
        bridge = {20: {"maxweight": "7.5"}, 36: {}}.get(row)
        if west != RIVER or bridge is not None:
            tags = {"highway": "secondary", **bridge} if west == RIVER else {"highway": "road"}
            ways.append(([(row, west), (row, east)], tags))
    with osmium.SimpleWriter(path) as writer:
        for place, number in nodes.items():
            writer.add_node(osmium.osm.mutable.Node(id=number, location=at(*place)[::-1]))
        for number, (places, tags) in enumerate(ways, 1):
            refs = [nodes[place] for place in places]
            writer.add_way(osmium.osm.mutable.Way(id=number, nodes=refs, tags=tags))
    return MapSource(path)


@pytest.fixture
def as_large(monkeypatch):
    return lambda: monkeypatch.setattr(prepared, "WHOLE_UP_TO_BYTES", 0)


def assert_same_times(ours, whole):
    for vehicle, other in zip(ours.vehicles, whole.vehicles, strict=True):
        for u, v in product(range(whole.travel.size), repeat=2):
            exact = arrival(whole.travel_of(other), u, v, 36_000) - 36_000
            found = arrival(ours.travel_of(vehicle), u, v, 36_000) - 36_000
            assert found == pytest.approx(exact, rel=1e-5)


def test_far_bridges_are_kept_and_far_streets_are_not(valley, as_large):
    problem = problem_at(at(2, 6), at(3.5, 9), at(1, 8.5), kinds=("van", "truck"))
    whole = attach_roads(problem, valley)
    as_large()
    part = attach_roads(problem, valley)
    assert_same_times(part, whole)
    sizes = [each.roads.prepared("van").network.graph.size for each in (part, whole)]
    assert sizes[0] < 0.4 * sizes[1]
    assert arrival(part.travel_of(part.vehicles[1]), 0, 1, 0) > 1.5 * arrival(part.travel, 0, 1, 0)


@pytest.mark.parametrize("arcs", ["all", "near"])
def test_a_new_address_widens_the_area_only_if_it_lies_beyond(valley, as_large, arcs):
    points = [at(2, 2), at(3, 4), at(2.5, 3), (50.0, 8.0), at(55, 3)]
    whole = attach_roads(problem_at(*points), valley)
    as_large()
    part = attach_roads(problem_at(*points[:2]), replace(valley, arcs=arcs))
    wider, reasons = add_locations(part, whole.locations[2:4])
    assert wider.roads is part.roads and list(reasons) == ["at3"]
    assert_same_times(add_locations(wider, whole.locations[4:])[0], whole)


def test_similar_days_share_their_area(valley, as_large):
    as_large()
    attach_roads(problem_at(at(1, 1), at(4, 4), at(2, 3)), valley)
    notes = []
    attach_roads(problem_at(at(1, 1), at(3, 4), at(4, 2)), valley, notes.append)
    assert any("using the prepared hierarchy" in note for note in notes)


def test_refusals_come_before_the_roads_are_read(valley, as_large, monkeypatch):
    as_large()
    monkeypatch.setattr("tdvrp.roads.osm.extract.read_extract", lambda *_: pytest.fail("read"))
    with pytest.raises(InputError, match=r"may be swapped. The map covers lat 0.005 to 0.595"):
        attach_roads(problem_at(np.flip(at(2, 2))), valley)
    monkeypatch.setattr(memory, "usable_memory", lambda: 1000)
    with pytest.raises(InputError, match=r"\d+ road segments would take about .* but 0.0 GiB"):
        attach_roads(problem_at(at(2, 2)), valley)
