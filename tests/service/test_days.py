"""A day through HTTP: news, quotes, bookings, versions, drivers and files."""

import io
import json
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta
from zipfile import ZipFile

import pytest

import tdvrp
from tdvrp.cli.main import main
from tests.support.maps import place
from tests.support.service import DAY, answer

ORDER = {"id": "C1", "lat": 47.61, "lon": 3.27, "size": {"kg": 40}}
BOOKING = {"order": ORDER, "window": "14:00-15:00"}
QUICK = {"iterations": 100}


def served(client, day, query=""):
    tours = answer(client.get(f"{day}/plan{query}"))["tours"]
    stops = [(tour["name"], stop) for tour in tours for stop in tour["stops"]]
    return {stop["item"]: name for name, stop in stops if stop["action"] == "delivery"}


def test_a_day_is_created_once(client, day):
    assert answer(client.put(day, content=DAY))["version"] == 1
    answer(client.put(day, content=DAY.replace(b"kg: 500", b"kg: 600")), 409)
    assert {"id": day.split("/")[-1], "version": 1} in answer(client.get("/days"))
    assert client.delete(day).status_code == 204
    answer(client.get(day), 404)


def test_a_booking_adds_what_was_quoted_and_counts_once(client, day):
    inquiry = {"order": ORDER, "windows": ["06:00-07:00", "14:00-15:00"]}
    refusal, offer = answer(client.post(f"{day}/quotes", json=inquiry))["quotes"]
    assert refusal["cost"] is None and refusal["reason"]
    before = answer(client.get(day))["plan"]["cost"]
    answer(client.post(f"{day}/bookings", json=BOOKING | {"max_cost": offer["cost"] - 0.01}), 409)
    booked = answer(client.post(f"{day}/bookings", json=BOOKING))
    assert (booked["version"], booked["quote"]) == (2, offer)
    assert booked["plan"]["cost"] == pytest.approx(before + offer["cost"])
    assert answer(client.post(f"{day}/bookings", json=BOOKING)) == booked
    answer(client.post(f"{day}/bookings", json=BOOKING | {"window": "15:00-16:00"}), 409)
    assert answer(client.post(f"{day}/plans", json=QUICK))["version"] == 3
    assert "C1" in served(client, day) and "C1" not in served(client, day, "?version=1")


def test_of_bookings_for_the_last_place_one_succeeds(client):
    van = {"id": "van", "start": {"lat": 47.6, "lon": 3.2}, "capacity": {"kg": 100}}
    day = {"travel": {"speed_kmh": 30}, "vehicles": [van], "items": [ORDER | {"id": "A1"}]}
    answer(client.put("/days/full?iterations=10", json=day))
    bookings = [BOOKING | {"order": ORDER | {"id": f"C{k}"}} for k in range(4)] * 2
    with ThreadPoolExecutor(8) as threads:
        sent = threads.map(lambda body: client.post("/days/full/bookings", json=body), bookings)
    assert sorted(response.status_code for response in sent) == [200] * 2 + [409] * 6
    assert answer(client.get("/days/full"))["version"] == 2


def test_news_waits_for_the_next_plan_and_counts_once(client, day):
    events = [{"time": "09:15", "done": "A1"}, {"time": "09:20", "vehicle": "south", "delay": 5}]
    for _ in range(2):
        assert answer(client.post(f"{day}/orders", json=[ORDER]))["accepted"] == 1
        assert answer(client.post(f"{day}/events", json=events))["accepted"] == 2
        assert answer(client.delete(f"{day}/orders/B3"))["accepted"] == 1
    assert answer(client.post(f"{day}/events", json=events[:1]))["accepted"] == 0
    waiting = {"orders": [ORDER], "events": [*events, {"cancelled": "B3", "time": "09:20:00"}]}
    assert answer(client.get(day))["waiting"] == waiting
    for _ in range(2):
        assert answer(client.post(f"{day}/plans", json=QUICK))["version"] == 2
    assert answer(client.get(day))["waiting"] == {"orders": [], "events": []}
    assert served(client, day).keys() == {"A1", "A2", "A3", "B1", "B2", "C1"}


