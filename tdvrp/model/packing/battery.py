"""Pack a vehicle's battery."""

from typing import Any

import numpy as np

from tdvrp.kernels.battery import Battery
from tdvrp.kernels.instance import Network
from tdvrp.model.problem import Problem, Vehicle
from tdvrp.model.rules.battery import range_at_start

_LIKELY = 0.8
"""Where distances depend on the time, a tour within this share of its range likely keeps it."""


def pack_battery(problem: Problem, vehicle: Vehicle, network: Network) -> dict[str, Any]:
    """Return the fields of a packed vehicle that follow from its battery, if it has one."""
    if (battery := vehicle.battery) is None:
        return {}
    stations, grace = np.array(battery.charge_at, np.int64), problem.tolerance / 2
    at_start = range_at_start(vehicle) - battery.reserve_km + grace
    is_stepped = len(network.length_steps.offsets) > 0
    return {
        "has_battery": True,
        "plain_length": -1.0 if is_stepped else max(at_start, 0.0),
        "sure_length": at_start * (_LIKELY if is_stepped else 1.0),
        "battery": Battery(
            full=battery.km - battery.reserve_km + grace,
            at_start=at_start,
            pace=problem.hour / (battery.km_per_hour or 1.0),
            fills=battery.fill,
            stations=stations,
            is_station=np.isin(np.arange(len(network.least)), stations),
            nearest=np.argsort(network.lengths[:, stations], axis=1, kind="stable"),
        ),
    }
