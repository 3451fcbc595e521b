"""What it means to leave an item out: a penalty if it is optional, and otherwise its priority."""

from collections import Counter

from tdvrp.model.plan import Plan
from tdvrp.model.problem import Problem
from tdvrp.model.validation.subject import each_item


def validate(problem: Problem) -> None:
    """Refuse negative penalties, and priorities that are not whole numbers."""
    for subject, item in each_item(problem):
        if item.penalty is not None:
            subject.number(item.penalty, "penalty")
        subject.whole(item.priority, "priority", low=-(2**31) + 1)


def shortfall(problem: Problem, plan: Plan) -> tuple[int, ...]:
    """How many required items the plan leaves out at each priority, from the highest down.

    Of two plans of one problem, the one with the lower shortfall is better whatever it costs.
    """
    priorities = {item.id: item.priority for item in problem.items}
    missing = Counter(priorities[entry.item] for entry in plan.unserved if entry.penalty is None)
    return tuple(missing[level] for level in sorted(set(priorities.values()), reverse=True))
