"""From a problem on a map to a plan with paths, and what is kept between runs."""

from dataclasses import replace
from pathlib import Path

import pytest

from tdvrp.checker.evaluation import check, evaluate
from tdvrp.errors import InputError, InputWarning
from tdvrp.model.plan import Route
from tdvrp.model.problem import Location, Step
from tdvrp.roads.driven.paths import add_paths, streets
from tdvrp.roads.hierarchy.contraction import Hierarchy
from tdvrp.roads.keeping.archive import read_archive, unflatten, write_archive
from tdvrp.roads.keeping.folder import FORMAT, FORMAT_VERSION
from tdvrp.roads.network.arrays import RoadNetwork
from tdvrp.roads.prepare import attach_roads
from tests.support.maps import BLOCK, place, problem_at

SAMPLE = Path(__file__).parents[1] / "samples" / "prepared-roads-1.npz"


@pytest.fixture
def ring(town):
    town.way(101, 102, 202, 201, 101, oneway="yes")
    return town


def notes_of(problem, source):
    notes = []
    attach_roads(problem, source, notes.append)
    return "\n".join(notes)


def test_a_plan_gets_its_paths_parking_places_and_streets(ring):
    problem = attach_roads(problem_at(place(101, 102), place(202, 301)), ring.source())
    plan = add_paths(problem, evaluate(problem, [Route(0, [Step("delivery", 0)])]))
    _, delivery, end = plan.tours[0].stops
    there = [place(101, 102), place(102), place(202), place(202, 201)]
    assert list(delivery.path) == [pytest.approx(point) for point in there]
    assert (delivery.parked_at, len(end.path)) == (pytest.approx(there[-1]), 4)
    assert delivery.extra["meters_from_road"] == "56"
    assert plan.tours[0].km == pytest.approx(4 * BLOCK / 1000, rel=1e-4)
    assert not check(problem, plan).violations
    assert [len(line) for line in streets(problem, plan)] == [5]


def test_each_leg_takes_the_path_of_its_own_departure_time(town, tmp_path):
    town.way(101, 102, 103, highway="primary")
    town.way(101, 201, 203, 103)
    (tmp_path / "jam.yaml").write_text("primary: {00:00: 1, 07:00: 0.1}\nother: {00:00: 1}")
    source = town.source(traffic=tmp_path / "jam.yaml")
    problem = attach_roads(problem_at(place(101), place(103)), source)
    for hour, via, blocks in [(3, 102, 2), (8, 201, 4)]:
        plan = evaluate(problem, [Route(0, [Step("delivery", 0)], start=3600.0 * hour)])
        delivery = add_paths(problem, plan).tours[0].stops[1]
        assert delivery.path[1] == pytest.approx(place(via))
        assert delivery.km == pytest.approx(blocks * BLOCK / 1000, rel=1e-4)


def test_each_kind_has_its_own_travel(ring):
    problem = problem_at(place(101), place(102), kinds=("van", "bicycle"))
    problem = attach_roads(problem, ring.source())
    van, bicycle = (evaluate(problem, [Route(k, [Step("delivery", 0)])]).cost for k in (0, 1))
    assert bicycle == pytest.approx(2 * van, rel=1e-4)


def test_points_far_from_roads(ring):
    problem = attach_roads(problem_at(place(101), place(102), place(1202)), ring.source())
    reasons = {left.item: left.reason for left in evaluate(problem, []).unserved}
    assert list(problem.unreachable) == ["item2"]
    assert "'at2' is 1,112 m from the nearest usable road" in reasons["item2"]
    with pytest.warns(InputWarning, match="may be swapped"):
        attach_roads(problem_at(place(101), place(102)[::-1]), ring.source())
    with pytest.raises(InputError, match=r"no location is within 500 m .* may be swapped"):
        attach_roads(problem_at(place(101)[::-1], place(102)[::-1]), ring.source())
    with pytest.raises(InputError, match="vehicle 'van' cannot drive: 'at0' is 1,112 m"):
        attach_roads(problem_at(place(1202), place(102)), ring.source())


def test_far_snaps_and_clipped_ways_get_a_warning_on_every_run(ring):
    with pytest.warns(InputWarning, match="location 'at1': up to 222 m from the nearest road"):
        attach_roads(problem_at(place(101), place(402)), ring.source())
    ring.way(102, 103, 104)
    ring.clipped.add(104)
    for _ in range(2):
        with pytest.warns(InputWarning, match="lacks nodes of 1 of its roads, such as way 2"):
            attach_roads(problem_at(place(101), place(102)), ring.source())


def test_a_leg_from_an_unknown_place_has_no_path_and_a_break_hides_none(ring):
    problem = attach_roads(problem_at(place(101), place(202)), ring.source())
    plan = evaluate(problem, [Route(0, [Step("delivery", 0)])])
    start, delivery, end = plan.tours[0].stops
    rest = replace(delivery, action="break", location=None, during="driving")
    tour = replace(plan.tours[0], stops=[replace(start, location="gone"), delivery, rest, end])
    stops = add_paths(problem, replace(plan, tours=[tour])).tours[0].stops
    assert [len(stop.path) for stop in stops] == [0, 0, 0, 3]


