"""Drive plans that were made under assumptions in the real traffic, against the real windows."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from tdvrp import read_plan
from tdvrp.checker.evaluation import evaluate
from tdvrp.checker.routes import routes_of

from .city_instances import City, solved_cities
from .output import Row, paper, percent
from .setup import Setup, only


@dataclass
class Verdict:
    """Sums over runs. `slacks` has the minutes from each service to the close of its window."""

    runs: int = 0
    items: int = 0
    tours: int = 0
    cost: float = 0.0
    unserved: int = 0
    slacks: list[float] = field(default_factory=list)
    places: list[tuple[float, float]] = field(default_factory=list)  # of the first run's slacks

    @property
    def late(self) -> int:
        """As in the paper, an item that is left out counts."""
        return self.unserved + sum(slack < 0 for slack in self.slacks)

    def add(self, city: City, solution: Path) -> None:
        """Each tour sets out when its plan says, and serves a stop even if it comes late."""
        problem = city.problem
        plan = evaluate(problem, routes_of(problem, read_plan(solution)))
        self.runs, self.items = self.runs + 1, self.items + len(problem.items)
        self.tours, self.cost = self.tours + len(plan.tours), self.cost + city.dollars(plan.cost)
        self.unserved += len(plan.unserved)
        where = {at.id: (at.lon or at.x or 0, at.lat or at.y or 0) for at in problem.locations}
        for stop in (stop for tour in plan.tours for stop in tour.stops):
            if stop.item and stop.slack is not None:
                self.slacks.append(60 * (stop.slack + problem.tolerance) / problem.hour)
                if self.runs == 1:
                    self.places.append(where.get(stop.location or "", (0, 0)))


Verdicts = dict[tuple[str, str], Verdict]
"""By the kind of pickups, and the preset of `assume`."""


def judge(setup: Setup, presets: Sequence[str]) -> Verdicts:
    """Run the study's sweep, and sum up each of these presets."""
    verdicts: Verdicts = {}
    for city in solved_cities(setup, setup.study):
        for preset in presets:
            verdict = verdicts.setdefault((city.pickups, preset), Verdict())
            for run in only(city.runs, "assume", preset):
                verdict.add(city, setup.folder / run.folder / "solution.json")
    return verdicts


def paper_row(pickups: str, preset: str) -> Row:
    """Of Tables 4 and 5."""
    rows = paper("assumptions")
    return next(row for row in rows if (row["pickups"], row["assume"]) == (pickups, preset))


def per_hundred(count: int | None, items: int) -> float | None:
    """Counts are given for 100 items, so that sets of any size compare."""
    return None if count is None else round(100 * count / items, 2)


def common_columns(verdicts: Verdicts, pickups: str, preset: str) -> Row:
    """Tours and cost are means for an instance, and gaps are to planning with the real times."""
    own, real = verdicts[pickups, preset], verdicts[pickups, "real"]
    theirs = paper_row(pickups, preset)
    return {
        "pickups": pickups,
        "assume": preset,
        "tours": round(own.tours / own.runs, 1),
        "cost": round(own.cost / own.runs),
        "gap": percent(own.cost / own.runs, real.cost / real.runs),
        "paper_gap": percent(theirs["cost"], paper_row(pickups, "real")["cost"]),
        "late": per_hundred(own.late, own.items),
        "paper_late": per_hundred(theirs["late"], theirs["items"]),
    }


PANELS = {"cost, % more": ["gap", "paper_gap"], "late stops for 100 items": ["late", "paper_late"]}
