"""Which paths the graph allows. Lengths are counted in blocks, by hand."""

from math import inf

import osmium
import pytest

from tdvrp.errors import InputError
from tdvrp.roads.network import graph
from tdvrp.roads.network.build import build_network
from tdvrp.roads.snapping import Snapper
from tdvrp.roads.source import MapSource
from tests.support.maps import BLOCK, place

WEST, NORTH, EAST = place(201, 202, 0.9), place(202, 302, 0.1), place(202, 203, 0.1)
"""Close to the middle of a 3 by 3 grid."""


def test_addresses_on_one_one_way_segment(town):
    town.way(101, 102, 202, 201, 101, junction="roundabout")
    first, second = place(101, 102, 0.2), place(101, 102, 0.7)
    assert (town.blocks(first, second), town.blocks(second, first)) == (0.5, 3.5)


def test_an_address_at_a_junction_prefers_the_two_way_road(town):
    town.way(101, 102, 202, 201, oneway="yes")
    town.way(101, 201)
    assert town.blocks(place(101), place(201)) == town.blocks(place(201), place(101)) == 1


def test_a_banned_turn_binds_one_approach_and_spares_exceptions(town):
    ways = town.grid(3)
    town.restrict("no_left_turn", ways[201, 202], 202, ways[202, 302], **{"except": "motorcar"})
    assert town.blocks(WEST, NORTH) == 0.2
    town.restrict("no_left_turn", ways[201, 202], 202, ways[202, 302])
    assert (town.blocks(WEST, NORTH), town.blocks(WEST, EAST)) == (3.8, 0.2)
    assert town.blocks(WEST, NORTH, "car") == 2.2  # which turns round at the next junction
    assert town.blocks(NORTH, WEST) == town.blocks(EAST, NORTH) == 0.2


def test_an_address_on_a_junction_uses_all_its_roads(town):
    town.way(101, 102, oneway="yes")
    town.way(202, 102, oneway="yes")
    town.way(102, 103, 203, 202, 201, 101, oneway="yes")
    assert town.blocks(place(101), place(102)) == town.blocks(place(202), place(102)) == 1
    assert town.blocks(place(202), place(201)) == 1


def test_an_address_at_a_barrier_stays_on_one_side(town):
    town.way(101, 102, 103)
    town.way(103, 203, 201, 101)
    town.node_tags[102] = {"barrier": "bollard"}
    assert sorted(town.blocks(place(102), place(end)) for end in (101, 103)) == [1, 5]


def test_a_long_road_outweighs_a_lane_that_joins_nothing(town):
    town.way(101, 109)
    town.way(204, 205)
    town.way(205, 206)
    assert town.blocks(place(101), place(205)) == 4


def test_a_mandatory_turn_bans_all_others(town):
    ways = town.grid(3)
    town.restrict("only_straight_on", ways[201, 202], 202, ways[202, 203])
    town.restrict("no_u_turn", ways[202, 203], 203, ways[202, 203])
    assert (town.blocks(WEST, NORTH), town.blocks(WEST, EAST)) == (3.8, 0.2)


def test_a_mandatory_turn_into_a_closed_road_opens_no_other(town):
    ways = town.grid(3)
    town.ways[ways[202, 203] - 1][1]["hgv"] = "no"
    town.restrict("only_straight_on", ways[201, 202], 202, ways[202, 203])
    assert town.blocks(WEST, NORTH, "truck") == 3.8


def test_a_restriction_whose_members_do_not_meet_is_left_out(town):
    ways = town.grid(3)
    town.restrict("only_right_turn", ways[201, 202], 202, ways[101, 102])
    assert town.blocks(WEST, NORTH) == 0.2


