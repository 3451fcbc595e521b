"""Pack a vehicle's battery."""

from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from tdvrp.kernels.battery import SLIP, Battery
from tdvrp.kernels.instance import Network
from tdvrp.model.problem import Problem, Vehicle
from tdvrp.model.rules.battery import range_at_start

_LIKELY = 0.95
"""Where distances depend on the time, a tour within this share of its range likely keeps it."""
_tables = WeakKeyDictionary[Network, NDArray[np.float64]]()


def pack_battery(problem: Problem, vehicle: Vehicle, network: Network) -> dict[str, Any]:
    """Return the fields of a packed vehicle that follow from its battery, if it has one."""
    if (battery := vehicle.battery) is None:
        return {}
    stations = np.array(battery.charge_at, np.int64)
    at_start = range_at_start(vehicle) - battery.reserve_km
    is_stepped = len(network.length_steps.offsets) > 0
    return {
        "has_battery": True,
        "plain_length": -1.0 if is_stepped else max(at_start, 0.0) + SLIP,
        "sure_length": at_start * (_LIKELY if is_stepped else 1.0),
        "battery": Battery(
            full=battery.km - battery.reserve_km,
            at_start=at_start,
            pace=problem.hour / (battery.km_per_hour or 1.0),
            fills=battery.fill,
            stations=stations,
            is_station=np.isin(np.arange(len(network.least)), stations),
            longest=_longest(network) if is_stepped else network.lengths,
            nearest=np.argsort(network.lengths[:, stations], axis=1, kind="stable"),
        ),
    }


def _longest(network: Network) -> NDArray[np.float64]:
    """Return each leg's length at its most. Vehicles that share a network share this too."""
    if network not in _tables:
        table, steps, size = network.lengths.copy(), network.length_steps, network.size
        origins, places = np.divmod(arcs := np.flatnonzero(np.diff(steps.offsets)), size)
        table[origins, places] = np.maximum.reduceat(steps.steps["value"], steps.offsets[arcs])
        np.fill_diagonal(table, 0.0)
        _tables[network] = table
    return _tables[network]
