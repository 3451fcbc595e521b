"""The drivers' sheets and GPX files."""

import re
from dataclasses import replace
from datetime import datetime
from xml.etree import ElementTree

import pytest

from tdvrp.checker.evaluation import evaluate
from tdvrp.errors import InputWarning
from tdvrp.model.plan import Route
from tdvrp.model.problem import Break, Location, Step
from tdvrp.report.columns import meaning_of
from tdvrp.report.drivers.entries import SheetEntries
from tdvrp.report.drivers.links import calls
from tdvrp.report.folder import write_results
from tests.support.planned_day import (
    HOUR,
    breakdown,
    day,
    news_of,
    night_shift,
    patient_transport,
    plan_of,
    with_stop,
)


def entries(problem, plan=None, tour=1):
    return SheetEntries(news_of(problem, plan or plan_of(problem))).of(tour)


def with_columns(extra, **changes):
    return day(items=[replace(day().items[0], extra=extra), *day().items[1:]], **changes)


def for_drivers(problem, plan, folder):
    write_results(problem, plan, folder)
    return "".join(path.read_text("utf-8") for path in (folder / "drivers").iterdir())


def test_a_stop_says_when_where_and_what():
    start, bakery, *_ = entries(day())
    assert (start.size, start.stock) == ("29.5 kg", ["books (4.5 kg)", "flour (25 kg)"])
    assert bakery[:6] == (1, "Day 1", "08:20", "Deliver flour", "Bäckerei", "25 kg")
    assert bakery.notes == [
        *("park 71 m from the door", "arrive 08:10 and wait", "leave 08:25"),
        *("window 08:20\N{EN DASH}09:00", "40 min to spare"),
    ]
    assert bakery.navigation.endswith("destination=50.010000%2C7.010000")


@pytest.mark.parametrize(
    ("meaning", "headings"),
    [
        ("name", "Customer, customerName, Last name, Empfänger, Kundenname, Driver"),
        (
            "address",
            "Address, Delivery address 2, Straße, Lieferadresse, Dirección, ship_to_street",
        ),
        ("phone", "Tel., Customer phone, Mobile no, Telefonnummer, Téléphone"),
        ("note", "Notes, Delivery instructions, Bemerkung"),
        (None, "Margin, Customer margin, E-mail address, IP address, Billing address, Hotel"),
        (None, "Internal note, Credit note, Driver pay, Customer value, Automobile, No, 2"),
    ],
)
def test_a_heading_is_known_only_as_a_whole(meaning, headings):
    assert {meaning_of(heading) for heading in headings.split(", ")} == {meaning}


def test_private_columns_reach_no_file_of_a_driver(tmp_path):
    private = {"Margin": "secret 1", "Customer value": "secret 2"}
    problem = with_columns(
        private | {"Customer": "Bakery"},
        vehicles=[replace(day().vehicles[0], extra={"Driver pay": "secret 3"})],
        locations=[replace(at, extra={"Rent": "secret 4"}) for at in day().locations],
    )
    text = for_drivers(problem, plan_of(problem), tmp_path)
    assert "Bakery" in text and "secret" not in text
    assert "secret 1" in (tmp_path / "stops.csv").read_text("utf-8")
    text = for_drivers(replace(problem, driver_columns=["margin"]), plan_of(problem), tmp_path)
    assert re.findall(r"Bakery|secret \d", text) == ["secret 1"] * 2  # the sheet and the GPX file
    with pytest.warns(InputWarning, match="no column 'Custmer'.*Customer"):
        for_drivers(replace(problem, driver_columns=["Custmer"]), plan_of(problem), tmp_path)


def test_without_coordinates_only_a_postal_address_is_navigated_to():
    def link(extra):
        problem = with_columns(extra, locations=[Location(name) for name in "abc"])
        return entries(replace(problem, driver_columns=list(extra)))[1].navigation

    assert link({"E-mail address": "a@example.org", "Address": "b@example.org"}) is None
    columns = {"E-mail address": "a@example.org", "City": "Ulm", "Street": "Weg 1 & 2"}
    assert link(columns).endswith("destination=Weg+1+%26+2%2C+Ulm")


@pytest.mark.parametrize(
    ("text", "links"),
    [
        ("0049 (0)6221 123456", ["tel:+496221123456"]),
        ("+49 (0) 6221 / 12 34-56", ["tel:+496221123456"]),
        ("(+39) 06 1234 5678", ["tel:+390612345678"]),
        ("+1 650 253 0000 ext. 12", ["tel:+16502530000;ext=12"]),
        ("(06221) 123456 (office)", ["tel:06221123456"]),
        ("06221/123456, mobile 0171 1234567", ["tel:06221123456", "tel:01711234567"]),
        ("06221 123456 / 0171 1234567", []),
        ("06221 123456 after 9", []),
        ("49 (0)6221 123456", []),
        ("4.96221E+11", []),
        ("4,96221E+11", []),
        ("+49", []),
        ("none", []),
    ],
)
def test_a_link_dials_the_right_number_or_there_is_none(text, links):
    pieces = list(calls(text))
    assert "".join(piece for piece, _ in pieces) == text
    assert [link for _, link in pieces if link] == links


