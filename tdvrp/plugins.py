"""What a user's own parts of the search may import. docs/extending.md describes them all."""

from tdvrp.kernels.walk.criteria import Step, annealing, descent, threshold
from tdvrp.model.tour_view import RELOAD, Legs, TourView
from tdvrp.operators.plugins.proposal import ACCEPTED, BEST, IMPROVED, NEW, REJECTED
from tdvrp.operators.plugins.view import PlanView
from tdvrp.parallel.schemes.run import Run
from tdvrp.search.selection import Selection, Turn
from tdvrp.search.stages.acceptance import AcceptanceCriterion
from tdvrp.search.stages.stopping import StoppingCriterion
from tdvrp.search.statistics import Snapshot

__all__ = [
    "ACCEPTED", "BEST", "IMPROVED", "NEW", "REJECTED", "RELOAD", "AcceptanceCriterion", "Legs",
    "PlanView", "Run", "Selection", "Snapshot", "Step", "StoppingCriterion", "TourView", "Turn",
    "annealing", "descent", "threshold",
]  # fmt: skip
