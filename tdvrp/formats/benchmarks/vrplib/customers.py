"""The customers of a VRPLIB file as items: deliveries, backhauls, prizes and exclusive groups."""

from math import inf

import numpy as np

from tdvrp.errors import InputError
from tdvrp.formats.benchmarks import parts
from tdvrp.formats.benchmarks.vrplib.sections import Sections
from tdvrp.formats.benchmarks.vrplib.sites import Sites
from tdvrp.model.problem import Item
from tdvrp.model.travel.matrices import Floats

_GROUPS = "MUTUALLY_EXCLUSIVE_GROUP"


def customers(file: Sections, sites: Sites, needs_demands: bool) -> list[Item]:
    """An item for each location but the depots. A prize of 0 means that it is required."""
    demands, backhauls = _amounts(file, sites.size, needs_demands)
    services, prizes, releases = (
        sites.rounding.apply(file.column(key, sites.size, 0.0))
        for key in ("SERVICE_TIME", "PRIZE", "RELEASE_TIME")
    )
    if "SERVICE_TIME" in file.values:
        services[sites.depots] = 0
    if (demands + backhauls + services)[sites.depots].any():
        raise InputError("a depot cannot have a demand or a service time")
    groups = _groups(file, sites, prizes)
    items = []
    for place in np.setdiff1d(np.arange(sites.size), sites.depots).tolist():
        windows = () if sites.windows is None else (parts.window_at(place, sites.windows[place]),)
        service, release = float(services[place]), float(releases[place])
        if backhauls[place] and release and not demands[place]:
            raise InputError(f"customer {place + 1} has a backhaul, so it can have no RELEASE_TIME")
        demand, backhaul = float(demands[place]), float(backhauls[place])
        action = "pickup" if backhaul and not demand else "delivery"
        items.append(
            Item(
                str(place),
                **{action: place, f"{action}_window": windows, f"{action}_service": service},
                size={parts.LOAD: demand or backhaul},
                returns={parts.LOAD: backhaul} if demand and backhaul else {},
                penalty=float(prizes[place]) or None,
                release=release or -inf,
                group=groups.get(place),
            )
        )
    return items


def _amounts(file: Sections, size: int, needs_demands: bool) -> tuple[Floats, Floats]:
    if "DEMAND" in file and "LINEHAUL" in file:
        raise InputError("DEMAND_SECTION and LINEHAUL_SECTION mean the same; give one of them")
    key = "LINEHAUL" if "LINEHAUL" in file else "DEMAND"
    demands = file.table(key, size, 1)[:, 0] if needs_demands or key in file else np.zeros(size)
    backhauls = file.table("BACKHAUL", size, 1)[:, 0] if "BACKHAUL" in file else np.zeros(size)
    return demands, backhauls


def _groups(file: Sections, sites: Sites, prizes: Floats) -> dict[int, str]:
    """The group of each customer that has one. Exactly one customer of a group is served."""
    groups: dict[int, str] = {}
    listed = file.lists(_GROUPS, len(file.rows(_GROUPS)), sites.size) if _GROUPS in file else []
    for number, members in enumerate(listed, start=1):
        for place in sorted(members) if len(members) > 1 else ():
            if place in groups or place in sites.depots or prizes[place]:
                raise InputError(
                    f"{_GROUPS}_SECTION: location {place + 1} of group {number} is a depot, "
                    "has a prize, or is in another group"
                )
            groups[place] = f"group {number}"
    return groups
