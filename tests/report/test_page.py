"""The report in a real browser."""

import math
import re
from dataclasses import replace
from datetime import datetime
from itertools import combinations

import numpy as np
import pytest

from tdvrp.checker.evaluation import evaluate
from tdvrp.model.events import Change
from tdvrp.model.plan import Route
from tdvrp.model.problem import Break, Item, Location, Problem, Step, Vehicle
from tdvrp.model.travel.matrices import Travel
from tdvrp.report.geometry import Ground
from tdvrp.report.page import write_report
from tdvrp.search.statistics import Progress, Statistics
from tests.support.planned_day import (
    HOUR,
    ROAD,
    breakdown,
    day,
    news_of,
    night_shift,
    patient_transport,
    plan_of,
)

SECOND_VAN = "Tour 2: Refrigerated van of the northern depot 2"


@pytest.fixture
def show(browser, tmp_path):
    def open_report(problem, plan, address="", phone=False, window=None, **more):
        write_report(news_of(problem, plan), tmp_path / "report.html", **more)
        browser.open(tmp_path / "report.html", address, phone, window)
        return browser

    return open_report


def on_map(page, stop):
    """Where in the window a stop, such as `plan.tours[0].stops[1]`, is drawn."""
    frame = page.value('find("#routes").getBoundingClientRect().toJSON()')
    x, y = page.value(f"onScreen({stop}.point)")
    return frame["x"] + x, frame["y"] + y


def is_painted(page, canvas):
    pixels = f'find("{canvas}").getContext("2d").getImageData(0, 0, 700, 500).data'
    return page.value(f"{pixels}.some(Boolean)")


def test_a_day_is_shown_and_users_text_stays_text(show):
    markup = "</script><img src=x onerror=alert(1)> $title <!--"
    items = [*day().items[:2], replace(day().items[2], id=markup, extra={markup: markup})]
    problem = day(name=markup, items=items, date=datetime(2026, 3, 2))
    statistics = Statistics([Progress("searching", k, cost=200 - k) for k in range(21)], seconds=21)
    page = show(problem, plan_of(problem), "#tour=1", statistics=statistics, ground=Ground([ROAD]))
    assert (page.text("h1"), page.value("document.images.length")) == (markup, 0)
    assert is_painted(page, "#streets")
    page.mouse("mouseMoved", on_map(page, "allStops[1]"))
    expected = {
        "#subtitle": ["Mon, 02 Mar 2026", "08:00 to 09:01"],
        "#totals": ["161.00", "1 h 01", "15 km"],
        "#costs": ["Items left out\n70.00", "Working time\n61.00", "Vehicles\n30.00"],
        "#unserved": [markup, "900"],
        "#stops": ["Bäckerei\t08:10\t10 min\t08:25", "40 min\t0%\t4.5 kg", "ring twice"],
        "#history": ["10% below the search's first plan"],
        "#timeline .legend": ["Driving", "Waiting", "Service", "Rush hour"],
        "#map .legend": ["Start, reload or end", "Left out", "Parking"],
        "#credit": ["OpenStreetMap contributors"],
        "#tip": ["Delivery flour", "waits 10 min", "slack 40 min"],
    }
    for part, words in expected.items():
        assert all(word in page.text(part) for word in words), page.text(part)


def test_an_order_is_found_with_its_vehicle_and_time(show):
    page = show(*night_shift())
    page.element("#search").send_keys("cafe 41 porter41")
    assert page.text("#panel h2") == "Found: 1 stop"
    assert all(word in page.text("#list") for word in ("00:55 +1", SECOND_VAN, "Driver B"))
    page.press("ENTER")
    assert "order-41" in page.text("#list .picked")
    page = show(*night_shift(), "#find=order-60")
    assert all(word in page.text("#list") for word in ("unserved", "+49 6221 0060"))


