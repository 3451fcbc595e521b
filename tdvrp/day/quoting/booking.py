"""What it takes to book a quoted order."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from tdvrp.day.day import Day
from tdvrp.day.quoting.roster import Roster
from tdvrp.day.stored import with_order
from tdvrp.model.plan import Order, Plan, Route
from tdvrp.model.problem import Problem, Step
from tdvrp.model.week.layout import visits_of


@dataclass(frozen=True)
class Booking:
    """The `order`, and the new `routes` by their rows in the `roster`."""

    roster: Roster
    order: Order
    routes: Mapping[int, Route]
    booked: tuple[Problem, Plan] | None = None  # if the quote has made the booking already

    def made(self, locked: Problem) -> tuple[Problem, Plan]:
        """Return the `locked` problem with the order, and its checked plan."""
        if self.booked:
            return self.booked
        problem, rows = with_order(locked, self.order), self.roster.rows
        day, names = Day(problem), [item.id for item in self.roster.day.remaining.items]

        visits = visits_of(self.order.item, problem.days)
        new = dict(zip(self.routes, visits, strict=False))  # by row

        def step_of(step: Step, row: int) -> Step:
            if step.action not in ("pickup", "delivery"):
                return step
            name = names[step.index] if step.index < len(names) else new[row].id
            return step._replace(index=day.reduction.items[name])

        routes = [self.routes.get(position, row.route) for position, row in enumerate(rows)]
        routes = [
            replace(
                route, steps=[step_of(step, k) for step in route.steps], name=rows[k].route.name
            )
            for k, route in enumerate(routes)
        ]
        plan = day.timed(routes)
        if plan.violations:
            raise RuntimeError(f"the checker rejects the booking: {plan.violations[0]}")
        return problem, plan