@pytest.mark.parametrize(
    ("path", "body", "status", "words"),
    [
        ("orders", [ORDER, {"id": "C2"}], 400, "orders[1]"),
        ("orders", [ORDER | {"id": "A1"}], 409, "another order with the id 'A1'"),
        ("orders", [ORDER | {"size": {"kgs": 1}}], 400, "kgs"),
        ("orders", [ORDER | {"release": "2030-01-01T10:00"}], 400, "has a date"),
        ("events", [{"time": "09:00", "done": "A1"}, {"time": "09:00", "done": "Z9"}], 400, "Z9"),
        ("orders", [ORDER | {"id": "\ud83d"}], 400, "half of a character"),
        ("events", [{"done": "A1"}], 400, "time"),
        ("events", [{"time": "09:00", "vehicle": "west", "delay": 5}], 400, "west"),
        ("quotes", {"order": ORDER, "windows": ["at 3"]}, 400, "windows"),
        ("plans", {"operators": {"mix": {"mine": {"file": "x.py"}}}}, 400, "operators"),
    ],
)
def test_what_does_not_fit_is_refused_whole(client, day, path, body, status, words):
    assert words in answer(client.post(f"{day}/{path}", content=json.dumps(body)), status)["error"]
    assert answer(client.get(day))["waiting"] == {"orders": [], "events": []}


def test_after_a_breakdown_each_driver_hears_what_changed_at_a_lasting_address(client, day):
    broken = served(client, day)["B3"]
    sheets = {d["driver"]: d["sheet"] for d in answer(client.get(f"{day}/drivers"))["drivers"]}
    (other,), anyone = sheets.keys() - {broken}, {"Authorization": ""}
    assert "B3" not in client.get(sheets[other], headers=anyone).text
    event = {"time": "11:00", "vehicle": broken, "at": {"lat": 47.57, "lon": 3.25}, "broken": True}
    answer(client.post(f"{day}/events", json=[event]))
    answer(client.post(f"{day}/plans", json=QUICK))
    for driver in answer(client.get(f"{day}/drivers?since=1"))["drivers"]:
        moves = [(c["item"], c["old_driver"], c["new_driver"]) for c in driver["changes"]]
        assert ("B3", broken, other) in moves and driver["sheet"] == sheets[driver["driver"]]
    assert "B3" in client.get(sheets[other], headers=anyone).text
    assert "<gpx" in client.get(f"{sheets[other]}/tour.gpx", headers=anyone).text
    assert client.get(f"{day}/results/report.html").headers["ETag"] == '"2"'
    secret = sheets[other].split("/")[-1]
    answer(client.get(f"{day}/plan", headers={"Authorization": secret}), 401)
    answer(client.get(f"{sheets[other]}x", headers=anyone), 404)


def test_a_booking_does_not_wait_for_the_end_of_a_long_search(client, day, monkeypatch):
    monkeypatch.setattr("tdvrp.service.days._UNDISTURBED_SECONDS", 0.0)
    locks = client.service.days._locks_of(day.split("/")[-1])
    with ThreadPoolExecutor(1) as threads:
        replan = threads.submit(client.post, f"{day}/plans", json={"time_limit": 3000})
        while not (locks.planning.locked() or replan.done()):
            pass
        answer(client.post(f"{day}/events", json=[{"time": "09:15", "done": "A1"}]))
        assert answer(client.post(f"{day}/bookings", json=BOOKING))["version"] == 3
    assert answer(replan.result())["version"] == 2
    assert answer(client.get(f"{day}/plan"))["log"]["events"][0]["done"] == "A1"


def test_a_day_can_begin_without_orders(client):
    van = {"id": "van", "start": dict(zip(("lat", "lon"), place(101), strict=True)), "count": 2}
    answer(client.put("/days/empty", json={"vehicles": [van], "items": []}))
    order = {"id": "a", "lat": 0.002, "lon": 10.002}
    answer(client.post("/days/empty/bookings", json=BOOKING | {"order": order}))
    answer(client.post("/days/empty/plans", json=QUICK))
    (driver,) = answer(client.get("/days/empty/drivers?since=1"))["drivers"]
    assert (driver["driver"], driver["changes"][0]["item"]) == ("van 1", "a")


