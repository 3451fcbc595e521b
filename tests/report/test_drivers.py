"""The drivers' sheets and GPX files."""

import re
from dataclasses import replace
from xml.etree import ElementTree

from tdvrp.model.status import Change
from tdvrp.report.drivers.entries import Wording
from tdvrp.report.folder import write_results
from tests.support.planned_day import HOUR, day, night_shift, patient_transport, plan_of


def test_a_stop_says_when_where_and_what():
    start, bakery, *_ = Wording(day(), plan_of(day())).entries(plan_of(day()).tours[0])
    assert start.stock == ["flour", "books"]
    assert bakery[:4] == (1, "08:20", "Deliver flour", "Bäckerei")
    assert bakery.size == "25 kg"
    assert bakery.notes == ["arrive 08:10 and wait", "leave 08:25", "window 08:20\N{EN DASH}09:00"]
    assert bakery.navigation.endswith("destination=50.010000%2C7.010000")
    assert [column.name for column in bakery.columns] == ["note", "start"]


def test_a_break_on_the_road_has_no_place_and_a_patient_is_no_stock():
    problem, plan = patient_transport()
    start, _, rest, *_ = Wording(problem, plan).entries(plan.tours[0])
    assert (start.stock, rest.task, rest.time) == ([], "Break on the road", "06:16")
    assert rest.navigation is None


def test_each_driver_hears_of_the_changes_to_the_own_tour():
    problem, plan = night_shift()
    changes = [
        Change("a", "delivery", 1, 2, 23 * HOUR, 25 * HOUR),
        Change("b", "pickup", 1, 1, 23 * HOUR, 23.5 * HOUR),
        Change("c", "delivery", None, 2, None, 23 * HOUR),
        Change("d", "delivery", 1, None, 23 * HOUR, None),
    ]
    wording = Wording(problem, replace(plan, changes=changes))
    first, second = wording.names
    assert wording.changes(1) == [
        f"Deliver a: goes to {second}",
        "Deliver d: taken out",
        "Collect b: now at 23:30, not 23:00",
    ]
    assert wording.changes(2) == [
        f"Deliver a: from {first}, at 01:00 +1",
        "Deliver c: new, at 23:00",
    ]


def test_gpx_has_the_stops_and_the_roads_whatever_their_text(tmp_path):
    items = [replace(day().items[0], extra={"note": "<a> & \x0b"}), *day().items[1:]]
    write_results(day(items=items), plan_of(day(items=items)), tmp_path)
    root = ElementTree.parse(tmp_path / "drivers" / "tour-1.gpx").getroot()
    assert root.tag == "{http://www.topografix.com/GPX/1/1}gpx"
    bakery = root.findall("{*}wpt")[1]
    assert (bakery.attrib, bakery.findtext("{*}name")) == (
        {"lat": "50.01", "lon": "7.01"},
        "1 08:20 Deliver flour",
    )
    assert "note: <a> &" in bakery.findtext("{*}desc")
    assert [len(root.findall(f".//{{*}}{tag}")) for tag in ("rtept", "trkpt")] == [4, 5]


def test_stops_that_are_past_are_folded_away(tmp_path):
    write_results(day(), replace(plan_of(day()), now=8.5 * HOUR), tmp_path)
    past, ahead = (tmp_path / "drivers" / "tour-1.html").read_text("utf-8").split("</details>")
    assert ("Deliver flour" in past, "Navigate" in past) == (True, False)
    assert ("Deliver flour" in ahead, "Deliver books" in ahead) == (False, True)


def test_the_sheet_of_a_tour_that_is_gone_is_removed(tmp_path):
    write_results(*night_shift(), tmp_path)
    write_results(day(), plan_of(day()), tmp_path)
    names = {path.name for path in (tmp_path / "drivers").iterdir()}
    assert names == {"index.html", "tour-1.html", "tour-1.gpx"}


def test_a_sheet_fits_a_phone_and_prints_whole_without_costs(browser, tmp_path):
    problem, plan = night_shift()
    write_results(replace(problem, name="<img src=x>"), plan, tmp_path)
    browser.open(tmp_path / "drivers" / "index.html", phone=True)
    browser.element("a[href='tour-2.html']").click()
    assert browser.value("[document.documentElement.scrollWidth, document.images.length]") == [
        390,
        0,
    ]
    assert browser.element("li:nth-child(2) .column a").get_attribute("href") == "tel:+4962210030"
    paper = browser.printed()
    assert all(text in paper for text in ("<img src=x>", "Driver B", "05:25 +1"))
    assert all(f"Town {k} " in paper and f"porter{k}" in paper for k in range(30, 60))
    assert not re.search("777|[Cc]ost", (tmp_path / "drivers" / "tour-2.html").read_text("utf-8"))
