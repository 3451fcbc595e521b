"""Acceptance criteria. Each says, before a step, by how much that step may raise the cost.

Knowing this threshold early lets an operator give up a hopeless step half way. A user's own
criterion has the same form as those here.
"""

import math

from tdvrp.kernels.compiler.link import linked
from tdvrp.kernels.compiler.struct import Floats, Struct


class Step(Struct):
    """A step that is about to begin. Costs and the temperature are in the problem's money."""

    number: int  # how many steps this search has begun before
    current: float  # the cost of the whole plan at which the search stands
    best: float  # that of the best plan; `current` while the two differ in what ranks before cost
    temperature: float
    progress: float  # from 0 to 1, while the temperature falls
    random: float  # in [0, 1), drawn for this step
    memory: Floats  # zeros at first, and the criterion's own; `acceptance.memory` is its length


@linked
def annealing(step: Step) -> float:
    """A step that costs d more passes with probability exp(-d / temperature)."""
    return -step.temperature * math.log(1.0 - step.random)


@linked
def threshold(step: Step) -> float:
    """A step passes if it costs less than the temperature (Dueck and Scheuer)."""
    return step.temperature


@linked
def descent(step: Step) -> float:
    """Only a step that saves something passes."""
    return 0.0