def test_late_and_tight_stops_are_flagged_and_listed(show):
    page = show(*night_shift())
    assert page.text("#verdicts").split("\n") == ["1 required item unserved", "2 late stops"]
    assert "2 late" in page.text("#list [data-tour='0']")
    assert "2 late" in page.text(".lane[data-tour='0']")
    assert "+49 6221 0060" in page.text("#unserved")
    page.element("#verdicts [data-list]").click()
    assert re.findall(r"order-\d+", page.text("#list")) == ["order-4", "order-3"]
    page.element("#slack [data-list='1']").click()
    assert page.text("#panel h2") == "Under 2 min to spare: 1 stop"
    assert re.findall(r"order-\d+", page.text("#list")) == ["order-5"]
    assert page.value('find("#list").getBoundingClientRect().top') > 0


def test_a_picked_tour_stays_through_clicks_and_a_reload(show):
    page = show(*night_shift())
    ends = [on_map(page, f"plan.tours[1].stops[{k}]") for k in (2, 3)]
    page.click(np.mean(ends, axis=0).tolist())
    assert page.text("#panel h2") == SECOND_VAN
    page.click(on_map(page, "plan.tours[1].stops[8]"))
    page.driver.refresh()
    assert page.driver.current_url.endswith("#order=order-37")
    assert (page.text("#panel h2"), "order-37" in page.text("#list .picked")) == (SECOND_VAN, True)


def test_rows_and_keys_move_the_selection_and_the_map(show):
    page = show(*night_shift())
    whole = page.value("view")
    page.element("#list [data-tour='0']").click()
    page.press("ARROW_RIGHT")
    assert page.text("#panel h2") == SECOND_VAN
    for _ in range(4):
        page.element("#zoom-in").click()
    assert not page.value("isInView(onScreen(plan.tours[1].stops[1].point))")
    page.element("#list [data-stop='1']").click()
    assert page.value("isInView(onScreen(selection.stop.point))")
    page.press("ARROW_DOWN")
    assert "order-31" in page.text("#list .picked")
    before = page.value("view.y")
    page.element("#routes").send_keys("\ue015")  # the down arrow
    assert page.value("[view.y, selection.stop.position]") == [before - 60, 2]
    page.press("ESCAPE")
    assert (page.value("view"), page.driver.find_elements("css selector", ".picked")) == (whole, [])


def test_a_tour_shows_its_direction_and_every_stop(show):
    page = show(*night_shift(), "#tour=1")
    marks = page.value("numbered.map((mark) => mark.at)")
    assert len(marks) == 30
    assert min(math.dist(*pair) for pair in combinations(marks, 2)) >= 18
    (ax, ay), (bx, by) = (on_map(page, f"allStops[{k}]") for k in (0, 1))
    heading = page.value("arrows(selection.tour.line)[0][2]")
    assert heading == pytest.approx(math.atan2(by - ay, bx - ax))


def test_a_picked_tour_is_printed_whole_and_without_costs(show):
    problem, plan = night_shift()
    pages = show(replace(problem, date=datetime(2026, 3, 2)), plan, "#tour=2").pages()
    assert len(pages) > 1 and all(SECOND_VAN in each and "02 Mar 2026" in each for each in pages)
    assert not re.search(r"777\.00|Cost|order-\d\b|secret", paper := " ".join(pages))
    assert paper.count("1 h 00 to spare") == 30
    assert all(word in paper for word in (SECOND_VAN, "Driver B", "Tue 05:25"))
    for k in range(30, 60):
        for cell in (f"order-{k}", f"Café {k}", f"Town {k}", f"6221 {k:04}", f"porter{k}"):
            assert cell in paper
    assert "Cost by kind" in show(*night_shift()).printed()


def test_on_a_phone_stops_fit_and_the_map_follows_fingers(show):
    page = show(*night_shift(), "#tour=2", phone=True)
    card = page.text("#list [data-stop='1']")
    assert all(word in card for word in ("22:10", "Café 30", "Old Town 30")) and "50.0" not in card
    assert page.value('[document.body.scrollWidth, find("#list").scrollWidth <= 370]') == [
        390,
        True,
    ]
    x, y = on_map(page, "plan.tours[1].stops[15]")
    page.touch([(x + 6, y)])
    assert page.value("selection.stop.position") == 15
    x, y = on_map(page, "selection.stop")
    before, top = page.value("[view, scrollY]")
    page.touch([(x, y)], [(x, y - 30)], [(x, y - 60)])
    assert page.value("[view.y, scrollY]") == pytest.approx([before["y"] - 60, top], abs=1)
    page.touch([(x, y), (x + 40, y)], [(x, y), (x + 60, y)], [(x, y), (x + 80, y)])
    assert page.value("view.zoom") == pytest.approx(2 * before["zoom"], rel=0.05)


