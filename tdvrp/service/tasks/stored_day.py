"""A day as the database has it: its problem, one of its plans, and the news that waits."""

import json
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from functools import cached_property
from typing import Any, TypeVar

import tdvrp
from tdvrp.errors import InputError
from tdvrp.formats.problem_file.news import NewsReader
from tdvrp.model.local_time import LocalTime
from tdvrp.model.plan import Plan
from tdvrp.model.problem import Problem
from tdvrp.model.status import Status
from tdvrp.service.messages import DayState, Json
from tdvrp.service.repeats import Identity
from tdvrp.service.tasks.context import Context, problem_content
from tdvrp.warning import collected, warn

Value = TypeVar("Value")
News = Sequence[tuple[str, Json]]


def morning(context: Context, data: bytes) -> tuple[Problem, Status, Sequence[str]]:
    """Return a day's problem without its `status`, the settings in that, and warnings."""

    def load() -> tuple[Problem, Status, Sequence[str]]:
        problem = context.read(problem_content(data))
        status = problem.status or Status()
        if (
            status.now is not None
            or status.events
            or status.vehicles
            or status.done
            or status.failed
        ):
            raise InputError("a new day's status cannot have news; post them as events afterwards")
        return replace(problem, status=None), status, context.solver.warnings_of(problem)

    return context.kept("problem", Identity.of(None, data).digest, load)


def stored_day(context: Context, state: DayState) -> "StoredDay":
    """Return a day in this state, which the context may have loaded already."""
    return context.kept("day", state, lambda: StoredDay(context, state))


class StoredDay:
    """One state of a day. Its parts are loaded when they are needed."""

    def __init__(self, context: Context, state: DayState) -> None:
        self._context, self.state = context, state
        self.data = bytes(self._row("SELECT problem FROM days WHERE number = ?")[0])
        self.problem, self._settings, _ = morning(context, self.data)

    @cached_property
    def plan(self) -> Plan:
        """Its newest plan."""
        return self.plan_of(self.state.version)

    def plan_of(self, version: int) -> Plan:
        """Return one of its plans."""
        return self._context.unpacked(self.packed(version))

    def packed(self, version: int) -> bytes:
        """Return one of its plans as it is stored."""
        return bytes(self._row("SELECT plan FROM plans WHERE day = ? AND version = ?", version)[0])

    @cached_property
    def waiting(self) -> News:
        """The orders and events that its newest plan has not taken in, each after its kind."""
        number, version, last = self.state[1:]
        (taken,) = self._row("SELECT news FROM plans WHERE day = ? AND version = ?", version)
        query = "SELECT kind, content FROM news WHERE day = ? AND number > ? AND number <= ?"
        rows = self._context.store.rows(f"{query} ORDER BY number", number, taken, last)
        return [(kind, json.loads(content)) for kind, content in rows]

    @cached_property
    def ids(self) -> set[str]:
        """Those of all the orders that it has ever had."""
        orders = [*(self.plan.log.orders if self.plan.log else ()), *self._waiting_status.orders]
        return {item.id for item in (*self.problem.items, *(order.item for order in orders))}

    def now(self, keys: Mapping[str, Any]) -> float | None:
        """Return its time for a request with these keys. It never runs backwards.

        Without `now` among them, a day that is today goes by the server's clock.
        """
        stated = self._clock()
        if "now" in keys:
            stated = NewsReader(self.problem).status({"now": keys["now"]}).now
        return _latest(stated, self.plan.now, *(each.time for each in self._waiting_status.events))

    def status(self, news: News, keys: Mapping[str, Any]) -> Status:
        """Return a status with this news, and with a request's `keys`, such as `freeze`."""
        given = self._read(news, keys)
        first = self._settings if self.state.version == 1 else Status()  # later, the plan knows
        return replace(
            given,
            now=_latest(self.now(keys), *(event.time for event in given.events)),
            assume=given.assume or first.assume,
            freeze=first.freeze if given.freeze is None else given.freeze,
            change_cost=(given if "change_cost" in keys else self._settings).change_cost,
        )

    def locked(self, news: News, keys: Mapping[str, Any]) -> Problem:
        """Return the problem that is left to plan, or refuse news that does not fit the day."""
        return tdvrp.lock(self.problem, self.plan, status=self.status(news, keys))

    def with_waiting(self, use: Callable[[News], Value]) -> Value:
        """Return what `use` makes of the waiting news, less any that has ceased to fit the day.

        That can happen to news that came in while the newest plan was being searched for.
        """
        try:
            return use(self.waiting)
        except InputError:
            if len(self._sifted[0]) == len(self.waiting):
                raise
        sound, faults = self._sifted
        for fault in faults:
            warn(fault)
        return use(sound)

    @cached_property
    def _sifted(self) -> tuple[News, list[str]]:
        """The waiting news that fits, and what is wrong with the rest."""
        if not self.waiting or self._fault(self.waiting) is None:
            return self.waiting, []
        sound, faults = list[tuple[str, Json]](), []
        for news in self.waiting:
            if (fault := self._fault([*sound, news])) is None:
                sound.append(news)
            else:
                faults.append(f"the {news[0]} {json.dumps(news[1])} no longer fits: {fault}")
        return sound, faults

    @cached_property
    def _waiting_status(self) -> Status:
        return self._read(self.waiting, {})

    def _read(self, news: News, keys: Mapping[str, Any]) -> Status:
        events, orders = ([e for kind, e in news if kind == each] for each in ("event", "order"))
        reader = NewsReader(self.problem)
        return replace(reader.status({**keys, "events": events}), orders=reader.orders(orders))

    def _fault(self, news: News) -> str | None:
        try:
            with collected():
                self.locked(news, {})
        except InputError as error:
            return str(error)
        return None

    def _clock(self) -> float | None:
        """The next whole minute in the problem's time, if that is known and within its shifts."""
        local = LocalTime.of(self.problem)
        if local.date is None or local.zone is None:
            return None
        now = local.time(datetime.fromtimestamp(-(-time.time() // 60) * 60, UTC))
        shifts = [vehicle.shift for vehicle in self.problem.vehicles]
        return now if min(shifts)[0] <= now <= max(end for _, end in shifts) else None

    def _row(self, query: str, *values: Any) -> Any:
        return self._context.store.row(f"day {self.state.name}", query, self.state.number, *values)


def _latest(*times: float | None) -> float | None:
    return max((each for each in times if each is not None), default=None)
