"""A plan in a notebook: its stops as a dataframe, and its tours as a plot."""

import math
from typing import TYPE_CHECKING

import pandas as pd

from tdvrp.errors import InputError
from tdvrp.model.plan import Plan
from tdvrp.model.problem import Location, Problem
from tdvrp.report.tables import stop_rows
from tdvrp.report.view import ShownPlan

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def stops(problem: Problem, plan: Plan) -> pd.DataFrame:
    """Return a row for each stop, with the columns of `stops.csv`."""
    return pd.DataFrame(stop_rows(ShownPlan(problem, plan)))


def plot_plan(problem: Problem, plan: Plan, axes: "Axes | None" = None) -> "Axes":
    """Draw a line for each tour, along its roads where the plan has them, and a dot a stop."""
    points = {place.id: point for place in problem.locations if (point := _point(place))}
    if not points:
        raise InputError("the problem's locations have no coordinates to plot")
    if axes is None:
        from matplotlib import pyplot

        axes = pyplot.subplots()[1]
    for tour in plan.tours:
        line: list[tuple[float, float]] = []
        dots = []
        for stop in tour.stops:
            line += [(lon, lat) for lat, lon in stop.path]
            if stop.location in points:
                dots.append(len(line))
                line.append(points[stop.location])
        xs, ys = [x for x, _ in line], [y for _, y in line]
        axes.plot(xs, ys, marker="o", markersize=3, markevery=dots, label=tour.vehicle)
    latitudes = [place.lat for place in problem.locations if place.lat is not None]
    axes.set_aspect(1 / math.cos(math.radians(latitudes[0])) if latitudes else 1)
    return axes


def _point(place: Location) -> tuple[float, float] | None:
    x, y = (place.x, place.y) if place.lat is None else (place.lon, place.lat)
    return None if x is None or y is None else (x, y)