def test_rides_names_and_breaks_on_the_road(show):
    page = show(*patient_transport(), "#tour=1")
    assert page.text("#panel h2") == "Tour 1: HD-2"
    assert all(text in page.text("#list") for text in ("20 min on the road, unpaid", "ride 30 min"))
    assert "Working time\n31 min\n97% driving" in page.text("#totals")  # the break is unpaid


def test_what_planning_again_has_changed(show):
    problem, plan = night_shift()
    changes = [Change("order-41", "delivery", 1, 2, 23 * HOUR, plan.tours[1].stops[12].start)]
    page = show(problem, replace(plan, now=23 * HOUR, forced=["It ends late."], changes=changes))
    assert all(flag in page.text("#verdicts") for flag in ("1 rule broken by events", "1 change"))
    assert f"depot 1, 23:00\t{SECOND_VAN}, 00:55 +1" in page.text("#changes")
    page.element("#changes [data-stop]").click()
    assert "order-41" in page.text("#list .picked")
    assert page.value('document.querySelectorAll("#list .past").length') == 5


def test_the_news_come_first_and_a_failed_stop_is_marked(show):
    page = show(*breakdown(), window=(1366, 650))
    assert page.is_in_sight("#news li:last-child")
    told = ("HD-1 broken down failed stop", "Wait for HD-2", "HD-2 extra tour", "meet HD-1")
    assert all(text in page.text("#news") for text in told)
    assert all(text in page.text("#map .legend") for text in ("Past", "Failed", "Broken down"))
    page.element("#news li").click()
    for part in ("#list [data-stop='1']", "#stops [data-stop='1']"):
        assert "failed" in page.text(part)


@pytest.mark.parametrize(
    ("query", "item"),
    [
        ("millbank 2", "millbank-2"),
        ("MCDONALDS", "millbank-9"),
        ("mc donald\N{RIGHT SINGLE QUOTATION MARK}s", "millbank-9"),
        ("mueller hauptstrasse", "millbank-2"),
    ],
)
def test_enter_picks_the_best_match_and_the_focus_follows(show, query, item):
    items = [
        Item("millbank-9", delivery=1, extra={"name": "McDonald's 2"}),
        Item("millbank-2", pickup=1, delivery=2, extra={"name": "Müller, Haupt-Straße"}),
    ]
    steps = [Step("delivery", 0), Step("pickup", 1), Step("delivery", 1)]
    page = show(day(items=items), evaluate(day(items=items), [Route(0, steps, 0.0)]))
    page.element("#search").send_keys(query)
    page.press("ENTER")
    assert f"Delivery {item}" in page.text("#list .picked:focus")
    page.press("ARROW_UP")
    assert f"Delivery {item}" not in page.text("#list .picked:focus")


def test_the_riskiest_stops_are_listed_and_marked(show):
    page = show(*night_shift())
    page.element("#totals [data-list]").click()
    assert re.findall(r"order-\d+", page.text("#list"))[:3] == ["order-4", "order-3", "order-5"]
    assert "10% or more" in page.text("#map .legend")
    assert page.element(".lane[data-tour='0'] .risks").is_displayed()


def test_a_link_shows_its_order_also_after_a_replan_and_back_the_last_pick(show):
    problem, plan = night_shift()
    page = show(
        problem, replace(plan, tours=plan.tours[::-1]), "#order=order-57", window=(1366, 650)
    )
    assert "order-57" in page.text("#list .picked") and page.is_in_sight("#list .picked")
    page.element("#list [data-stop='27']").click()
    page.driver.back()
    assert page.value("selection.stop.item") == "order-57"
    assert "unserved" in show(problem, plan, "#order=order-60").text("#list")


