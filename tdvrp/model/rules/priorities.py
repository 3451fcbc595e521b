"""What it means to leave an item out: a penalty if it is optional, and otherwise its priority."""

from tdvrp.model.problem import Problem
from tdvrp.model.validation.subject import each_item


def validate(problem: Problem) -> None:
    """Refuse negative penalties, and priorities that are not whole numbers."""
    for subject, item in each_item(problem):
        if item.penalty is not None:
            subject.number(item.penalty, "penalty")
        subject.whole(item.priority, "priority", low=-(2**31) + 1)
