"""Fill in a network's tables of lower bounds."""

from math import inf

import numpy as np

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.compiler.struct import BoundTable, FloatTable, Struct
from tdvrp.kernels.instance import PROFILED, Network
from tdvrp.kernels.travel.arcs import parking


class RoundedTable(Struct):
    """A table, and room for it in single precision."""

    exact: FloatTable
    rounded: BoundTable


@inlined
def _rounded_down(value: float) -> float:
    nearest = np.float32(value)
    return float(nearest if nearest <= value else np.float32(value * (1.0 - 1.2e-7)))


@linked
def round_down(tables: RoundedTable) -> bool:
    """Round the table down to single precision. Returns whether nothing was lost."""
    exact, rounded, whole = tables.exact, tables.rounded, True
    for here in range(len(exact)):
        for there in range(len(exact)):
            rounded[here, there] = _rounded_down(exact[here, there])
            whole &= rounded[here, there] == exact[here, there]
    return whole


@inlined
def _least_driving(network: Network, here: int, there: int) -> float:
    if here == there or max(here, there) == network.size:
        return 0.0
    if network.form == PROFILED:
        fastest = 0.0
        for speed in network.speeds[network.classes[here, there]]:
            fastest = max(fastest, speed)
        return network.times[here, there] / fastest
    least, arc = inf, here * network.size + there
    for k in range(network.offsets[arc], network.offsets[arc + 1]):
        least = min(least, network.points[k].arrival - network.points[k].departure)
    return least


@linked
def bound_travel(network: Network) -> None:
    """Fill in `least` for a network that is not constant."""
    for here in range(len(network.least)):
        for there in range(len(network.least)):
            least = _least_driving(network, here, there)
            least += parking(network, here, there)
            network.least[here, there] = _rounded_down(least)
