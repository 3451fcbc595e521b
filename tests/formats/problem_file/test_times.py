from datetime import datetime, timedelta

import pytest

from tdvrp.errors import InputError, InputWarning
from tdvrp.formats.problem_file import parse_time
from tdvrp.formats.problem_file.times.clock import parse_duration, parse_moment
from tdvrp.formats.tables.numbers import Notation

pytestmark = pytest.mark.filterwarnings("error")
TWO_DAYS = "2030-05-17T08:00/2030-05-18T18:00"


def van(shift, more=""):
    return f"[{{id: van, start: D, shift: {shift}, {more}}}]"


def order(more):
    return f"[{{id: a, delivery: A, {more}}}]"


def hours(windows):
    return [(opens / 3600, closes / 3600) for opens, closes in windows]


@pytest.mark.parametrize(
    ("text", "seconds"),
    [
        ("9:00", 32_400),
        ("09:00:30", 32_430),
        ("9:30 pm", 77_400),
        ("12:15 AM", 900),
        ("12pm", 43_200),
        ("25:30", 91_800),
        ("2030-05-17 09:00:00.000Z", 32_400),
    ],
)
def test_times(text, seconds):
    assert parse_moment(text).seconds == seconds


@pytest.mark.parametrize("text", ["9", "9.30", "9:60", "13:00 pm", "2030-05-17", "2030-02-30T9:00"])
def test_what_is_not_a_time(text):
    with pytest.raises(ValueError, match="is not a"):
        parse_moment(text)


@pytest.mark.parametrize(
    ("text", "seconds"),
    [("90s", 90), ("3min", 180), ("1.5h", 5400), ("1:30", 5400), ("2.5", 150), ("1 h 5 min", 3900)],
)
def test_durations(text, seconds):
    assert parse_duration(text, Notation()) == seconds


@pytest.mark.parametrize(
    ("shift", "window", "expected"),
    [
        ("08:00-18:00", "9am - 5 pm", [(9, 17)]),
        ("08:00-18:00", "{start: 9:00, end: 9:00}", [(9, 9)]),
        ("08:00-18:00", "[13:00-14:00, 9:00-11:00, 10:00-12:00]", [(9, 12), (13, 14)]),
        ("08:00-18:00", "19:00-20:00", [(19, 20)]),
        ("22:00-06:00", "01:00-02:00", [(25, 26)]),
        ("22:00-06:00", "23:30-00:30", [(23.5, 24.5)]),
        ("22:00-06:00", "05:00-23:00", [(5, 23), (29, 47)]),
        ("00:00-06:00", "22:00-02:00", [(0, 2)]),
        ("08:00-42:00", "09:00-10:00", [(9, 10), (33, 34)]),
        ("08:00-66:00", "23:00-25:30", [(23, 25.5)]),
        ("08:00-66:00", "23:00-24:00", [(23, 24), (47, 48)]),
        (TWO_DAYS, "09:00-10:00", [(9, 10), (33, 34)]),
        (TWO_DAYS, "2030-05-18T09:00/2030-05-18 10:00", [(33, 34)]),
        (TWO_DAYS, "2030-05-16T09:00/2030-05-16T10:00", [(-15, -14)]),
    ],
)
def test_windows_hold_on_the_days_of_the_shifts(read, shift, window, expected):
    problem = read(vehicles=van(shift), items=order(f"delivery_window: {window}"))
    assert hours(problem.items[0].delivery_window) == expected


def test_a_window_before_the_shift_counts_while_lateness_is_allowed(read):
    problem = read(items=order("delivery_window: [7:00-7:30, 12:00-13:00], max_late: 1h"))
    assert hours(problem.items[0].delivery_window) == [(7, 7.5), (12, 13)]


def test_a_long_night_must_be_plain(read, refusal):
    for shift in ("9:00-5:00", "08:00-04:30", "14:00-12:00"):
        assert "is 'pm' missing, or are the ends swapped?" in refusal(vehicles=van(shift))
    assert hours([read(vehicles=van("9:00-5:00 am")).vehicles[0].shift]) == [(9, 29)]
    assert hours([read(vehicles=van("08:00-00:00")).vehicles[0].shift]) == [(8, 24)]
    with pytest.warns(InputWarning, match="lasts 14 hours"):
        assert hours([read(vehicles=van("18:00-08:00")).vehicles[0].shift]) == [(18, 32)]


