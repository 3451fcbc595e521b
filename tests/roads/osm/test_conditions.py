"""Access by time of day, from the tags to the paths."""

from functools import partial
from itertools import groupby

import pytest

from tdvrp.roads.config import load_kind
from tdvrp.roads.osm.conditions import access_by_quarter
from tdvrp.roads.osm.tags import Access, way_access
from tdvrp.roads.source import MapSource
from tests.support.maps import BLOCK, place

HOUR = 3600


@pytest.mark.parametrize(
    ("tags", "name", "expected"),
    [
        ("highway=pedestrian|vehicle:@=delivery @ (Mo-Sa 06:00-11:00)", "van", "NO 6 LOCAL 11 NO"),
        ("highway=pedestrian|bicycle:@=yes @ (06:00-11:00)", "van", "NO"),
        ("hgv:@=no @ (22:00-6:00)", "truck", "NO 6 YES 22 NO"),
        ("hgv:@=no @ (22:00-6:00)", "van", "YES"),
        ("access:@=no @ (7:30-19:00 AND weight>7.5)", "truck", "YES 7.5 NO 19 YES"),
        ("access:@=no @ (7:30-19:00 AND weight>7.5)", "van", "YES"),
        (
            "access:@=no @ Mo-Fr 07:50-08:05, 13:00 - 14:00",
            "van",
            "YES 7.75 NO 8.25 YES 13 NO 14 YES",
        ),
        ("access:@=no @ (We 08:00-14:00)", "van", "YES 8 NO 14 YES"),
        ("access=no|access:@=yes @ (We 08:00-14:00)", "van", "NO"),
        ("access:@=no @ (Sa,Su,PH)", "van", "YES"),
        (
            "access=no|access:@=yes @ (Mo-Fr 16:00-11:00;Sa 00:00-11:00;PH off)",
            "van",
            "YES 11 NO 16 YES",
        ),
        (
            "access:@=no @ (06:00-20:00); delivery @ (09:00-11:00)",
            "van",
            "YES 6 NO 9 LOCAL 11 NO 20 YES",
        ),
        ("motorcar=yes|access:@=no @ (06:00-20:00)", "van", "YES"),
        ("maxweight=7.5|maxweight:@=none @ destination", "truck", "LOCAL"),
        ("oneway:@=-1 @ (15:00-24:00)", "van", "YES 15 NO"),
        ("access:@=no @ (2016 Apr 25 - 2016 Sep 26); no @ wet; no @ ()", "van", "YES"),
    ],
)
def test_access_through_the_day(tags, name, expected):
    pairs = (pair.split("=") for pair in tags.replace(":@", ":conditional").split("|"))
    tags, kind = {"highway": "residential"} | dict(pairs), load_kind(MapSource("unused"), name)
    quarters = access_by_quarter(tags, kind, partial(way_access, kind=kind, direction="forward"))
    runs = groupby(range(96), quarters.__getitem__)
    found = " ".join(f"{next(run) / 4:g} {Access(access).name}" for access, run in runs)
    assert found == f"0 {expected}"


@pytest.mark.parametrize("kind", ["van", "bicycle"])
@pytest.mark.parametrize("on", ["way", "node"])
def test_a_road_that_closes_is_gone_round(town, on, kind):
    ban = {"vehicle__conditional": "no @ (07:00-09:15)"}
    town.way(101, 102, 103, **(ban if on == "way" else {}))
    town.way(101, 201, 203, 103)
    town.node_tags[102] = ban if on == "node" else {}
    early, closed, late = (
        town.seconds(place(101), place(103), kind, hour * HOUR) for hour in (6, 9, 9.25)
    )
    assert (closed, late) == pytest.approx((2 * early, early))


def test_a_pedestrian_zone_takes_deliveries_until_eleven(town):
    town.way(101, 102)
    town.way(102, 104, highway="pedestrian", motor_vehicle__conditional="delivery @ (06:00-11:00)")
    inside, at_its_gate = place(103), place(102, 103, 0.3)
    assert town.seconds(place(101), inside, time=10 * HOUR) == pytest.approx(2 * BLOCK / 10)
    assert town.seconds(place(101), inside, time=12 * HOUR) == pytest.approx(18 * HOUR, abs=15)
    assert town.seconds(place(101), at_its_gate, time=12 * HOUR) == pytest.approx(BLOCK / 10)
