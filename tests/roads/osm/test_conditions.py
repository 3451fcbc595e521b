"""Access by time of day, from the tags to the paths."""

from dataclasses import replace
from datetime import UTC, datetime
from functools import partial
from itertools import groupby

import pytest

from tdvrp.model.local_time import LocalTime, zone_called
from tdvrp.model.travel.arcs import arrival
from tdvrp.roads.calendar import Calendar
from tdvrp.roads.config import load_kind
from tdvrp.roads.osm.conditions import Conditions
from tdvrp.roads.osm.tags import Access, way_access
from tdvrp.roads.prepare import attach_roads
from tdvrp.roads.source import MapSource
from tests.support.maps import BLOCK, place, problem_at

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
        ("access:@=no @ (Mo-Fr 08:00-09:30; PH off; SH off)", "van", "YES 8 NO 9.5 YES"),
        ("access=no|access:@=yes @ (Mo-Fr 08:00-09:30; SH off)", "van", "NO"),
        ("access:@=no @ (SH 08:00-09:00)", "van", "YES 8 NO 9 YES"),
        ("access:@=no @ (08:00-09:00 AND wet)", "van", "YES 8 NO 9 YES"),
        ("access=no|access:@=yes @ (08:00-09:00 AND dry)", "van", "NO"),
        ("access:@=no @ (Mo-Fr 7.30-9 h on school days)", "van", "YES 7.5 NO 9 YES"),
        ("access:@=no @ (Mo-Fr 06:00-11:00,Sa 06:00-12:00)", "van", "YES 6 NO 11 YES"),
        ("access:@=no @ (Nov-Apr)", "van", "NO"),
        ("maxweight=7.5|hgv:@=destination @ (weight>7.5)", "truck", "LOCAL"),
        ("maxweight=12|hgv:@=destination @ (weight>7.5)", "truck", "NO"),
        ("maxweight=7.5|maxweight:hgv:@=none @ (destination; delivery)", "truck", "LOCAL"),
        ("maxheight:physical=3|maxheight:@=none @ delivery", "truck", "NO"),
    ],
)
def test_access_on_any_working_day(tags, name, expected):
    assert through_the_day(tags, name, Calendar()) == expected


def through_the_day(tags, name, calendar):
    pairs = (pair.split("=") for pair in tags.replace(":@", ":conditional").split("|"))
    tags, kind = {"highway": "residential"} | dict(pairs), load_kind(MapSource("unused"), name)
    judge = partial(way_access, kind=kind, direction="forward")
    quarters = Conditions(kind, calendar, (49.4, 8.7)).access_by_quarter(tags, judge)
    runs = groupby(range(96), lambda k: judge(tags) if quarters is None else quarters[k])
    found = " ".join(f"{next(run) / 4:g} {Access(access).name}" for access, run in runs)
    return found.removeprefix("0 ")


@pytest.mark.parametrize(
    ("condition", "date", "hours", "expected"),
    [
        ("Sa 06:00-15:00", "2031-06-14", (8, 12), "YES 6 NO 15 YES"),
        ("Sa 06:00-15:00", "2031-06-13", (8, 12), "YES"),
        ("Sa 02:00-15:00", "2031-06-13", (20, 28), "YES 2 NO 4 YES"),  # Friday's night shift
        ("Fr 22:00-06:00", "2031-06-14", (0, 24), "NO 6 YES"),
        ("Sa 06:00-15:00", "2031-06-12", (8, 60), "YES 6 NO 12 YES"),
        ("2031 Mar 01-2031 Nov 30", "2031-06-10", (8, 12), "NO"),
        ("2031-03-01 - 2031-06-09", "2031-06-10", (8, 12), "YES"),
        ("2031-03-01 - 2031-06-10", "2031-06-10", (8, 12), "NO"),
        ("Su,PH", "2031-10-03", (8, 12), "NO"),  # a Friday, and Germany's national day
        ("Mo-Fr 08:00-09:00; PH off", "2031-10-03", (8, 12), "YES"),
        ("winter", "2031-07-01", (8, 12), "YES"),
        ("winter", "2031-12-01", (8, 12), "NO"),
        ("sunset-sunrise", "2031-06-02", (0, 24), "NO 5.5 YES 21.25 NO"),
        ("06:00-07:00", "2031-03-30", (0, 12), "YES 5 NO 6 YES"),  # the clocks gain an hour
    ],
)
def test_closures_hold_by_the_plans_date(condition, date, hours, expected):
    local = LocalTime(datetime.fromisoformat(date), zone_called("Europe/Berlin"))
    calendar = Calendar(local, (hours[0] * HOUR, hours[1] * HOUR))
    assert through_the_day(f"access:@=no @ ({condition})", "van", calendar) == expected


def test_a_plan_in_utc_meets_closures_by_the_local_clock():
    calendar = Calendar(LocalTime(datetime(2031, 6, 10, tzinfo=UTC), UTC))
    assert through_the_day("access:@=no @ (08:00-09:00)", "van", calendar) == "YES 6 NO 7 YES"


def test_days_share_prepared_roads_only_where_the_same_roads_close(town):
    town.way(101, 102, 103, access__conditional="no @ (Sa)")
    town.way(101, 201, 203, 103)
    source = town.source()
    for day, blocks, is_new in [(12, 2, True), (14, 4, True), (13, 2, False), (21, 4, False)]:
        problem, notes = problem_at(place(101), place(103)), []
        problem = attach_roads(replace(problem, date=datetime(2031, 6, day)), source, notes.append)
        assert arrival(problem.travel, 0, 1, 0) == pytest.approx(blocks * BLOCK / 10, rel=1e-4)
        assert any("contracting" in note for note in notes) == is_new


def test_a_turn_is_banned_only_on_its_days(town):
    ways = town.grid(2)
    ban = {"restriction__conditional": "no_left_turn @ (Sa)"}
    town.restrict(None, ways[101, 102], 102, ways[102, 202], **ban)
    problem = problem_at(place(101, 102), place(102, 202))
    days = [replace(problem, date=datetime(2031, 6, day)) for day in (13, 14)]
    friday, saturday = (arrival(attach_roads(day, town.source()).travel, 0, 1, 0) for day in days)
    assert saturday == pytest.approx(3 * friday, rel=1e-4)


@pytest.mark.parametrize(("day", "hours", "jam"), [(29, 12, [7]), (30, 12, [6]), (29, 40, [6, 7])])
def test_the_rush_hour_follows_the_clocks_when_they_change(town, tmp_path, day, hours, jam):
    town.way(101, 102)
    (tmp_path / "jam.yaml").write_text("other: {07:00: 0.5, 08:00: 1}")
    problem = replace(
        problem_at(place(101), place(102)), date=datetime(2031, 3, day), timezone="Europe/Berlin"
    )
    problem = replace(problem, vehicles=[replace(problem.vehicles[0], shift=(0, hours * HOUR))])
    travel = attach_roads(problem, town.source(traffic=tmp_path / "jam.yaml")).travel
    seconds = [arrival(travel, 0, 1, (h + 0.5) * HOUR) - (h + 0.5) * HOUR for h in range(12)]
    assert [hour for hour in range(12) if seconds[hour] > 1.5 * BLOCK / 10] == jam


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