def test_breaks_repeat_within_their_own_shift(read):
    rest = "break: [{duration: 15, window: 02:00-03:00}, {duration: 30, window: 23:00-23:30}]"
    breaks = read(vehicles=van("22:00-52:00", rest)).vehicles[0].breaks
    assert hours(b.window for b in breaks) == [(23, 23.5), (26, 27), (47, 47.5), (50, 51)]
    assert [b.duration for b in breaks] == [1800, 900, 1800, 900]


def test_wages_by_window_add_up(read):
    wages = "extra_per_hour: {22:00-06:00: 5, 05:00-07:00: 1}"
    steps = read(vehicles=van("04:00-23:00", wages)).vehicles[0].extra_per_hour
    assert [(t / 3600, rate) for t, rate in steps] == [
        (0, 5),
        (5, 6),
        (6, 1),
        (7, 0),
        (22, 5),
        (30, 0),
    ]


@pytest.mark.parametrize(("text", "hour"), [("01:00", 25), ("21:00", 21), ("23:00", 23)])
def test_single_times_in_a_night_shift(read, text, hour):
    problem = read(vehicles=van("22:00-06:00"), items=order(f"release: {text}"))
    assert problem.items[0].release == parse_time(problem, text) == hour * 3600


def test_dates_set_time_zero_and_keep_their_offset(read):
    problem = read(vehicles=van("2030-05-17T08:00-05:00/2030-05-17T18:00-05:00"))
    assert problem.date.isoformat() == "2030-05-17T00:00:00-05:00"
    assert parse_time(problem, "2030-05-18T01:00") == timedelta(hours=25).total_seconds()
    assert parse_time(problem, "2030-05-17T12:00Z") == timedelta(hours=7).total_seconds()
    with pytest.raises(InputError, match="the problem has none"):
        parse_time(read(), "2030-05-17T12:00")


def test_a_first_day_lets_clock_shifts_meet_dated_windows(read, refusal):
    items = order("delivery_window: 2030-05-17T09:00/2030-05-17T10:00")
    assert "use dates throughout" in refusal(items=items)
    problem = read(items=items, date="2030-05-17")
    assert problem.date == datetime(2030, 5, 17)
    assert hours(problem.items[0].delivery_window) == [(9, 10)]


@pytest.mark.parametrize(
    ("shift", "words"),
    [
        ("2030-05-17T08:00/2030-05-16T18:00", "comes before the start"),
        ("01/02/2030 08:00-18:00", "'01/02/2030' is ambiguous"),
        ("1:00-3:00 pm", "'1:00' is ambiguous"),
        ("[08:00-12:00, 13:00-17:00]", "one window"),
        ("2030-05-17T08:00/2031-05-17T08:00", "limit of 31 days"),
    ],
)
def test_refused_shifts(refusal, shift, words):
    assert words in refusal(vehicles=van(shift))


@pytest.mark.parametrize(
    ("shift", "window", "expected"),
    [
        ("08:00-18:00", "{end: 9:00}", [(0, 9)]),
        ("08:00-18:00", "9:00-", [(9, 24)]),
        ("14:00-22:00", "{start: 5:00}", [(5, 24)]),
        ("08:00-18:00", "-7:00", [(0, 7)]),
        ("22:00-06:00", "-02:00", [(0, 26)]),
        ("22:00-06:00", "-07:00", [(0, 31)]),
        ("22:00-06:00", "23:00-", [(23, 48)]),
        ("22:00-06:00", "21:00-", [(21, 48)]),
        ("22:00-06:00", "02:00-", [(26, 48)]),
        ("08:00-42:00", "-10:00", [(0, 10), (24, 34)]),
        ("08:00-42:00", "17:00-", [(17, 24), (41, 48)]),
        ("08:00-42:00", "-34:00", [(0, 34)]),
        (TWO_DAYS, "{end: 2030-05-18T10:00}", [(0, 34)]),
        (TWO_DAYS, "2030-05-17T10:00/", [(10, 48)]),
    ],
)
def test_one_end_of_a_window_may_be_empty(read, shift, window, expected):
    problem = read(vehicles=van(shift), items=order(f"delivery_window: {window}"))
    assert hours(problem.items[0].delivery_window) == expected


def test_a_shift_with_an_empty_end_stops_at_midnight(read):
    vehicles = read({"v": "id,start,shift.start,shift.end\na,D,6:00,\nb,D,,14:00\n"}, vehicles="v")
    assert hours(vehicle.shift for vehicle in vehicles.vehicles) == [(6, 24), (0, 14)]
