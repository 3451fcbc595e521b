"""Allocate tours and the evaluator's working memory."""

from typing import Any

import numpy as np

from tdvrp.kernels.instance import Instance
from tdvrp.kernels.tour.scratch import LINE, SCHEDULES, Scratch
from tdvrp.kernels.tour.state import HOLD, SUM, VISIT, Tour


def new_tours(
    instance: Instance, scratch: Scratch, count: int, backups: bool = False
) -> list[Tour]:
    visits, dimensions = instance.max_visits, instance.sizes.shape[1]
    arrays: dict[str, Any] = {
        "visits": np.zeros((count, visits), VISIT),
        "total": np.zeros((count, dimensions), np.int64),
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
    networks = {vehicle.network for vehicle in instance.vehicles}
    scratch = Scratch(
        lines=np.full((len(SCHEDULES), len(instance.actions)), -1, LINE),
        stack=np.zeros(instance.max_visits, np.int64),
        seen=np.zeros(len(instance.actions), np.int64),
        bounds=np.zeros(instance.max_visits),
        delivery_bounds=np.zeros(instance.max_visits),
        later_bounds=np.zeros(instance.max_visits),
    )
    scratch.allocate(4096, max(network.most_points for network in networks) + 2)
    return scratch
