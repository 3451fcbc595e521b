"""Several plans side by side, on one page and in one table, with their differences to the first."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from math import isfinite
from pathlib import Path
from typing import NamedTuple

import numpy as np

from tdvrp.model.wording import listing
from tdvrp.report import geometry
from tdvrp.report.news import News
from tdvrp.report.page import write_report
from tdvrp.report.tables import write_csv
from tdvrp.report.templates import write_template
from tdvrp.report.view import ShownPlan, costs_by_kind, working_time
from tdvrp.report.wording import Wording

MOST_PLANS = 100
_MOST_FAULTS_SHOWN = 20
_SKETCH_SIZE = 1000


class Figure(NamedTuple):
    """One row: a value for each plan, of which less is better. A part belongs to a row above."""

    name: str
    values: Sequence[float | None]
    decimals: int
    is_part: bool = False

    def differences(self) -> list[float | None]:
        """Return by how much each value exceeds the first."""
        first = self.values[0]
        return [None if first is None or each is None else each - first for each in self.values]

    def texts(self) -> list[tuple[str, str]]:
        """Return each value, and its difference to the first, such as `-2 (-20.0%)`."""
        texts = []
        for value, more in zip(self.values, self.differences(), strict=True):
            change = f"{more:+,.{self.decimals}f}" if more and round(more, self.decimals) else ""
            share = f" ({more / self.values[0]:+.1%})" if more and change and self.values[0] else ""
            texts.append(("" if value is None else f"{value:,.{self.decimals}f}", change + share))
        return texts


def figures(views: Sequence[ShownPlan]) -> list[Figure]:
    """Return the rows of the comparison."""
    tours = [[tour for tour in view.plan.tours if len(tour.stops) > 2] for view in views]
    hours = [view.problem.hour for view in views]
    late = [[s.late for spans in view.spans for s in spans if s.late] for view in views]
    chances = [[c for own in view.chances for c in own if c is not None] for view in views]
    left_out = [Counter(each.penalty is None for each in view.plan.unserved) for view in views]
    kms = [[tour.km for tour in own if tour.km is not None] for own in tours]
    working = [sum(map(working_time, own)) for own in tours]
    driving = [sum(s.drive for spans in view.spans for s in spans) for view in views]
    rows = [
        Figure("Cost", [view.plan.cost for view in views], 2),
        *_parts([costs_by_kind(view.plan) for view in views], 2),
        Figure("Vehicles", list(map(len, tours)), 0),
        *_parts([Counter(tour.vehicle for tour in own) for own in tours], 0),
        Figure("Distance, km", [sum(own) if own else None for own in kms], 1),
        Figure("Working hours", list(np.divide(working, hours)), 1),
        Figure("Driving", list(np.divide(driving, hours)), 1, is_part=True),
        Figure("Late stops", list(map(len, late)), 0),
        Figure("Minutes late", list(np.divide([60 * sum(own) for own in late], hours)), 0),
        Figure("Late stops to expect", [sum(own) if own else None for own in chances], 1),
        Figure("Required items unserved", [own[True] for own in left_out], 0),
        Figure("Optional items left out", [own[False] for own in left_out], 0),
        Figure("Broken rules", [len(_faults(view)) for view in views], 0),
    ]
    rows = [row._replace(values=list(map(_finite, row.values))) for row in rows]
    return [row for row in rows if any(value is not None for value in row.values)]


def _finite(value: float | None) -> float | None:
    return float(value) if value is not None and isfinite(value) else None


def _parts(amounts: Sequence[Mapping[str, float]], decimals: int) -> Iterator[Figure]:
    for name in dict.fromkeys(name for own in amounts for name, value in own.items() if value):
        yield Figure(name, [own.get(name, 0) for own in amounts], decimals, is_part=True)


def _faults(view: ShownPlan) -> list[str]:
    return [*view.plan.violations, *view.plan.forced]


def verdicts(views: Mapping[str, ShownPlan]) -> Iterator[str]:
    """Yield a sentence for each plan but the first: what it saves, and what qualifies that."""
    (base, first), *others = views.items()
    for name, view in others:
        more = view.plan.cost - first.plan.cost
        if not isfinite(more):
            text = f"{name} and {base} do not compare: one uses a road that does not exist."
        elif round(more, 2) == 0:
            text = f"{name} costs the same as {base}."
        else:
            share = f" ({abs(more / first.plan.cost):.1%})" if first.plan.cost else ""
            side = "more" if more > 0 else "less"
            text = f"{name} costs {abs(more):,.2f}{share} {side} than {base}."
        yield " ".join(
            [text, *_caveats(name, view, base, first), *_caveats(base, first, name, view)]
        )


def _caveats(name: str, view: ShownPlan, other_name: str, other: ShownPlan) -> Iterator[str]:
    """Yield what makes a plan look cheaper than the other: work left undone, and broken rules."""
    served = {stop.item for tour in other.plan.tours for stop in tour.stops}
    missing = (each.item for each in view.plan.unserved if each.penalty is None)
    if undone := [item for item in missing if item in served]:
        yield f"{name} leaves out {listing(undone)}, which {other_name} serves."
    if faults := len(_faults(view)):
        yield f"{name} breaks {faults} rule{'s' * (faults > 1)}."


def write_comparison(views: Mapping[str, ShownPlan], folder: Path) -> None:
    """Write `comparison.html` and `comparison.csv`, and each plan's report as `plan-1.html` on."""
    rows, names = figures(list(views.values())), list(views)
    header = ["figure", *names, *(f"{name} less {names[0]}" for name in names[1:])]
    write_csv(folder / "comparison.csv", header, _table(rows), "\ufeff")
    for number in range(len(views) + 1, MOST_PLANS + 1):
        (folder / f"plan-{number}.html").unlink(missing_ok=True)
    plans = []
    for number, (name, view) in enumerate(views.items(), start=1):
        write_report(News(Wording(view)), folder / f"plan-{number}.html")
        unserved = [f"{each.item}: {each.reason}" for each in view.plan.unserved]
        plans.append({"name": name, "faults": _faults(view) + unserved})
    title = views[names[0]].problem.name
    page = {"plans": plans, "rows": rows, "verdicts": list(verdicts(views)), "title": title}
    sketches = _sketches(list(views.values()))
    path = folder / "comparison.html"
    write_template(path.name, path, **page, sketches=sketches, most=_MOST_FAULTS_SHOWN)


