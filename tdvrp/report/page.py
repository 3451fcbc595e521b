"""`report.html`: one file that holds the plan, and the style and scripts that draw it."""

import json
import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from html import escape
from itertools import groupby
from pathlib import Path
from string import Template
from typing import Any

from tdvrp.files import write_text
from tdvrp.formats.plans.clock import has_clock
from tdvrp.model.local_time import LocalTime
from tdvrp.model.plan import Stop
from tdvrp.model.week.days import days_of
from tdvrp.report import geometry
from tdvrp.report.columns import item_columns, rule_columns
from tdvrp.report.geojson import CREDIT
from tdvrp.report.news import News
from tdvrp.report.traffic import congestion
from tdvrp.report.view import ShownPlan, Spans, costs_by_kind, working_time
from tdvrp.search.statistics import Statistics

_STYLES = ("page", "phone", "print")
_SCRIPTS = (
    "plan text finding selection summary panel map map_marks map_ground map_input timeline charts "
    "main"
).split()
_HISTORY_POINTS = 600
_MOST_DAYS = 400


def write_report(
    news: News,
    path: Path,
    statistics: Statistics | None = None,
    ground: geometry.Ground = geometry.NO_GROUND,
) -> None:
    """Write the page, and with several days one more for each.

    Users' text reaches it as JSON, and the scripts show it as text only.
    """
    view = news.say.view
    data = _finite(_summary(news) | {"run": _run(statistics)})
    data |= {"tours": list(_tours(news)), "map": _map(view, ground)}
    days = sorted({tour.day or 0 for tour in view.plan.tours} - {0}) if view.problem.days else []
    pages = {day: path.with_name(f"{path.stem}-day-{day}.html") for day in days}
    if days:
        data["pages"] = [
            ("All days", path.name),
            *((view.day_name(d), pages[d].name) for d in days),
        ]
    for number, day in enumerate(days, 1):
        _write_page(view, data | _of_day(view, data, day, ground) | {"page": number}, pages[day])
    _write_page(view, data, path)


def _of_day(
    view: ShownPlan, data: Mapping[str, Any], day: int, ground: geometry.Ground
) -> dict[str, Any]:
    """Return what differs on one day's page: its tours, and the unserved items that it allows."""
    plan, numbers = view.plan, [k for k, tour in enumerate(view.plan.tours) if tour.day == day]
    items = (view.items.get(entry.item) for entry in plan.unserved)
    left = [k for k, item in enumerate(items) if not item or day in (days_of(item) or [day])]
    own = replace(
        plan, tours=[plan.tours[k] for k in numbers], unserved=[plan.unserved[k] for k in left]
    )
    totals = {
        "items": len(
            {_order(view, stop.item) or stop.item for tour in own.tours for stop in tour.stops}
            - {None}
        )
        + len(left),
        "cost": sum(tour.cost for tour in own.tours),
        "costs": costs_by_kind(replace(own, unserved=())),
        "traffic": congestion(view.problem, own),
    }
    return _finite(totals) | {  # type: ignore[no-any-return]
        "tours": [data["tours"][k] | {"number": k + 1} for k in numbers],
        "unserved": [data["unserved"][k] for k in left],
        "map": _map(ShownPlan(view.problem, own), ground),
        "changes": [],
        "run": None,
    }


def _write_page(view: ShownPlan, data: Mapping[str, Any], path: Path) -> None:
    text = json.dumps(data, separators=(",", ":"), allow_nan=False, check_circular=False)
    page = Template(_asset("page.html")).substitute(
        title=escape(view.problem.name.encode(errors="replace").decode() or "Plan"),
        style="\n".join(_asset(f"{name}.css") for name in _STYLES),
        data=text.replace("<", "\\u003c"),
        script="\n".join(_asset(f"{name}.js") for name in _SCRIPTS),
    )
    write_text(path, page)


def _asset(name: str) -> str:
    return (Path(__file__).parent / "assets" / name).read_text(encoding="utf-8")


def _summary(news: News) -> dict[str, Any]:
    view, problem, plan = news.say.view, news.say.problem, news.plan
    unserved = [(entry, view.items.get(entry.item)) for entry in plan.unserved]
    return {
        "hour": problem.hour if has_clock(problem) else None,
        "date": problem.date and problem.date.replace(tzinfo=None).isoformat(),
        "clockChanges": _clock_changes(view),
        "distanceUnit": "" if problem.benchmark else "km",
        "items": len(problem.items),
        "cost": plan.cost,
        "costs": costs_by_kind(plan),
        "unserved": [
            vars(entry)
            | {
                "extra": item_columns(problem, item) if item else {},
                "order": _order(view, entry.item),
            }
            for entry, item in unserved
        ],
        "violations": plan.violations,
        "forced": plan.forced,
        "now": plan.now,
        "changes": [vars(change) for change in plan.changes],
        "driverColumns": sorted(news.say.headings),
        "traffic": congestion(problem, plan),
    }


