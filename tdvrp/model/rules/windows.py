"""When a service may start, and what it costs to be late."""

from math import inf

from tdvrp.model.problem import Problem
from tdvrp.model.validation.subject import each_item


def validate(problem: Problem) -> None:
    """Refuse windows that end before they start or belong to no stop, and negative prices."""
    for subject, item in each_item(problem):
        for action in ("pickup", "delivery"):
            field = f"{action}_window"
            subject.windows(getattr(item, field), field, reach=inf)
            if getattr(item, action) is None and getattr(item, field):
                subject.refuse(f"has a {field}, but no {action}")
        subject.number(item.late_per_minute, "late_per_minute")
        subject.number(item.max_late, "max_late", high=inf)
        subject.steps(item.deadline_costs, "deadline_costs")
