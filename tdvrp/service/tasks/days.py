"""Planning a day, taking its news, quoting and booking, and its files."""

import io
import json
import zlib
from collections.abc import Sequence
from dataclasses import replace
from math import inf
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

import tdvrp
from tdvrp.day.changes import changes_between
from tdvrp.day.quoting.quotes import Quote, Quotes
from tdvrp.day.stored import restored
from tdvrp.errors import InputError
from tdvrp.formats.plans.clock import clock_time
from tdvrp.formats.problem_file.news import NewsReader
from tdvrp.model.problem import Problem
from tdvrp.service.messages import DayState, Json, Planned, ResultFiles
from tdvrp.service.refusals import RefusalError
from tdvrp.service.tasks.context import Context, problem_content, rendered, tours_by_driver
from tdvrp.service.tasks.stored_day import News, StoredDay, morning, stored_day
from tdvrp.warning import collected

_STATUS_KEYS = ("now", "assume", "freeze", "change_cost")
_REPLAN_SECONDS = 0.5


def create(context: Context, data: bytes, options: Json) -> Planned:
    """Return the first plan for a problem file."""
    problem, _, warnings = morning(context, data)
    result = context.solver.solve(problem, **options, stop=context.stop)
    return context.planned(problem, result.plan, [*warnings, *result.warnings])


def replan(context: Context, state: DayState, request: Json) -> Planned:
    """Return a plan that takes the waiting news in."""
    day = stored_day(context, state)
    keys = {key: value for key, value in request.items() if key in _STATUS_KEYS}
    options = {key: value for key, value in request.items() if key not in _STATUS_KEYS}
    if not options.keys() & {"time_limit", "iterations", "effort"}:
        options |= {
            "time_limit": _REPLAN_SECONDS,
            "iterations": 1_500 * len(day.problem.items) + 500,
        }
    with collected() as warnings:
        problem = day.with_waiting(lambda news: day.locked(news, keys))
    result = context.solver.solve(problem, **options, initial=day.plan, stop=context.stop)
    return context.planned(problem, result.plan, [*warnings, *result.warnings])


def admit(
    context: Context, state: DayState, kind: str, entries: Sequence[Json]
) -> tuple[list[Json], list[str]]:
    """Return the orders or events that are new, and warnings. Refuse all if one does not fit."""
    day = stored_day(context, state)
    query = "SELECT content FROM news WHERE day = ? AND kind = ?"
    known = {_spelt(json.loads(each)) for (each,) in context.store.rows(query, state.number, kind)}
    entries = [_timed(day, entry) for entry in entries] if kind == "event" else entries
    new = list({_spelt(entry): entry for entry in entries if _spelt(entry) not in known}.values())
    with collected() as warnings:
        if kind == "order":
            _require_new_ids(day, [each.item.id for each in NewsReader(day.problem).orders(new)])
            day.locked([(kind, order) for order in new], {})
        elif new:
            events = [(kind, event) for event in new]
            day.status(events, {})  # so that a fault has its place in this request
            day.with_waiting(lambda news: day.locked([*news, *events], {}))
    return new, [context.public(warning) for warning in dict.fromkeys(warnings)]


def quote(context: Context, state: DayState, request: Json) -> Json:
    """Return a quote for each of the request's windows."""
    day = stored_day(context, state)
    quotes, _ = _quotes(context, day, request, request["windows"])
    return {"quotes": [_described(day.problem, each) for each in quotes]}


def book(context: Context, state: DayState, request: Json) -> tuple[Json, Planned]:
    """Return the quote for the request's window, and the plan with the order in it."""
    day = stored_day(context, state)
    (offer,), warnings = _quotes(context, day, request, [request["window"]])
    if offer.cost is None:
        raise RefusalError(409, f"that window cannot be booked. {offer.reason}")
    if offer.cost > request.get("max_cost", inf) + 1e-6:
        raise RefusalError(409, f"that window now costs {offer.cost:.2f}, more than max_cost")
    desk = context.taken_last("desk")[0]  # it no longer stands for this state of the day
    plan = desk.book(offer)
    return _described(day.problem, offer), context.planned(desk.problem, plan, warnings)


