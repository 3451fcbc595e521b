"""Dates as firms write them, such as `9/24/2031`, `27.03.2031` or `17 May 2030`.

A date is tried in each order of day, month and year. It is read if that gives only one day, or if
its table's order is known: from the key `dates`, or from the table's other dates.
"""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime
from functools import lru_cache

ORDERS = ("day-month-year", "month-day-year", "year-month-day")
MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}\.?"
WEEKDAY = r"(?:mon|tue|wed|thu|fri|sat|sun)[a-z]{0,6}\.?,?\s+"
SPELLINGS = (
    r"\d{1,4}(?P<mark>[./-])\d{1,2}(?P=mark)\d{1,4}",
    rf"\d{{1,4}}(?:st|nd|rd|th|\.)?[\s/-]{MONTH},?[\s/-]\d{{1,4}}",
    rf"{MONTH}\s\d{{1,2}}(?:st|nd|rd|th)?,?\s\d{{4}}",
)
DATE = re.compile(rf"(?:{WEEKDAY})?(?<![\d:.])(?P<date>{'|'.join(SPELLINGS)})(?![\d:]),?", re.I)
ISO = re.compile(r"\d{4}-\d\d-\d\d")
LONGEST = 100
"""No time or window has more characters."""


@lru_cache(maxsize=4096)
def with_iso_dates(text: str, order: str | None = None) -> str:
    """`text` with each of its dates as 2030-05-17. Raises ValueError if one is not certain."""
    if len(text) > LONGEST:
        raise ValueError(f"{text[:40]!r}... is too long for a time")
    return DATE.sub(lambda found: _iso(found["date"], order), text)


def order_of(cells: Iterable[str]) -> str | None:
    """The only order in which all dates in these cells can be read, if there is one."""
    written = {found["date"] for cell in cells for found in DATE.finditer(cell[:LONGEST])}
    possible = set(ORDERS)
    for text in written:
        if not _shows_its_order(text):
            possible.intersection_update(_readings(text) or ORDERS)
    return possible.pop() if len(possible) == 1 else None


def _iso(text: str, order: str | None) -> str:
    if ISO.fullmatch(text):
        return text
    readings = _readings(text)
    days = sorted(set(readings.values()))
    if order in readings:
        return readings[order].isoformat()
    if not days or (order and not _shows_its_order(text)):
        raise ValueError(f"{text!r} is not a date" + (f" in the order {order}" if order else ""))
    if len(days) > 1:
        raise ValueError(
            f"the date {text!r} is ambiguous, as it may be {days[0]} or {days[1]}; write it so, or "
            f"give its table 'dates: {next(iter(readings))}' or another order"
        )
    return days[0].isoformat()


def _shows_its_order(text: str) -> bool:
    """Whether it begins with the whole year, or has that and a month's name."""
    return bool(re.search(r"^\d{4}|[a-z].*\d{4}", text, re.I))


def _readings(text: str) -> dict[str, date]:
    """The day that `text` names in each order in which it names one."""
    words = re.findall(rf"\d+|{MONTH}", text, re.I)
    found = {}
    for order in ORDERS:
        part = dict(zip(order.split("-"), words, strict=True))
        year = "20" * (len(part["year"]) == 2) + part["year"]
        layout = "%Y %m %d" if part["month"].isdigit() else "%Y %b %d"
        with suppress(ValueError):
            moment = datetime.strptime(f"{year} {part['month'][:3]} {part['day']}", layout)
            found[order] = moment.date()
    return found
