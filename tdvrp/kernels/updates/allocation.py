"""Allocate tours and the evaluator's working memory."""

from typing import Any

import numpy as np

from tdvrp.kernels.instance import Instance
from tdvrp.kernels.rules.register import RULES
from tdvrp.kernels.tour.scratch import (
    DROP,
    KNOWN_PRICE,
    LABEL,
    LINE,
    PAUSE,
    SCHEDULES,
    TIMES,
    Labels,
    Ride,
    Scratch,
    Sketch,
    Timetable,
)
from tdvrp.kernels.tour.state import HOLD, SUM, VISIT, Tour

_LABELS = 512
_KNOWN_PRICES = 2**15  # a power of two
_SEARCH_ALLOWANCE = 200_000  # ticks, for the optimal schedule of one tour


def new_tours(
    instance: Instance, scratch: Scratch, count: int, backups: bool = False
) -> list[Tour]:
    """Allocate this many tours. Backups hold only what `copy_tour` copies."""
    visits, dimensions = instance.max_visits, instance.sizes.shape[1]
    arrays: dict[str, Any] = {
        "visits": np.zeros((count, visits), VISIT),
        "total": np.zeros((count, dimensions), np.int64),
        "pauses": np.zeros((count, instance.max_pauses), PAUSE),
    }
    if not backups:
        arrays |= {"holds": np.zeros((count, visits), HOLD), "sums": np.zeros((count, visits), SUM)}
        for name in ("load", "peak_so_far", "peak_to_come", "delivered"):
            arrays[name] = np.zeros((count, visits, dimensions), np.int64)
    shared = {"instance": instance, "scratch": scratch, "vehicle": instance.vehicles[0]}
    return [
        Tour(**shared, **{name: rows[k] for name, rows in arrays.items()}) for k in range(count)
    ]


def new_scratch(instance: Instance) -> Scratch:
    """Allocate the working memory. It holds addresses, and so must stay in this process."""
    networks = {vehicle.network for vehicle in instance.vehicles}
    hours = _LABELS, max(len(vehicle.breaks) for vehicle in instance.vehicles)
    remembers = instance.tiny and not instance.links.count  # with pins, a tour has many prices
    scratch = Scratch(
        labels=Labels(at=np.zeros(_LABELS, LABEL), driven=np.zeros(hours), worked=np.zeros(hours)),
        ride=Ride(),
        sketch=Sketch(),
        trial=new_timetable(instance),
        chosen=new_timetable(instance),
        shares=np.zeros(max(9 + 2 * len(v.wages) + 3 * v.windowed for v in instance.vehicles)),
        allowance=_SEARCH_ALLOWANCE,
        rule_costs=[rule.address for rule in RULES],
        lines=np.full((len(SCHEDULES), len(instance.actions)), -1, LINE),
        known_prices=np.zeros(_KNOWN_PRICES if remembers else 0, KNOWN_PRICE),
        stack=np.zeros(instance.max_visits, np.int64),
        seen=np.zeros(len(instance.actions), np.int64),
        position=np.zeros(len(instance.actions), np.int64),
        bounds=np.zeros(instance.max_visits),
        delivery_bounds=np.zeros(instance.max_visits),
        drops=np.zeros(instance.max_visits, DROP),
        longest=[vehicle.max_duration for vehicle in instance.vehicles],
    )
    scratch.allocate(4096, max(network.most_points for network in networks) + 2)
    return scratch


def new_timetable(instance: Instance) -> Timetable:
    """Allocate the timetable of one tour."""
    return Timetable(
        pauses=np.zeros(instance.max_pauses, PAUSE), times=np.zeros(instance.max_visits, TIMES)
    )
