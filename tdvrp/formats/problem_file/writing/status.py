"""Writes the key `status`. The plan that is being driven stays in a file of its own."""

from typing import Any

from tdvrp.formats.problem_file.writing.times import Times
from tdvrp.model.events import Event
from tdvrp.model.status import Status, VehicleStatus


def written_status(status: Status, times: Times) -> dict[str, Any]:
    """Return the content of `status`. What came from its short keys goes back into them."""
    short = [e for e in status.events if e.untimed and (e.item or e.time == status.now)]
    vehicles: list[tuple[object, VehicleStatus | Event]] = [*status.vehicles.items()]
    vehicles += [(event.vehicle, event) for event in short if not event.item]
    keys = {
        "now": None if status.now is None else times.time(status.now),
        "assume": status.assume,
        "freeze": status.freeze,
        "kept": None if status.kept is None else sorted(status.kept),
        "change_cost": float(status.change_cost) or None,
        "done": [*status.done, *(e.done for e in short if e.done)] or None,
        "failed": [*status.failed, *(e.failed for e in short if e.failed)] or None,
        "vehicles": {str(key): _news(news, times) for key, news in vehicles} or None,
        "events": [_event(e, times) for e in status.events if e not in short] or None,
    }
    return _given(keys)


def _event(event: Event, times: Times) -> dict[str, Any]:
    names = ("done", "picked_up", "failed", "cancelled", "vehicle")
    keys = {"time": times.time(event.time), **{name: getattr(event, name) for name in names}}
    return _given(keys) | _news(event, times)


def _news(news: VehicleStatus | Event, times: Times) -> dict[str, Any]:
    at = news.at
    is_named = at is None or isinstance(at, str)
    keys = {
        "at": at if is_named else dict(zip(("lat", "lon"), map(float, at or ()), strict=True)),
        "delay": None if news.delay is None else times.duration(news.delay),
        "free_at": None if news.free_at is None else times.time(news.free_at),
        "broken": news.broken or None,
    }
    return _given(keys)


def _given(keys: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in keys.items() if value is not None}
