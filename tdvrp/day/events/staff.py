"""News about an item with `staff`, which is about each of its vehicles unless it names one."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace

from tdvrp.model.events import Event
from tdvrp.model.links.staff import first_of_staff
from tdvrp.model.plan import Plan
from tdvrp.model.problem import Problem
from tdvrp.model.status import Status

_KEYS = ("done", "picked_up", "failed", "cancelled")


def by_staff(problem: Problem, plan: Plan, status: Status) -> Status:
    """Return the status with an event for each member of staff that a report is about."""
    teams: dict[str, list[str]] = {}
    for item in (item for item in problem.items if item.staff_member):
        teams.setdefault(first_of_staff(item), []).append(item.id)
    if not teams:
        return status
    drivers = {s.item: (t.vehicle, t.name) for t in plan.tours for s in t.stops if s.item}
    fetched = {item.id for item in problem.items if item.pickup is not None}
    events = [each for event in status.events for each in _events(event, teams, drivers, fetched)]
    kept = status.kept and [each for name in status.kept for each in teams.get(name, [name])]
    return replace(status, events=tuple(dict.fromkeys(events)), kept=kept)


def _events(
    event: Event,
    teams: Mapping[str, Sequence[str]],
    drivers: Mapping[str, Sequence[str | None]],
    fetched: Collection[str],
) -> Iterator[Event]:
    team = teams.get(event.item or "", [event.item or ""])
    if event.vehicle is not None and not event.cancelled:
        team = [name for name in team if event.vehicle in drivers.get(name, ())][:1] or team[:1]
    if event.picked_up:  # only the first has cargo, which it may take over from a broken vehicle
        team = [team[0], *(name for name in team[1:] if name in fetched)]
    for name in team:
        yield replace(event, **{key: name for key in _KEYS if getattr(event, key)})  # type: ignore[arg-type]
