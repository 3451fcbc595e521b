"""What a user's own operator may import. docs/writing-an-operator.md is the tutorial."""

from tdvrp.operators.plugins.proposal import RELOAD
from tdvrp.operators.plugins.view import PlanView

__all__ = ["RELOAD", "PlanView"]
