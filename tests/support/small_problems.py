"""Problems on one straight road, whose times can be worked out by hand."""

import numpy as np

from tdvrp.model.plan import Route
from tdvrp.model.problem import Item, Problem, Step, Vehicle
from tdvrp.model.travel.matrices import Travel

MINUTE = 60.0


def at(clock: str) -> float:
    """Seconds since midnight for a time such as "8:30"."""
    hours, minutes = clock.split(":")
    return 3600.0 * int(hours) + MINUTE * int(minutes)


def during(text: str) -> tuple[float, float]:
    """The window for a text such as "8:30-9:00"."""
    opens, closes = text.split("-")
    return at(opens), at(closes)


def road(items: list[Item], *, travel: Travel | None = None, problem=None, **van) -> Problem:
    """Five places, 10 minutes and 5 km apart, and a van at place 0 from 8:00 to 18:00.

    The van costs 1 a minute. `van` and `problem` set further fields.
    """
    gaps = np.abs(np.subtract.outer(np.arange(5.0), np.arange(5.0)))
    travel = travel or Travel(times=gaps * 10 * MINUTE, distances=gaps * 5)
    vehicle = Vehicle("van", **{"shift": during("8:00-18:00"), **van})
    return Problem(travel, [vehicle], items, **(problem or {}))


def route(text: str, start: str | None = None, vehicle: int = 0) -> Route:
    """A route from words such as "p0 r d0 b0 a1": pickup, reload, delivery, break, break ahead."""
    actions = {"p": "pickup", "d": "delivery", "r": "reload", "b": "break", "a": "break"}
    steps = [Step(actions[word[0]], int(word[1:] or 0), word[0] == "a") for word in text.split()]
    return Route(vehicle, steps, None if start is None else at(start))
