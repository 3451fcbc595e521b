import pytest

from tdvrp.errors import InputError
from tdvrp.roads.config import load_kind, load_traffic
from tdvrp.roads.osm.tags import Access, free_kmh, node_access, turn_rule, way_access
from tdvrp.roads.source import MapSource

NO, LOCAL, YES = Access


def kind(name):
    return load_kind(MapSource("unused"), name)


def tags_of(text):
    return {"highway": "residential"} | dict(pair.split("=") for pair in text.split("|"))


@pytest.mark.parametrize(
    ("tags", "name", "forward", "backward"),
    [
        ("oneway=yes", "van", YES, NO),
        ("oneway=-1", "van", NO, YES),
        ("oneway=reversible", "van", NO, NO),
        ("oneway=alternating", "van", YES, YES),
        ("junction=roundabout", "van", YES, NO),
        ("junction=roundabout|oneway=no", "van", YES, YES),
        ("highway=motorway", "car", YES, NO),
        ("highway=motorway", "bicycle", NO, NO),
        ("highway=primary|motorroad=yes", "bicycle", NO, NO),
        ("oneway=yes|oneway:bicycle=no", "bicycle", YES, YES),
        ("oneway=yes|oneway:bicycle=no", "van", YES, NO),
        ("oneway=yes|cycleway=opposite_lane", "bicycle", YES, YES),
        ("access=private", "van", NO, NO),
        ("access=no|motorcar=yes", "car", YES, YES),
        ("motor_vehicle=no", "bicycle", YES, YES),
        ("motor_vehicle=agricultural;delivery", "van", LOCAL, LOCAL),
        ("motor_vehicle:backward=no", "van", YES, NO),
        ("hgv=no", "truck", NO, NO),
        ("hgv=no", "van", YES, YES),
        ("goods=no", "van", NO, NO),
        ("highway=pedestrian|access=yes", "van", NO, NO),
        ("highway=pedestrian|motor_vehicle=delivery", "van", LOCAL, LOCAL),
        ("highway=footway|bicycle=yes", "bicycle", YES, YES),
        ("highway=service|area=yes", "van", NO, NO),
        ("bicycle=optional_sidepath", "bicycle", YES, YES),
        ("bicycle=use_sidepath", "bicycle", NO, NO),
        ("smoothness=impassable", "bicycle", NO, NO),
        ("smoothness=horrible", "van", YES, YES),
        ("impassable=yes", "car", NO, NO),
        ("status=impassable", "car", NO, NO),
        ("width=2.2", "van", YES, YES),
        ("width=2.2", "truck", NO, NO),
        ("est_width=6'", "van", NO, NO),
        ("width=narrow", "truck", YES, YES),
        ("maxweight=3.5", "van", YES, YES),
        ("maxweight=3.5", "truck", NO, NO),
        ("maxweight=3000 kg", "van", NO, NO),
        ("maxweight=19 st", "truck", NO, NO),
        ("maxweight:forward=7.5", "truck", NO, YES),
        ("maxheight=12'5\"", "truck", NO, NO),
        ("maxheight=12'6\"", "truck", YES, YES),
        ("maxweight=7.5|maxweight:destination=none", "truck", LOCAL, LOCAL),
        ("maxweight=7.5|maxweight:hgv=20", "truck", YES, YES),
        ("maxweight=7.5|hgv=destination", "truck", NO, NO),
        ("maxaxleload=8", "truck", NO, NO),
        ("maxaxleload=8", "van", YES, YES),
        ("highway=ferry|foot=yes|bicycle=yes", "van", NO, NO),
        ("highway=ferry|foot=yes|bicycle=yes", "bicycle", YES, YES),
        ("highway=ferry|ferry=footway|access=yes", "car", NO, NO),
        ("highway=ferry|foot=yes|motorcar=yes", "van", YES, YES),
        ("highway=ferry|foot=yes|ferry=secondary", "van", YES, YES),
        ("maxheight=default", "truck", YES, YES),
        ("maxheight:physical=2,2 m", "van", NO, NO),
    ],
)
def test_access_by_direction(tags, name, forward, backward):
    found = [way_access(tags_of(tags), kind(name), way) for way in ("forward", "backward")]
    assert found == [forward, backward]


