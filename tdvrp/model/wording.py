"""Times, places and amounts as the checker's sentences give them."""

from collections.abc import Iterable
from math import isfinite

from tdvrp.model.local_time import LocalTime
from tdvrp.model.problem import ANYWHERE, Problem, Step


def number(value: float) -> str:
    """A number without an exponent or trailing zeros, unless it is tiny."""
    if 0 < abs(value) < 1e-6:
        return f"{value:.2g}"
    return f"{value:.6f}".rstrip("0").rstrip(".")


def rounded(value: float) -> str:
    """A sum of money or a distance."""
    return number(round(value, 2) or value)


def clock(problem: Problem, time: float) -> str:
    """A time of day, with its date and offset where known. Benchmarks keep their own unit."""
    if problem.benchmark or not isfinite(time) or abs(time) > 1e6 * problem.hour:
        return number(time)
    seconds = round(time * 3600 / problem.hour)
    tail = f":{abs(seconds) % 60:02}" if seconds % 60 else ""
    if problem.date is not None:
        moment = LocalTime.of(problem).moment(seconds * problem.hour / 3600)
        return moment.isoformat(" ", "seconds" if tail else "minutes")
    hours, minutes = divmod(abs(seconds) // 60, 60)
    return f"{'-' if seconds < 0 else ''}{hours:02}:{minutes:02}{tail}"


def span(problem: Problem, duration: float) -> str:
    """A duration, such as "1 h 5 min"."""
    if problem.benchmark or not isfinite(duration):
        return number(duration)
    seconds = duration * 3600 / problem.hour
    if seconds < 1:
        return f"{seconds:.2g} s"
    minutes, rest = divmod(round(seconds), 60)
    parts = zip((*divmod(minutes, 60), rest), ("h", "min", "s"), strict=True)
    return " ".join(f"{count} {unit}" for count, unit in parts if count)


def place_id(problem: Problem, place: int) -> str | None:
    """The id of a location, or None for `ANYWHERE`."""
    if place == ANYWHERE:
        return None
    return problem.locations[place].id if problem.locations else str(place)


def stop_name(problem: Problem, step: Step) -> str:
    """An item's id, with the action if the item has two."""
    item = problem.items[step.index]
    return item.id if None in (item.pickup, item.delivery) else f"the {step.action} of {item.id}"


def listing(names: Iterable[str], most: int = 5) -> str:
    """The first few of `names`, and how many more there are."""
    names = list(names)
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more
