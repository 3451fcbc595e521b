"""How a member of a team that takes turns (`kernels.shared.turns`) waits for the others."""

import os
import time

from tdvrp.kernels.shared.turns import Turns
from tdvrp.operators.plugins.callbacks import Callback

_PATIENCE_SECONDS = 10.0  # a member that holds up its team for longer is taken to be dead
_EAGER_SECONDS, _NAP_SECONDS = 0.001, 1e-5


class Waiting:
    """Most waits are shorter than the shortest sleep, so it first only offers its core."""

    def __init__(self) -> None:
        self.is_eager, self._since = True, 0.0
        self.callback = Callback(self._pause, 0.0)

    def _pause(self, turns: Turns) -> float:
        now = time.monotonic()
        if turns.pauses == 0:
            self._since = now
        if self.is_eager and now < self._since + _EAGER_SECONDS:
            os.sched_yield()
        else:
            time.sleep(_NAP_SECONDS)
        return float(now < self._since + _PATIENCE_SECONDS)
