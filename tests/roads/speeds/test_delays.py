"""The seconds that a traffic model's delays add, by hand."""

import pytest

from tdvrp.errors import InputError
from tests.support.maps import BLOCK, place


@pytest.fixture
def added(town, tmp_path):
    """The seconds by which a model with these delays is slower than free flow."""

    def seconds(origin, goal, delays, **options):
        path = tmp_path / "model.yaml"
        path.write_text(f"other: {{00:00: 1}}\n{delays}")
        ends = place(origin), place(goal)
        extra = town.seconds(*ends, traffic=path, **options) - town.seconds(*ends, **options)
        return round(extra, 2)

    return seconds


def test_turning_off_the_through_road_takes_time_and_following_it_none(town, added):
    town.way(101, 102, 202, highway="primary")
    town.way(102, 2)
    delays = "delays: {turn: 8, junction: 0.5}"
    assert added(101, 202, delays) == added(202, 101, delays) == 0.5
    assert added(101, 2, delays) == added(2, 101, delays) == pytest.approx(0.5 + (4 + 0) / 2, 0.01)


def test_a_right_angle_takes_half_of_the_sharpest_turn(town, added):
    town.way(101, 102, 103)
    town.way(102, 202)
    assert [added(101, goal, "delays: {turn: 8}") for goal in (103, 202)] == [0, 4]
    assert added(202, 103, "delays: {turn: 8, u_turn: 20}") == 24


@pytest.mark.parametrize(
    ("tags", "there", "back"),
    [
        ({"highway": "traffic_signals"}, 2, 2),
        ({"highway": "traffic_signals", "traffic_signals__direction": "backward"}, 0, 2),
        ({"highway": "stop", "direction": "forward"}, 3, 0),
        ({"barrier": "lift_gate"}, 30, 30),
        ({"highway": "crossing"}, 0, 0),
    ],
)
def test_what_stands_at_a_node(town, added, tags, there, back):
    town.way(101, 102, 103)
    town.node_tags[102] = tags
    delays = "delays: {traffic_signals: 2, stop: 3, gate: 30}"
    assert (added(101, 103, delays), added(103, 101, delays)) == (there, back)
    assert added(101, 103, delays, kind="bicycle") == 0


def test_a_ferry_is_boarded_once(town, added):
    town.way(101, 102)
    for ends in [(102, 103), (103, 104)]:
        town.way(*ends, highway=None, route="ferry")
    town.way(104, 105)
    assert added(101, 105, "delays: {ferry: 300}") == 300


def test_a_surface_caps_the_speed(town, added):
    town.way(101, 102, surface="sand", smoothness="bad")
    caps = "surfaces: {surface: {sand: 18}, smoothness: {bad: 30}}"
    assert added(101, 102, caps) == round(BLOCK / 10, 2)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("delays: {trun: 1}", "did you mean 'turn'"),
        ("delays: {turn: -1}", "turn=-1: expected from"),
    ],
)
def test_faulty_delays(town, added, text, message):
    town.way(101, 102)
    with pytest.raises(InputError, match=f"model.yaml: .*{message}"):
        added(101, 102, text)