def test_a_day_without_travel_times_is_on_the_servers_map(client):
    depot, shop, new = ({"lat": lat, "lon": lon} for lat, lon in map(place, (101, 103, 303)))
    problem = {"vehicles": [{"id": "van", "start": depot}], "items": [{"id": "a", **shop}]}
    answer(client.put("/days/town?iterations=10", json=problem))
    answer(client.post("/days/town/bookings", json=BOOKING | {"order": {"id": "b", **new}}))
    (tour,) = answer(client.get("/days/town/plan"))["tours"]
    assert tour["km"] == pytest.approx(8 * 0.111, abs=0.01)


def test_the_command_line_reads_an_exported_day(client, day, tmp_path, monkeypatch):
    answer(client.post(f"{day}/bookings", json=BOOKING | {"now": "08:10"}))
    answer(client.post(f"{day}/orders", json=[ORDER | {"id": "C2"}]))
    answer(client.post(f"{day}/events", json=[{"time": "09:00", "cancelled": "A3"}]))
    ZipFile(io.BytesIO(client.get(f"{day}/export").content)).extractall(tmp_path)
    monkeypatch.chdir(tmp_path)
    assert json.loads((tmp_path / "solution.json").read_text()) == answer(client.get(f"{day}/plan"))
    assert main(["check", "problem.yaml", "solution.json"]) == 0
    earlier = tdvrp.read_plan("solution.json")
    plan = tdvrp.solve(tdvrp.read("waiting.json"), initial=earlier, iterations=50, workers=1).plan
    items = {stop.item for tour in plan.tours for stop in tour.stops}
    assert {"C1", "C2"} <= items and "A3" not in items


def test_news_that_no_longer_fits_is_set_aside_and_named(client, day):
    answer(client.post(f"{day}/orders", json=[ORDER]))
    number = client.service.days.state(day.split("/")[-1]).number
    stale = json.dumps({"time": "09:00", "vehicle": "7", "delay": "5min"})
    insert = "INSERT INTO news (day, kind, content) VALUES (?, 'event', ?)"
    client.service.store.write(insert, number, stale)
    answer(client.post(f"{day}/events", json=[{"time": "09:15", "done": "A1"}]))
    answer(client.post(f"{day}/bookings", json=BOOKING | {"order": ORDER | {"id": "C2"}}))
    assert "no longer fits" in answer(client.get(day))["plan"]["warnings"][0]
    answer(client.post(f"{day}/plans", json=QUICK))
    assert served(client, day).keys() >= {"C1", "C2"}


def test_a_day_that_is_today_goes_by_the_clock(client):
    now = datetime.now(UTC)
    start, past, end = (f"{now + timedelta(hours=k):%Y-%m-%dT%H:%M}" for k in (-3, -1, 3))
    van = {"id": "van", "start": {"lat": 47.6, "lon": 3.2}, "shift": f"{start}/{end}", "count": 2}
    day = {"timezone": "UTC", "travel": {"speed_kmh": 30}, "vehicles": [van], "items": []}
    answer(client.put("/days/today?iterations=10", json=day))
    inquiry = {"order": {"id": "a", "lat": 47.61, "lon": 3.2}, "windows": [f"{start}/{past}"]}
    assert (
        "is over" in answer(client.post("/days/today/quotes", json=inquiry))["quotes"][0]["reason"]
    )
    earlier = answer(client.post("/days/today/quotes", json=inquiry | {"now": start}))
    assert earlier["quotes"][0]["cost"] == pytest.approx(2 * 1.112 * 1.3 / 30 * 60, abs=0.01)


@pytest.mark.parametrize("driver", ["north", "south"])
def test_an_order_can_ask_for_one_of_several_like_vehicles(client, day, driver):
    booking = BOOKING | {"order": ORDER | {"vehicles": [driver]}, "now": "09:00"}
    assert answer(client.post(f"{day}/bookings", json=booking))["quote"]["vehicle"] == driver
    answer(client.post(f"{day}/orders", json=[booking["order"] | {"id": "C2"}]))
    answer(client.post(f"{day}/plans", json=QUICK))
    assert served(client, day)["C1"] == served(client, day)["C2"] == driver


def test_a_quote_for_one_vehicle_leaves_the_day_as_it_was(client, day):
    inquiry = {"order": ORDER | {"vehicles": ["north"]}, "windows": [BOOKING["window"]]}
    assert answer(client.post(f"{day}/quotes", json=inquiry))["quotes"][0]["vehicle"] == "north"
    answer(client.post(f"{day}/bookings", json=BOOKING))
    assert answer(client.post(f"{day}/plans", json=QUICK))["plan"]["unserved"] == []
    assert len(answer(client.get(f"{day}/drivers"))["drivers"]) == 2