def changes(context: Context, state: DayState, since: int) -> dict[str, Json]:
    """Return each driver's tour, and the changes since a version that concern that driver."""
    day = stored_day(context, state)
    problem, plans = day.problem, (day.plan_of(since), day.plan)
    old, new = ({n: name for name, n in tours_by_driver(problem, plan).items()} for plan in plans)
    drivers: dict[str, Json] = {name: {"tour": n, "changes": []} for n, name in new.items()}
    for change in changes_between(problem, *(plan.tours for plan in plans)):
        names = old.get(change.old_tour or 0), new.get(change.new_tour or 0)
        entry: Json = {"item": change.item, "action": change.action}
        entry |= {"old_driver": names[0], "old_time": _clock(problem, change.old_time)}
        entry |= {"new_driver": names[1], "new_time": _clock(problem, change.new_time)}
        entry |= {"share": change.share} if change.share else {}
        for name in filter(None, set(names)):
            drivers.setdefault(name, {"changes": []})["changes"].append(entry)
    return drivers


def results(context: Context, state: DayState) -> ResultFiles:
    """Return the files for its newest plan."""
    day = stored_day(context, state)
    return rendered(restored(day.problem, day.plan), day.plan)


def export(context: Context, state: DayState) -> bytes:
    """Return a ZIP file of its problem, its newest plan, and the problem with the waiting news."""
    day, buffer = stored_day(context, state), io.BytesIO()
    with ZipFile(buffer, "w", ZIP_DEFLATED) as archive:
        archive.writestr("problem.yaml", day.data)
        archive.writestr("solution.json", zlib.decompress(day.packed(state.version)))
        if day.waiting:
            content = dict(problem_content(day.data))
            content["items"] = [*content["items"], *(e for k, e in day.waiting if k == "order")]
            if events := [entry for kind, entry in day.waiting if kind == "event"]:
                content["status"] = (content.get("status") or {}) | {"events": events}
            archive.writestr("waiting.json", json.dumps(content, indent=1))
    return buffer.getvalue()


def _spelt(entry: Json) -> str:
    return json.dumps(entry, sort_keys=True)


def _timed(day: StoredDay, event: Json) -> Json:
    """A cancellation without a time happens at the day's present time."""
    if event.keys() != {"cancelled"}:
        return event
    now = day.now({})
    return event | {"time": clock_time(day.problem, now or 0.0)}


def _require_new_ids(day: StoredDay, ids: Sequence[str]) -> None:
    taken = set(day.ids)
    for name in ids:
        if name in taken:
            raise RefusalError(409, f"the day has another order with the id {name!r}")
        taken.add(name)


def _desk(day: StoredDay, keys: Json) -> tuple[Quotes, list[str]]:
    """Return what quotes for the day with its waiting news, and the warnings of that news."""

    def load(news: News) -> Quotes:
        return tdvrp.Quotes(day.problem, day.plan, status=day.status(news, keys))

    try:
        with collected() as warnings:
            return day.with_waiting(load), warnings
    except InputError as error:
        raise RefusalError(409, str(error)) from None


def _quotes(
    context: Context, day: StoredDay, request: Json, texts: Sequence[str]
) -> tuple[list[Quote], list[str]]:
    keys = {"now": request["now"]} if "now" in request else {}
    now = day.now(keys)
    reader = NewsReader(day.problem)
    (order,) = reader.orders([request["order"]])
    _require_new_ids(day, [order.item.id])
    places = {location.id: index for index, location in enumerate(day.problem.locations)}
    item = replace(order.item, stock_at=[places[at] for at in order.stock_at or ()] or None)
    windows = reader.windows(texts, now)
    desk, warnings = context.kept("desk", (day.state, now), lambda: _desk(day, keys))
    return desk.quote(item, windows, pickup=order.pickup, delivery=order.delivery), warnings


def _described(problem: Problem, offer: Quote) -> dict[str, Any]:
    return {
        "window": [clock_time(problem, time) for time in offer.window],
        "cost": None if offer.cost is None else float(offer.cost),
        "vehicle": offer.vehicle,
        "tour": offer.tour,
        "time": _clock(problem, offer.time),
        "reason": offer.reason,
    }


def _clock(problem: Problem, time: float | None) -> str | None:
    return None if time is None else clock_time(problem, time)
