"""Acceptance criteria, turned into the two numbers that kernels see."""

from tdvrp.kernels.walk import Walk
from tdvrp.search.options import Acceptance


def cool(walk: Walk, options: Acceptance, hot: float, cold: float, progress: float) -> None:
    """Set the temperature that lies `progress` of the way from `hot` to `cold`, geometrically."""
    cold = max(min(cold, hot), 1e-4 * hot)
    temperature = walk.scale * hot ** (1.0 - progress) * cold**progress
    walk.temperature = temperature if options.criterion == "annealing" else 0.0
    walk.slack = temperature if options.criterion == "threshold" else 0.0