def test_a_week_takes_recurring_bookings_and_events_by_own_names(client):
    week = {
        "date": "2030-01-07",
        "days": 3,
        "locations": [{"id": "depot", "lat": 47.6, "lon": 3.25}],
        "travel": {"speed_kmh": 30},
        "vehicles": [{"id": "van", "ids": ["Ann", "Bo"], "start": "depot", "shift": "08:00-16:00"}],
        "items": [{"id": "a", "lat": 47.62, "lon": 3.26, "visits": 3}],
    }
    day = "/days/a-week"
    answer(client.put(f"{day}?iterations=100", json=week))
    order = {"id": "b", "lat": 47.61, "lon": 3.27, "patterns": "Mon+Wed", "vehicles": ["Bo"]}
    answer(client.post(f"{day}/bookings", json=BOOKING | {"order": order}))
    answer(client.post(f"{day}/events", json=[{"time": "2030-01-07 15:30", "cancelled": "a"}]))
    answer(client.post(f"{day}/plans", json=QUICK))
    tours = answer(client.get(f"{day}/plan"))["tours"]
    rides = [(s["item"], t["day"], t["name"]) for t in tours for s in t["stops"] if s.get("item")]
    assert [ride for ride in rides if ride[1] > 1] == [("b", 3, "Bo")]
    assert client.get(f"{day}/results/report-day-3.html").status_code == 200


def test_a_booking_beyond_the_range_brings_a_charge(client):
    battery = {"km": 20, "km_per_hour": 60, "charge_at": "mall"}
    electric = {
        "locations": [
            {"id": "depot", "lat": 47.6, "lon": 3.25},
            {"id": "mall", "lat": 47.68, "lon": 3.25},
        ],
        "travel": {"speed_kmh": 30},
        "vehicles": [{"id": "van", "start": "depot", "shift": "08:00-18:00", "battery": battery}],
        "items": [{"id": "a", "lat": 47.62, "lon": 3.26}],
    }
    day = "/days/electric"
    answer(client.put(f"{day}?iterations=100", json=electric))
    order = {"id": "b", "lat": 47.7, "lon": 3.25}
    answer(client.post(f"{day}/bookings", json=BOOKING | {"order": order}))
    (tour,) = answer(client.get(f"{day}/plan"))["tours"]
    assert {stop["location"] for stop in tour["stops"] if stop["action"] == "charge"} == {"mall"}


def test_a_week_keeps_its_docks_and_its_hours(client):
    van = {"id": "van", "count": 2, "start": "depot", "shift": "08:00-18:00", "loading": "30min"}
    visit = {"lat": 47.62, "lon": 3.26, "delivery_service": "2h", "day": 1}
    week = {
        "date": "2030-01-07",
        "days": 2,
        "locations": [{"id": "depot", "lat": 47.6, "lon": 3.25, "docks": 1}],
        "travel": {"speed_kmh": 30},
        "vehicles": [van | {"max_total_duration": "4h", "depart": "at_shift_start"}],
        "items": [visit | {"id": "a"}, visit | {"id": "b"}, visit | {"id": "c", "day": 2}],
    }
    answer(client.put("/days/week?iterations=200", json=week))
    plan = answer(client.get("/days/week/plan"))
    assert len(plan["unserved"]) == 1
    loadings = [(tour["day"], tour["stops"][0]["start"]) for tour in plan["tours"]]
    assert len(set(loadings)) == 2


def test_a_booking_that_no_van_can_take_whole(client, day):
    order = ORDER | {"size": {"kg": 700}, "split": {"unit": 10}}
    order |= {"delivery_service": {"base": "5min", "per": {"kg": "1s"}}}
    answer(client.post(f"{day}/bookings", json={"order": order, "window": "09:00-16:00"}))
    tours = answer(client.get(f"{day}/plan"))["tours"]
    shares = [s["share"] for tour in tours for s in tour["stops"] if s["item"] == "C1"]
    assert len(shares) > 1 and sum(shares) == pytest.approx(1)
