"""Time zones. In Berlin, the clocks skip 02:00-03:00 on 2030-03-31, and repeat it on 2030-10-27."""

import json

import numpy as np
import pytest

from tdvrp.checker.evaluation import evaluate
from tdvrp.errors import InputError
from tdvrp.formats.matrix_file import write_matrix
from tdvrp.formats.plans.clock import clock_time, short_time
from tdvrp.formats.plans.plan_json import write_plan
from tdvrp.formats.problem_file import parse_time, read_problem_file
from tdvrp.formats.problem_file.writing.writer import write_problem_file
from tdvrp.model.fingerprint import fingerprint
from tdvrp.model.plan import Route
from tdvrp.model.problem import Step
from tdvrp.model.travel import arcs
from tdvrp.model.travel.matrices import StepMatrix, Travel

BERLIN = "Europe/Berlin"
HOUR = 3600
EXPORT = "id,delivery,delivery_window.start,delivery_window.end\na,A,%s,%s\n"
IN_UTC = {"o": EXPORT % ("2031-06-02T09:00:00.000Z", "2031-06-02T10:00:00.000Z")}
RUSH = "{minutes: {D: {A: 10}, A: {D: 10}}, profile: {00:00: 1, 02:30: 3, 07:00: 2, 09:00: 1}}"
ROUTE = Route(0, [Step("delivery", 0)])


def van(shift, more=""):
    return f"[{{id: van, start: D, shift: {shift}, {more}}}]"


def hours(window):
    return tuple(time / HOUR for time in window)


def test_an_export_in_utc_is_converted(read):
    problem = read(IN_UTC, items="o", date="2031-06-02", timezone=BERLIN)
    assert hours(problem.items[0].delivery_window[0]) == (11, 12)
    assert clock_time(problem, 11 * HOUR) == "2031-06-02 11:00:00+02:00"


def test_the_first_day_is_the_local_one(read):
    problem = read(vehicles=van("2031-06-01T23:00Z/2031-06-02T05:00Z"), timezone=BERLIN)
    assert (problem.date.day, hours(problem.vehicles[0].shift)) == (2, (1, 7))


@pytest.mark.parametrize(
    "parts",
    [
        {"files": IN_UTC, "items": "o", "date": "2031-06-02"},
        {"vehicles": van("2031-06-02T06:00Z/2031-06-02T16:00Z"), "travel": RUSH},
        {"vehicles": van("2030-03-30T20:00+01:00/2030-03-31T08:00+02:00"), "travel": RUSH},
    ],
)
def test_offsets_that_leave_the_local_clock_open_are_refused(refusal, parts):
    assert "as in 'timezone: Europe/Berlin'" in refusal(**parts)


def test_times_that_all_have_offsets_are_read_as_they_stand(read):
    shift = van("2031-06-02T08:00+02:00/2031-06-02T16:00+02:00")
    problem = read(IN_UTC, items="o", vehicles=shift)
    assert hours(problem.items[0].delivery_window[0]) == (11, 12)
    in_utc = read(IN_UTC, items="o", vehicles=van("2031-06-02T08:00Z/2031-06-02T16:00Z"))
    with pytest.raises(InputError, match="timezone"):
        parse_time(in_utc, "12:00")


@pytest.mark.parametrize(("date", "length"), [("03-30", 7), ("06-01", 8), ("10-26", 9)])
def test_a_night_is_paid_for_its_real_hours(read, date, length):
    wages = "depart: at_shift_start, cost_per_hour: 0, extra_per_hour: {22:00-06:00: 1}"
    items = "[{id: a, delivery: A, delivery_window: 07:00-08:00}]"
    vehicles = van("21:00-08:30", wages)
    problem = read(vehicles=vehicles, items=items, date=f"2030-{date}", timezone=BERLIN)
    plan = evaluate(problem, [ROUTE])
    assert plan.cost == pytest.approx(length)
    assert short_time(problem, plan.tours[0].stops[1].start) == "Sun 07:00"
    assert parse_time(problem, "07:00") == plan.tours[0].stops[1].start


@pytest.mark.parametrize("date", ["2030-03-30", "2030-10-26"])
def test_the_rush_hour_keeps_its_clock_time(read, tmp_path, date):
    day = np.array([[0, 600], [7, 600], [7.5, 1200], [8.5, 1200], [9, 600]]) * [HOUR, 1]
    points = np.cumsum(np.concatenate([day, day + np.array([24 * HOUR, 0])]), axis=1)
    km = StepMatrix(np.arange(5) * 2, np.tile([[26.25 * HOUR, 1], [26.5 * HOUR, 2]], (4, 1)))
    stored = Travel(offsets=np.arange(5) * 10, points=np.tile(points, (4, 1)), distances=km)
    write_matrix(["D", "A"], stored, tmp_path / "m.npz")
    for travel in (RUSH, "{matrix: m.npz}"):
        problem = read(vehicles=van("22:00-10:00"), travel=travel, date=date, timezone=BERLIN)
        for clock, seconds in (("07:35", 1200), ("08:25", 1200), ("09:05", 600)):
            time = parse_time(problem, clock)
            assert arcs.arrival(problem.travel, 0, 1, time) - time == pytest.approx(seconds)
        write_problem_file(problem, tmp_path / "again.yaml")
        again = read_problem_file(tmp_path / "again.yaml")
        assert arcs.arrival(again.travel, 0, 1, time - HOUR) == pytest.approx(time - HOUR + 1200)


def test_a_day_after_the_change_is_like_any_other(read, tmp_path):
    problem = read(date="2030-03-31", timezone=BERLIN)
    assert hours(problem.vehicles[0].shift) == (8, 18)
    write_plan(problem, evaluate(problem, [ROUTE]), tmp_path / "solution.json")
    written = json.loads((tmp_path / "solution.json").read_text())
    assert (written["date"], written["timezone"]) == ("2030-03-31T00:00:00+02:00", BERLIN)
    assert written["tours"][0]["stops"][0]["clock"]["start"] == "2030-03-31 08:00:00+02:00"


@pytest.mark.parametrize(
    ("parts", "words"),
    [
        ({"vehicles": van("2030-03-31T02:30/2030-03-31T09:00")}, "skip 2030-03-31 02:30"),
        ({"vehicles": van("2030-10-27T02:30/2030-10-27T09:00")}, "+02:00 or 2030-10-27T02:30+01"),
        ({"timezone": "Berlin"}, "(timezone): 'Berlin' is not a time zone"),
        ({"timezone": "Europe"}, "is not a time zone"),
    ],
)
def test_times_and_zones_that_do_not_exist_once_are_refused(refusal, parts, words):
    assert words in refusal(**{"timezone": BERLIN} | parts)


@pytest.mark.parametrize(
    "shift",
    [
        "2030-03-30T22:00/2030-03-31T09:00",
        "2030-03-31T08:00/2030-03-31T09:00",
        "2030-10-26T22:00/2030-10-27T02:30+01:00",
        "2030-10-27T02:30+02:00/2030-10-27T02:10+01:00",
        "08:00-16:00",
    ],
)
def test_a_written_problem_keeps_its_clocks(read, tmp_path, shift):
    problem = read(vehicles=van(shift), timezone=BERLIN)
    write_problem_file(problem, tmp_path / "again.yaml")
    again = read_problem_file(tmp_path / "again.yaml")
    assert (fingerprint(again), again.timezone) == (fingerprint(problem), BERLIN)
