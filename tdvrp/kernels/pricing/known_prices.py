"""The prices of tours that a tiny problem's search has already scheduled.

There every tour gets its optimal schedule, which is slow, and the same few tours come up again and
again. A price depends on the vehicle, the stops and their sizes, so it is kept under a hash.
"""

from typing import Annotated, Any

from tdvrp.kernels.compiler.link import inlined
from tdvrp.kernels.compiler.struct import from_dtype
from tdvrp.kernels.tour.scratch import KNOWN_PRICE
from tdvrp.kernels.tour.state import Tour, action_at

_MIXER = 0x2545F4914F6CDD1D

KnownPrice = Annotated[Any, from_dtype(KNOWN_PRICE)]


@inlined
def key_of(tour: Tour) -> int:
    """Return a hash of the tour's vehicle and stops. It is odd, unlike the key of an empty slot."""
    key = tour.vehicle.index + 1
    for position in range(1, tour.size):
        key = (key ^ (key >> 29)) * _MIXER + tour.visits[position].action
        item = action_at(tour, position).item
        if item >= 0 and len(tour.instance.plan_rules.splits.is_spare) > 0:
            for dimension in range(len(tour.total)):
                key = (key ^ (key >> 29)) * _MIXER + tour.instance.sizes[item, dimension]
    return (key ^ (key >> 29)) * _MIXER | 1


@inlined
def slot_for(tour: Tour, key: int) -> KnownPrice:
    """Where this key is kept, unless another has taken its place."""
    prices = tour.scratch.known_prices
    return prices[(key >> 32) & (len(prices) - 1)]
