"""Where a vehicle turns round to get past a banned left turn, from 101 by 102 to 202."""

import pytest

from tests.support.maps import place

FROM, TO = place(101, 102), place(102, 202)


@pytest.fixture
def street(town):
    """The street goes on east, split at 103 and 104. The way round by 109 takes 16 blocks."""
    before, left = town.way(101, 102), town.way(102, 202)
    for nodes in [(102, 103), (103, 104), (104, 109, 209, 202)]:
        town.way(*nodes)
    town.restrict("no_left_turn", before, 102, left)
    return town


def blocks(town):
    halved = town.blocks(FROM, TO, "bicycle") / 2
    return [*(town.blocks(FROM, TO, kind) for kind in ("truck", "van", "car")), halved]


def test_nobody_turns_round_where_a_way_is_split(street):
    assert blocks(street) == [16, 16, 16, 16]


def test_only_small_vehicles_turn_round_at_a_junction(street):
    street.way(104, 4, 9, 109, oneway="yes")
    assert blocks(street) == [16, 16, 5, 5]


def test_all_turn_round_at_a_turning_circle(street):
    street.node_tags[109] = {"highway": "turning_circle"}
    assert blocks(street) == [15, 15, 15, 15]


def test_all_turn_round_at_a_dead_end(street):
    street.way(104, 4)
    assert blocks(street) == [7, 7, 5, 5]