def test_a_tap_picks_that_stop_with_its_card_in_sight(show):
    page = show(*night_shift(), phone=True)
    page.value('find("#map").scrollIntoView({block: "end"})')
    for stop in ("plan.tours[1].stops[2]", "plan.tours[0].stops[4]", "plan.tours[1].stops[30]"):
        page.touch([on_map(page, stop)])
        assert page.value(f"selection.stop === {stop}") and page.is_in_sight("#list .picked")


def test_sideways_the_search_comes_first_and_a_swipe_scrolls_the_page(show):
    page = show(*night_shift(), phone=True, window=(844, 390))
    assert page.is_in_sight("#search")
    top = page.value('(find("#map").scrollIntoView(), scrollY)')
    page.touch(*([(200, y)] for y in range(300, 100, -40)))
    assert page.value("scrollY") > top + 50


def test_zooming_in_keeps_the_picked_stop_and_shows_names(show):
    marks = [("street", "Mill Lane", ROAD[1:]), ("place", "Millton", [(50.005, 7.0)])]
    page = show(day(), plan_of(day()), "#order=flour", ground=Ground([ROAD], marks))
    before = page.value("onScreen(selection.stop.point)")
    assert "Millton" in page.value("ground.labels")
    page.element("#zoom-in").click()
    assert page.value("onScreen(selection.stop.point)") == pytest.approx(before)
    assert "Mill Lane" in page.value("(drawGround(), ground.labels)")


def test_times_are_local_across_a_change_of_the_clocks(show):
    van = replace(day().vehicles[0], breaks=[Break(HOUR, (0, 9 * HOUR))])
    problem = day(vehicles=[van], date=datetime(2026, 3, 29), timezone="Europe/Berlin")
    plan = evaluate(problem, [Route(0, [Step("break", 0), Step("delivery", 1)], 1.5 * HOUR)])
    assert re.findall(r"^\d\d:\d\d$", show(problem, plan, "#tour=1").text("#list"), re.M) == [
        *("01:30", "01:30", "03:40", "03:52")
    ]


def test_the_page_stays_small_at_2000_stops(show):
    points = np.random.default_rng(0).random((2001, 2)) * 100
    problem = Problem(
        Travel(times=np.full((2001, 2001), 60.0)),
        [Vehicle("van", count=40)],
        [Item(f"order {k}", delivery=k + 1) for k in range(2000)],
        [Location(str(k), x=x, y=y) for k, (x, y) in enumerate(points.tolist())],
    )
    steps = [Step("delivery", k) for k in range(2000)]
    page = show(problem, evaluate(problem, [Route(0, steps[k::40], 0.0) for k in range(40)]))
    assert is_painted(page, "#routes")
    assert page.value('document.querySelectorAll("*").length') < 2000
    page.click(on_map(page, "plan.tours[7].stops[5]"))
    assert (page.text("#panel h2"), page.text(".lane.picked span")) == (
        "Tour 8: van #8",
        "8 · van #8",
    )


def test_a_late_plan_without_coordinates_or_a_road_home(show):
    times = np.full((3, 3), 600.0)
    times[2, 0] = np.inf
    problem = day(locations=(), travel=Travel(times=times))
    page = show(problem, plan_of(problem, 9 * HOUR), "#tour=1&stop=1")
    assert "flour" in page.text("#violations")
    assert "1 late stop" in page.text("#totals")
    assert not page.element("#map").is_displayed()


def test_a_plan_without_tours(show):
    text = show(day(), evaluate(day(), []), "#tour=9&slack=x").text("body")
    assert "2 required items unserved" in text
    assert not re.search("NaN|undefined|Infinity", text)


def test_each_of_several_days_has_a_page_with_the_tours_own_numbers(show, tmp_path):
    items = [Item("a", delivery=1, visits=2)]
    problem = Problem(
        Travel(np.full((2, 2), 60.0) * (1 - np.eye(2))), [Vehicle("van")], items, days=2
    )
    page = show(problem, evaluate(problem, [Route(k, [Step("delivery", k)]) for k in (0, 1)]))
    assert page.text("#pages").replace("\n", "") == "All daysDay 1Day 2"
    page.open(tmp_path / "report-day-2.html", "#tour=2")
    assert "Tour 2: van (Day 2)" in page.text("#panel header")
    assert page.value("plan.tours.length") == 1