@pytest.mark.parametrize(
    ("tags", "name", "kmh"),
    [
        ("maxspeed=50", "van", 50),
        ("maxspeed=30 mph", "van", 48.28),
        ("maxspeed=10 knots", "van", 18.52),
        ("maxspeed=50;40", "van", 40),
        ("maxspeed=DE:zone:20", "van", 20),
        ("maxspeed=RO:urban", "van", 50),
        ("maxspeed=walk", "van", 7),
        ("maxspeed=none|highway=motorway", "van", 110),
        ("maxspeed=0", "van", 30),
        ("maxspeed=100", "truck", 80),
        ("maxspeed=70|maxspeed:hgv=60", "truck", 60),
        ("maxspeed=70|maxspeed:forward=40", "car", 40),
    ],
)
def test_speed_limits(tags, name, kmh):
    assert free_kmh(tags_of(tags), kind(name), "forward") == pytest.approx(kmh, abs=0.01)


@pytest.mark.parametrize(
    ("tags", "stopped"),
    [
        ("barrier=bollard", {"van", "truck"}),
        ("barrier=bollard|motor_vehicle=yes", set()),
        ("barrier=gate", set()),
        ("barrier=kerb|kerb=raised", {"van", "truck"}),
        ("barrier=kerb|kerb=lowered", set()),
        ("barrier=kerb|kerb=raised|highway=crossing", set()),
        ("barrier=arch", set()),
        ("motor_vehicle=no", {"van", "truck"}),
        ("highway=crossing|bicycle=no", set()),
        ("highway=traffic_signals", set()),
        ("barrier=gate|access=private|bicycle=yes", {"van", "truck"}),
        ("barrier=gate|locked=yes", {"van", "truck", "bicycle"}),
        ("barrier=height_restrictor|maxheight=3", {"truck"}),
    ],
)
def test_barriers(tags, stopped):
    assert {
        n for n in ("van", "truck", "bicycle") if not node_access(tags_of(tags), kind(n))
    } == stopped


@pytest.mark.parametrize(
    ("tags", "bound"),
    [
        ("restriction=no_left_turn|except=psv; bicycle", {"van", "truck"}),
        ("restriction=no_left_turn|except=hgv", {"van", "bicycle"}),
        ("restriction:hgv=no_left_turn", {"truck"}),
        ("type=restriction:hgv|restriction=no_left_turn", {"truck"}),
        ("restriction:conditional=no_left_turn @ (07:00-09:00)", {"van", "truck", "bicycle"}),
        ("restriction=no_right_turn_on_red", set()),
    ],
)
def test_whom_a_restriction_binds(tags, bound):
    tags = {"type": "restriction"} | tags_of(tags)
    assert {n for n in ("van", "truck", "bicycle") if turn_rule(tags, kind(n))} == bound


def test_a_kind_of_ones_own(tmp_path):
    (tmp_path / "tall.yaml").write_text("like: truck\nheight: 4.2\nopen_barriers: [no]")
    tall = load_kind(MapSource("unused", kinds=[("tall", tmp_path / "tall.yaml")]), "tall")
    assert (tall.height, tall.tonnes, tall.open_barriers) == (4.2, 18, ("no",))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("like: van\nhieght: 3", "did you mean 'height'"),
        ("like: van\ntonnes: -1", "tonnes=.-1.: expected a number above 0"),
        ("like: van\nkmh: 50", "kmh=.50.: expected keys"),
        ("like: ship", "like: expected another of"),
        ("height: 3", "add access"),
        ("[", "not valid YAML"),
    ],
)
def test_faults_in_a_kind(tmp_path, text, message):
    (tmp_path / "own.yaml").write_text(text)
    with pytest.raises(InputError, match=message):
        load_kind(MapSource("unused", kinds=[("own", tmp_path / "own.yaml")]), "own")


def test_unknown_names_and_faulty_traffic(tmp_path):
    with pytest.raises(InputError, match="bicycle, car, truck, van"):
        kind("lorry")
    with pytest.raises(InputError, match="none, typical"):
        load_traffic(MapSource("unused", traffic="heavy"))
    for text, message in [("primary: {07:00: 1}", "add 'other'"), ("other: {7: 1}", "a time")]:
        (tmp_path / "own.yaml").write_text(text)
        with pytest.raises(InputError, match=message):
            load_traffic(MapSource("unused", traffic=tmp_path / "own.yaml"))