def test_a_break_on_the_road_leads_on_to_the_next_stop_and_a_patient_is_no_stock():
    start, _, rest, school, _ = entries(*patient_transport())
    assert (start.stock, rest.task, rest.time) == ([], "Break of 20 min on the road", "06:16")
    assert (rest.place, rest.navigation) == ("On the way to school", school.navigation)


@pytest.mark.parametrize("ahead", [False, True])
def test_a_nights_rest_has_its_length_and_a_way_there(ahead, tmp_path):
    rest = Break(17 * HOUR, after_driving=900)
    van = replace(day().vehicles[0], breaks=[rest], shift=(0, 48 * HOUR))
    problem = day(vehicles=[van], date=datetime(2026, 3, 2))
    steps = [Step("delivery", 0), Step("break", 0, ahead), Step("delivery", 1)]
    plan = evaluate(problem, [Route(0, steps, 8 * HOUR)])
    *_, night, school, _ = entries(problem, plan)
    assert (night.task, night.navigation) == ("Rest of 17 h", school.navigation if ahead else None)
    assert "<h2>Tue 03 Mar 2026</h2>" in for_drivers(problem, plan, tmp_path)


def test_a_sheet_has_local_times_across_a_change_of_the_clocks():
    problem = day(date=datetime(2026, 3, 29), timezone="Europe/Berlin")
    plan = evaluate(problem, [Route(0, [Step("delivery", 1)], 2 * HOUR - 300)])
    assert [entry.time for entry in entries(problem, plan)] == ["01:55", "03:05", "03:17"]


def test_cargo_is_taken_over_from_a_named_vehicle_at_a_place():
    meeting = entries(*breakdown(), tour=2)[1]
    assert (meeting.task, meeting.place) == ("Take over books from HD-1", "50.01500, 7.00000")
    assert (meeting.columns, meeting.navigation[-20:]) == ([], "50.015000%2C7.000000")


def test_gpx_has_the_stops_and_the_roads_whatever_their_text(tmp_path):
    problem = with_columns({"note": "<a> & \x0b"})
    write_results(problem, plan_of(problem), tmp_path)
    root = ElementTree.parse(tmp_path / "drivers" / "tour-1.gpx").getroot()
    assert root.tag == "{http://www.topografix.com/GPX/1/1}gpx"
    bakery = root.findall("{*}wpt")[1]
    assert (bakery.attrib, bakery.findtext("{*}name")) == (
        {"lat": "50.01", "lon": "7.01"},
        "1 08:20 Deliver flour",
    )
    assert "note: <a> &" in bakery.findtext("{*}desc")
    assert [len(root.findall(f".//{{*}}{tag}")) for tag in ("rtept", "trkpt")] == [4, 5]


@pytest.mark.parametrize(("now", "outcome"), [(8.5 * HOUR, None), (30_000.0, "early")])
def test_stops_that_are_past_are_folded_away(tmp_path, now, outcome):
    write_results(day(), with_stop(replace(plan_of(day()), now=now), 1, outcome=outcome), tmp_path)
    past, ahead = (tmp_path / "drivers" / "tour-1.html").read_text("utf-8").split("</details>")
    assert ("Deliver flour" in past, "Navigate" in past) == (True, False)
    assert ("Deliver flour" in ahead, "Deliver books" in ahead) == (False, True)
    course = (tmp_path / "drivers" / "tour-1.gpx").read_text("utf-8")
    assert "flour" not in course and "books" in course


def test_the_stop_that_is_under_way_stays_in_sight():
    bakery = entries(day(), replace(plan_of(day()), now=30_060.0))[1]
    assert (bakery.mark, bakery.is_past, bakery.navigation) == ("now", False, None)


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
    width, images = browser.value("[document.documentElement.scrollWidth, document.images.length]")
    assert (width, images) == (390, 0)
    assert browser.element(".column a").get_attribute("href") == "tel:+4962210030"
    pages = browser.pages()
    assert len(pages) > 1 and all("Tour 2: Refrigerated" in page for page in pages)
    paper = " ".join(pages)
    assert all(text in paper for text in ("<img src=x>", "Driver B", "05:25 +1", "Date:"))
    assert all(f"Town {k} " in paper and f"porter{k}" in paper for k in range(30, 60))
    assert not re.search("777|[Cc]ost", (tmp_path / "drivers" / "tour-2.html").read_text("utf-8"))
