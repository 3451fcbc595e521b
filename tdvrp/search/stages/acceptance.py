"""Acceptance criteria, turned into the two numbers that kernels see."""

from tdvrp.kernels.walk.steps import Walk
from tdvrp.search.config.options import Acceptance

_SUPPLE_STOPS, _STIFFEST = 20, 5.0


def cool(walk: Walk, options: Acceptance, hot: float, cold: float, progress: float) -> None:
    """Set the temperature that lies `progress` of the way from `hot` to `cold`, geometrically."""
    cold = max(min(cold, hot), 1e-4 * hot)
    temperature = _unit(walk) * hot ** (1.0 - progress) * cold**progress
    walk.temperature = temperature if options.criterion == "annealing" else 0.0
    walk.slack = temperature if options.criterion == "threshold" else 0.0


def _unit(walk: Walk) -> float:
    """Pairs tie distant parts of a long tour together, which then takes more heat to reshape."""
    stops, solution = len(walk.actions), walk.solution
    paired = max(stops / solution.instance.item_count - 1.0, 0.0)
    length = min(max(stops / max(solution.used, 1) / _SUPPLE_STOPS, 1.0), _STIFFEST)
    return walk.scale * length**paired