def test_more_addresses_reuse_the_hierarchy_and_the_same_ones_the_matrix(ring):
    problem, source = problem_at(place(101), place(102)), ring.source()
    assert "contracting" in notes_of(problem, source)
    assert "using the prepared matrix" in notes_of(problem, source)
    notes = notes_of(problem_at(place(101), place(102), place(202)), source)
    assert "using the prepared hierarchy" in notes
    assert "between 3 addresses" in notes


def test_only_the_last_matrices_are_kept(ring, own_cache):
    for share in range(7):
        attach_roads(problem_at(place(101), place(102, 202, share / 10)), ring.source())
    assert len(list(own_cache.rglob("matrix-*"))) == 4


def test_a_changed_map_is_prepared_again(ring):
    problem = problem_at(place(101), place(102))
    before = attach_roads(problem, ring.source()).travel.points
    ring.ways[0][1]["maxspeed"] = "18"
    assert "the prepared hierarchy is stale" in notes_of(problem, ring.source())
    assert attach_roads(problem, ring.source()).travel.points.max() > before.max()


@pytest.mark.parametrize("fault", ["cut", "flipped", "newer"])
def test_an_unusable_prepared_file_is_replaced(ring, own_cache, fault):
    problem = problem_at(place(101), place(102))
    before = attach_roads(problem, ring.source()).travel.points
    path = next(own_cache.rglob("matrix-*"))
    data = path.read_bytes()
    if fault == "newer":
        write_archive(path, FORMAT, FORMAT_VERSION + 1, {})
    else:
        middle = data.index(before.tobytes())
        path.write_bytes(data[:middle] + (b"" if fault == "cut" else b"!" + data[middle + 1 :]))
    with pytest.warns(InputWarning, match="newer" if fault == "newer" else "half-written"):
        assert (attach_roads(problem, ring.source()).travel.points == before).all()
    assert "using the prepared matrix" in notes_of(problem, ring.source())


def test_the_first_versions_sample_opens():
    hierarchy = unflatten(Hierarchy, read_archive(SAMPLE, FORMAT, FORMAT_VERSION))
    assert sorted(hierarchy.rank) == [0, 1]
    assert hierarchy.store.low[hierarchy.functions[0], 0] == pytest.approx([BLOCK / 10] * 2, 1e-5)


def test_the_second_versions_sample_opens():
    path = SAMPLE.with_name("prepared-roads-2.npz")
    network = unflatten(RoadNetwork, read_archive(path, FORMAT, FORMAT_VERSION))
    assert network.traffic.seconds.max() == pytest.approx(BLOCK / 10, 1e-5)


def test_what_was_prepared_under_other_rules_is_never_used(ring, monkeypatch):
    problem, source = problem_at(place(101), place(102)), ring.source()
    attach_roads(problem, source)
    monkeypatch.setattr("tdvrp.roads.prepared.rules_digest", lambda: "a later release")
    assert "using" not in notes_of(problem, source)


@pytest.mark.filterwarnings("ignore:.*from the nearest road")
def test_the_walk_to_a_door_is_measured_for_each_kind_and_for_no_depot(town):
    town.way(101, 103)
    town.way(103, 403, maxweight="3.5")
    problem = problem_at(place(201), place(403), kinds=("van", "truck"))
    depot, door = attach_roads(problem, town.source()).locations
    assert (depot.walk_meters, door.walk_meters) == ({}, {"truck": round(3 * BLOCK)})
    stated = [problem.locations[0], replace(problem.locations[1], walk_meters={"truck": 20})]
    door = attach_roads(replace(problem, locations=stated), town.source()).locations[1]
    assert door.walk_meters["truck"] == 20
    truck = replace(problem.vehicles[1], max_walk_meters=300)
    reason = attach_roads(replace(problem, vehicles=[truck]), town.source()).unreachable["item1"]
    assert reason == "'at1' is 334 m from where a truck can park (max_walk_meters is 300)"


def test_an_address_at_the_kerb_has_no_walk_unless_a_driver_walks_less(town):
    town.way(101, 103)
    problem = problem_at(place(101), place(102, 202, 0.3))
    assert attach_roads(problem, town.source()).locations[1].walk_meters == {}
    strict = replace(problem, vehicles=[replace(problem.vehicles[0], max_walk_meters=20)])
    assert "is 33 m from where" in attach_roads(strict, town.source()).unreachable["item1"]


def test_a_problem_that_cannot_be_on_a_map(ring):
    problem = problem_at(place(101), place(102))
    with pytest.raises(InputError, match="needs a valid lat and lon"):
        attach_roads(replace(problem, locations=[Location("a"), Location("b")]), ring.source())
    with pytest.raises(InputError, match="No such file"):
        attach_roads(problem, replace(ring.source(), map=Path("missing.osm")))
