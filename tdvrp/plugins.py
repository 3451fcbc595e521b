"""What a user's own operator may import. docs/writing-an-operator.md is the tutorial."""

from tdvrp.operators.outside.proposal import RELOAD
from tdvrp.operators.outside.view import PlanView

__all__ = ["RELOAD", "PlanView"]
