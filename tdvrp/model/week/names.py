"""The names of a vehicle on one day and of an item's single visit, and the way back."""

import re

_DAY = re.compile(r"(.*) \(day ([1-9]\d?)\)(?:#\d*)*", re.DOTALL)  # replanning may append `#3`
_VISIT = re.compile(r"(.*) \(visit ([1-9]\d?)\)", re.DOTALL)


def on_day(name: str, day: object) -> str:
    """Return the name of a vehicle on a day, such as `Anna (day 2)`."""
    return f"{name} (day {day})"


def at_visit(name: str, visit: object) -> str:
    """Return the id of one of an item's visits, such as `Meyer (visit 2)`."""
    return f"{name} (visit {visit})"


def split_day(name: str) -> tuple[str, int | None]:
    """Return a vehicle's own name, and the day that `on_day` has added, if any."""
    return (found[1], int(found[2])) if (found := _DAY.fullmatch(name)) else (name, None)


def split_visit(name: str) -> tuple[str, int | None]:
    """Return an item's own id, and the number that `at_visit` has added, if any."""
    return (found[1], int(found[2])) if (found := _VISIT.fullmatch(name)) else (name, None)