def _clock_changes(view: ShownPlan) -> list[tuple[float, float]]:
    """Return (time, lead) for the days around the tours: from then on, the clocks lead by that."""
    problem, local = view.problem, LocalTime.of(view.problem)
    times = [s.start for tour in view.plan.tours for s in tour.stops if math.isfinite(s.start)]
    if not (problem.timezone and problem.date and times):
        return []
    quarter, day = problem.hour / 4, 96  # clocks change on the quarter of an hour
    first = int(min(times) / quarter) - 7 * day
    last = min(int(max(times) / quarter) + 7 * day, first + _MOST_DAYS * day)
    moments = (k * quarter for k in range(first, last))
    periods = groupby(moments, key=lambda time: round(local.wall(time) - time, 6))
    return [(next(period), lead) for lead, period in periods]


def _tours(news: News) -> Iterator[dict[str, Any]]:
    view = news.say.view
    for index, tour in enumerate(view.plan.tours):
        details = zip(tour.stops, view.spans[index], view.chances[index], strict=True)
        yield {
            "name": view.names[index],
            "extra": dict(view.vehicle_columns.get(tour.vehicle, {})),
            "cost": _number(tour.cost),
            "km": _number(tour.km),
            "working": _number(working_time(tour)),
            "events": list(news.events(index + 1)),
            "instructions": news.instructions(index + 1),
            "stops": [_stop(news, index + 1, *each) for each in details],
        }


def _stop(news: News, tour: int, stop: Stop, times: Spans, chance: float | None) -> dict[str, Any]:
    view, giver = news.say.view, news.giver(tour, stop)
    rules = rule_columns(view.items[stop.item]) if stop.item in view.items else {}
    rules |= {"amount": news.say.size(stop.item)} if stop.share not in (None, 1) else {}
    extra = {} if giver else rules | view.link_columns.get(stop.item or "", {}) | dict(stop.extra)
    shown = {
        "action": stop.action,
        "item": stop.item,
        "order": _order(view, stop.item),
        "place": news.say.place(stop, news.say.columns(extra)) or None,
        "giver": giver,
        "arrival": _number(stop.arrival),
        "start": _number(stop.start),
        "departure": _number(stop.departure),
        "window": stop.window and [_number(stop.window[0]), _number(stop.window[1])],
        "slack": _number(stop.slack),
        "load": {name: _number(amount) for name, amount in stop.load.items()},
        "extra": extra,
        "during": stop.during,
        "unpaid": _number(stop.unpaid),
        "outcome": stop.outcome,
        "range": _number(stop.range_km),
        "charged": _number(stop.charged_km),
        "past": view.is_past(stop) or None,
        "drive": _number(times.drive),
        "ride": _number(times.ride) if view.has_ride_limits else None,
        "late": _number(times.late),
        "chance": chance,
    }
    return {key: value for key, value in shown.items() if value is not None}


def _map(view: ShownPlan, ground: geometry.Ground) -> dict[str, Any] | None:
    if not view.positions:
        return None
    project = geometry.Projection(view.positions.values(), view.on_earth)
    stops = [stop for tour in view.plan.tours for stop in tour.stops]
    return {
        "metres": view.on_earth,
        "credit": CREDIT if len(ground.streets) or view.has_roads else None,
        "streets": project.lines(ground.streets),
        "landmarks": project.lines(points for _, _, points in ground.landmarks)
        | {"labels": [(kind, name) for kind, name, _ in ground.landmarks]},
        "legs": project.lines(leg for legs in view.legs for leg in legs),
        "stops": project.spots([view.point(stop) for stop in stops]),
        "parking": project.spots([stop.parked_at for stop in stops]),
        "unserved": project.spots(geometry.unserved_positions(view.problem, view.plan)),
    }


def _run(statistics: Statistics | None) -> dict[str, Any] | None:
    if statistics is None:
        return None
    history = [(s.seconds, s.cost, s.tours) for s in statistics.history if s.cost is not None]
    thinned = history[: -1 : len(history) // _HISTORY_POINTS + 1] + history[-1:]
    return {"seconds": statistics.seconds, "iterations": statistics.iterations, "history": thinned}


def _number(value: float | None) -> float | None:
    """Return a number in few digits, or None for one that JSON lacks."""
    return round(value * 1e6) / 1e6 if value is not None and -1e300 < value < 1e300 else None


def _order(view: ShownPlan, name: str | None) -> str | None:
    """Return the id of the split item to which a part belongs."""
    item = view.items.get(name)
    return item.part.order if item and item.part else None


def _finite(value: Any) -> Any:
    """Return `value` with null for each number that JSON lacks."""
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, Mapping):
        return {key: _finite(part) for key, part in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_finite, value))
    return _number(value)