@pytest.mark.parametrize("rule", ["no_u_turn", "only_straight_on"])
def test_a_restriction_through_ways_binds_only_the_whole_manoeuvre(town, rule):
    """A ladder: two one-way carriageways, and a crossing of two ways that goes on northwards."""
    before, _ = town.way(101, 102, oneway="yes"), town.way(102, 105, 305, 302, oneway="yes")
    back, _ = town.way(302, 301, oneway="yes"), town.way(301, 101, oneway="yes")
    crossing = [town.way(102, 202, oneway="yes"), town.way(202, 302, oneway="yes")]
    onward, _ = town.way(302, 602), town.way(101, 1, 2, 102)
    assert town.blocks(place(101, 102), place(302, 301)) == 3
    town.restrict(rule, before, crossing, back if rule == "no_u_turn" else onward)
    assert town.blocks(place(2, 102), place(302, 301)) == 3
    assert town.blocks(place(101, 102), place(302, 402)) == 3
    assert town.blocks(place(101, 102), place(302, 301)) == 9
    assert town.blocks(place(101, 102), place(102, 103)) == (1 if rule == "no_u_turn" else 15)


def test_a_barrier_can_be_reached_from_both_sides_but_not_passed(town):
    town.way(101, 102, 103)
    town.way(103, 203, 201, 101)
    town.node_tags[102] = {"barrier": "bollard"}
    assert town.blocks(place(101, 102), place(102, 103)) == 5
    assert town.blocks(place(101, 102), place(102, 103), "bicycle") == 2  # at half the speed


def test_a_local_road_serves_addresses_on_and_behind_it_but_no_through_traffic(town):
    town.way(100, 101)
    town.way(101, 102, 103, access="destination")
    town.way(103, 104)
    town.way(101, 301, 303, 103)
    town.way(102, 2)
    assert town.blocks(place(100, 101), place(103, 104)) == 7
    assert town.blocks(place(100, 101), place(102, 103)) == 2
    assert town.blocks(place(2, 102), place(103, 104)) == 2
    assert town.blocks(place(103, 104), place(2, 102)) == 2


def test_a_clipped_way_keeps_its_intact_parts(town):
    town.way(101, 102, 103, 104, 105)
    town.way(101, 201, 205, 105)
    town.clipped.add(103)
    assert town.blocks(place(101, 102), place(104, 105)) == 7


def test_an_editors_negative_ids(town):
    town.way(-101, -102, 103)
    assert town.blocks(place(101), place(103)) == 2


def test_snapping_passes_over_scraps_traps_and_motorways(town):
    town.grid(3)
    town.way(104, 204)
    town.way(203, 204 + 100, oneway="yes")
    town.way(103, 305, 303, highway="motorway")
    snapper = Snapper(build_network(town.source(), "van"))
    address = snapper.snap(*place(104, 204), 500)
    assert address.parked_at == pytest.approx(place(103, 203))
    assert address.meters == pytest.approx(BLOCK)
    assert len(address.sides) == 2
    assert snapper.snap(*place(104, 204), 100).sides == ()
    assert snapper.snap(*place(104)[::-1], 500).meters == inf


def test_a_large_island_keeps_its_addresses_out_of_reach(town, monkeypatch):
    monkeypatch.setattr(graph, "ISLAND", 3)
    town.grid(3)
    town.way(105, 106)
    town.way(106, 107)
    assert town.blocks(place(105, 106), place(106, 107)) == 1
    assert town.blocks(place(101), place(106, 107)) == inf


def test_pbf_is_read_like_xml_and_refused_when_cut_short(town, tmp_path):
    town.grid(3)
    path = tmp_path / "town.osm.pbf"
    with osmium.SimpleWriter(path) as writer:
        for entity in osmium.FileProcessor(town.source().map):
            writer.add(entity)
    assert len(build_network(MapSource(path), "van").graph.links) == 24
    path.write_bytes(path.read_bytes()[:-20])
    with pytest.raises(InputError, match=r"town\.osm\.pbf: the map is damaged"):
        build_network(MapSource(path), "van")


@pytest.mark.parametrize("content", ["", "<html>Not found</html>", '<osm version="0.6"><node'])
def test_a_damaged_map(tmp_path, content):
    (tmp_path / "bad.osm").write_text(content)
    with pytest.raises(InputError, match="damaged"):
        build_network(MapSource(tmp_path / "bad.osm"), "van")


def test_a_map_without_roads(town):
    town.way(101, 102, highway="footway")
    with pytest.raises(InputError, match="no roads that a van may use"):
        build_network(town.source(), "van")
    town.way(102, 103, oneway="yes")
    with pytest.raises(InputError, match="no roads on which a van can stop and come back"):
        build_network(town.source(), "van")
