"""The rules whose fields must fit each other. Each has a function `validate(problem)`.

It may rely on each field being sound on its own, and on the rules before it.
"""

from tdvrp.model.rules import (
    battery,
    breaks,
    cargo,
    days,
    docks,
    fleet,
    groups,
    limits,
    links,
    locks,
    ride,
    shares,
    stock,
    stops,
)

RULES = (
    *(days, fleet, stops, cargo, stock, locks, limits, breaks, ride),
    *(battery, groups, links, docks, shares),
)