def _table(rows: Sequence[Figure]) -> Iterator[list[str | float | None]]:
    whole = ""
    for row in rows:
        whole = whole if row.is_part else row.name
        numbers = [*row.values, *row.differences()[1:]]
        name = f"{whole}: {row.name}" if row.is_part else whole
        yield [name, *(each and round(each, max(row.decimals, 2)) + 0.0 for each in numbers)]


def _sketches(views: Sequence[ShownPlan]) -> list[list[str]]:
    """Return each plan's tours as the points of SVG lines, all to one scale."""
    if not views[0].positions:
        return []
    project = geometry.Projection(views[0].positions.values(), views[0].on_earth)
    plans = [
        [np.reshape(project(geometry.joined(legs)), (-1, 2)) for legs in view.legs]
        for view in views
    ]
    points = np.concatenate([np.zeros((0, 2)), *(line for lines in plans for line in lines)])
    if not len(points):
        return []
    middle, extent = (
        (points.min(axis=0) + points.max(axis=0)) / 2,
        np.ptp(points, axis=0).max() or 1,
    )
    return [
        [" ".join(map(str, _pixels(line - middle, extent))) for line in lines] for lines in plans
    ]


def _pixels(line: np.ndarray, extent: float) -> list[int]:
    return np.rint(line * _SKETCH_SIZE / extent).astype(int).ravel().tolist()
