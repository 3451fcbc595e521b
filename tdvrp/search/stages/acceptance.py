"""The temperature of a walk, and the criterion by which it accepts steps."""

from collections.abc import Iterator
from contextlib import contextmanager

from tdvrp.kernels.compiler.addresses import address_of
from tdvrp.kernels.walk.criteria import descent
from tdvrp.kernels.walk.steps import Walk

_SUPPLE_STOPS, _STIFFEST = 20, 5.0


def cool(walk: Walk, hot: float, cold: float, progress: float) -> None:
    """Set the temperature that lies `progress` of the way from `hot` to `cold`, geometrically."""
    cold = max(min(cold, hot), 1e-4 * hot)
    walk.temperature = _unit(walk) * hot ** (1.0 - progress) * cold**progress
    walk.step.progress = progress


@contextmanager
def descending(walk: Walk) -> Iterator[None]:
    """Within this block the walk accepts only steps that save something."""
    usual, walk.criterion = walk.criterion, address_of(descent)
    try:
        yield
    finally:
        walk.criterion = usual


def _unit(walk: Walk) -> float:
    """Pairs tie distant parts of a long tour together, which then takes more heat to reshape."""
    stops, solution = len(walk.actions), walk.solution
    paired = max(stops / solution.instance.item_count - 1.0, 0.0)
    length = min(max(stops / max(solution.used, 1) / _SUPPLE_STOPS, 1.0), _STIFFEST)
    return walk.scale * length**paired
