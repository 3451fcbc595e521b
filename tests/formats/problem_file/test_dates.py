from datetime import date, timedelta

import pytest

from tdvrp.formats.problem_file.times.dates import order_of, with_iso_dates

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize(
    "text",
    [
        *"9/24/2031 24.09.2031 24-9-2031 2031/09/24 2031.9.24 24-Sep-2031 9/24/31".split(),
        *["24 September 2031", "Sept. 24th, 2031", "Wed, 24 Sep 2031", "9/24/2031,"],
    ],
)
def test_dates_with_one_reading(text):
    assert with_iso_dates(f"{text} 9:00") == "2031-09-24 9:00"


@pytest.mark.parametrize(
    ("layout", "order"),
    [
        ("%d.%m.%Y", "day-month-year"),
        ("%m/%d/%Y", "month-day-year"),
        ("%y/%m/%d", "year-month-day"),
    ],
)
def test_each_day_is_read_rightly_or_not_at_all(layout, order):
    days = [date(2030, 1, 1) + timedelta(number) for number in range(800)]
    assert order_of(day.strftime(layout) for day in days) == order
    for day in days:
        assert with_iso_dates(day.strftime(layout), order) == day.isoformat()
        if "%Y" in layout and (day.day > 12 or day.day == day.month):
            assert with_iso_dates(day.strftime(layout)) == day.isoformat()
        elif "%Y" in layout or (day.year == 2030 and day.month != 2 and day.day != 30):
            with pytest.raises(ValueError, match="is ambiguous"):
                with_iso_dates(day.strftime(layout))


def table(*windows, more=""):
    rows = "".join(f"o{i};A;{window}\n" for i, window in enumerate(windows))
    return {
        "files": {"o": f"id;delivery;delivery_window\n{rows}"},
        "items": f"{{files: o, {more}}}",
        "date": "2030-02-01",
    }


def first_days(problem):
    return [item.delivery_window[0][0] // 86_400 for item in problem.items]


def test_a_table_shows_its_order_or_is_told(read, refusal):
    open_one = "02/03/2030 09:00-11:00"
    assert first_days(read(**table(open_one, "02/13/2030 9:00 - 02/13/2030 9:30"))) == [2, 12]
    assert first_days(read(**table(open_one, "13/02/2030 9:00-9:30"))) == [29, 12]
    assert first_days(read(**table(open_one, more="dates: month-day-year"))) == [2]
    message = refusal(**table(open_one, "2030/02/13 9:00-9:30"))
    assert "row 2, column C (delivery_window): the date '02/03/2030' is ambiguous" in message
    mixed = table(open_one, "13/02/2030 9:00-9:30", "02/13/2030 9:00-9:30")
    assert "is ambiguous" in refusal(**mixed)
    told = table("02/13/2030 9:00-9:30", more="dates: day-month-year")
    assert "not a date in the order day-month-year" in refusal(**told)
    assert "'31/02/2030' is not a date" in refusal(**table("31/02/2030 9:00-9:30"))


def test_the_first_day_may_be_spelt_so_too(read):
    assert read(date="17 May 2030").date.date() == date(2030, 5, 17)
