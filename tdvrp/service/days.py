"""Days: their news, and their plans version by version.

A day has two locks. Whoever adds a plan holds `planning`, so each plan builds on the one before it,
and two bookings cannot take one place. Whoever adds news holds `reporting`, which a search does not
need, so drivers report while it runs. Quotes and pages need neither.
"""

import json
import secrets
import sqlite3
import threading
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any
from weakref import WeakValueDictionary

from tdvrp.service.child import Supervision
from tdvrp.service.messages import DayState, Json, Planned
from tdvrp.service.pool import Pool
from tdvrp.service.refusals import RefusalError
from tdvrp.service.repeats import Identity
from tdvrp.service.store import Store

_UNDISTURBED_SECONDS = 2.0
"""How long a search for a day goes on although a booking waits for it."""

_STATE = """
SELECT number, max(version) AS version,
    (SELECT coalesce(max(number), 0) FROM news WHERE day = days.number) AS news
FROM days JOIN plans ON day = number WHERE id = ? GROUP BY number
"""


class _Locks:
    def __init__(self) -> None:
        self.planning, self.reporting = threading.Lock(), threading.Lock()
        self.bookings: set[object] = set()


class KeptDays:
    """`searches` plans, and `desks` does all that is quick."""

    def __init__(self, store: Store, searches: Pool, desks: Pool) -> None:
        self._store, self._searches, self._desks = store, searches, desks
        self._locks: WeakValueDictionary[str, _Locks] = WeakValueDictionary()
        self._lock = threading.Lock()

    def state(self, name: str) -> DayState:
        """Return which plan and which news are the latest."""
        return DayState(name, *self._store.row(f"day {name}", _STATE, name))

    def listing(self) -> list[Json]:
        """Return the id and the version of each day, the oldest first."""
        query = "SELECT id, max(version) AS version FROM days JOIN plans ON day = number"
        return list(map(dict, self._store.rows(f"{query} GROUP BY number ORDER BY number")))

    def describe(self, name: str) -> Json:
        """Return its newest plan's summary, and the news that no plan has taken in."""
        day = self.state(name)
        query = "SELECT news, summary FROM plans WHERE day = ? AND version = ?"
        taken, summary = self._store.row(f"day {name}", query, day.number, day.version)
        query = "SELECT kind, content FROM news WHERE day = ? AND number > ? AND number <= ?"
        news = self._store.rows(f"{query} ORDER BY number", day.number, taken, day.news)
        waiting = {
            f"{wanted}s": [json.loads(content) for kind, content in news if kind == wanted]
            for wanted in ("order", "event")
        }
        return {"id": name, "version": day.version, "plan": json.loads(summary), "waiting": waiting}

    def plan(self, name: str, version: int | None) -> tuple[int, bytes]:
        """Return a version, by default the newest, and its packed plan."""
        day = self.state(name)
        version = version or day.version
        query = "SELECT plan FROM plans WHERE day = ? AND version = ?"
        return version, self._store.row(f"version {version}", query, day.number, version)[0]

    def create(self, name: str, problem: bytes, options: Json) -> Json:
        """Plan a day and store it, unless it is there with this problem already."""
        locks, digest = self._locks_of(name), Identity.of(None, problem).digest
        with locks.planning:
            if known := self._store.rows("SELECT digest FROM days WHERE id = ?", name):
                if known[0]["digest"] != digest:
                    raise RefusalError(409, f"day {name} exists, with a different problem")
                return self.describe(name)
            planned = self._searches.run("days:create", problem, options, topic=name)
            with self._store.writing() as db:
                insert = "INSERT INTO days (id, digest, problem) VALUES (?, ?, ?)"
                number = db.execute(insert, (name, digest, problem)).lastrowid
                _add_plan(db, DayState(name, number or 0, 0, 0), planned)
            return self.describe(name)

    def delete(self, name: str) -> None:
        """Forget a day with all its plans."""
        locks = self._locks_of(name)
        with self._interrupting(locks):
            self._store.write("DELETE FROM days WHERE id = ?", name)

    def report(self, name: str, kind: str, entries: Sequence[Json], key: str | None) -> Json:
        """Store orders or events, if all of them fit the day. The next plan takes them in."""
        locks, identity = self._locks_of(name), Identity.of(key, kind, entries)
        with locks.reporting:
            day = self.state(name)
            if earlier := self._reply_to(day, identity):
                return earlier
            new, warnings = self._desks.run("days:admit", day, kind, entries, topic=name)
            reply = {"accepted": len(new), "warnings": warnings}
            with self._store.writing() as db:
                for entry in new:
                    _add_news(db, day, kind, entry)
                return _remember(db, day, identity, reply)

    def quote(self, name: str, request: Json) -> Json:
        """Price an order in each of its windows, against the newest plan."""
        day = self.state(name)
        return {"version": day.version} | self._desks.run("days:quote", day, request, topic=name)

    def book(self, name: str, request: Json, key: str | None) -> Json:
        """Put an order into the newest plan, if it fits there."""
        locks, identity = self._locks_of(name), Identity.of(key, "booking", request)
        if earlier := self._reply_to(self.state(name), identity):
            return earlier
        with self._interrupting(locks):
            day = self.state(name)
            if earlier := self._reply_to(day, identity):
                return earlier
            quote, planned = self._desks.run("days:book", day, request, topic=name)
            with self._store.writing() as db:
                booked = day._replace(news=_add_news(db, day, "booking", request))
                reply = _add_plan(db, booked, planned) | {"quote": quote}
                return _remember(db, day, identity, reply)

    def replan(self, name: str, request: Json, key: str | None) -> Json:
        """Add a plan with all news. The same request counts once until there is more news."""
        locks = self._locks_of(name)
        with locks.planning:
            day, began = self.state(name), time.monotonic()
            identity = Identity.of(key, "plan", request, None if key else day.news)
            earlier = self._reply_to(day, identity)
            if earlier and (key or earlier["version"] == day.version):
                return earlier

            def is_enough() -> bool:
                return bool(locks.bookings) and time.monotonic() > began + _UNDISTURBED_SECONDS

            watch = Supervision(is_enough=is_enough)
            planned = self._searches.run("days:replan", day, request, watch=watch, topic=name)
            with self._store.writing() as db:
                return _remember(db, day, identity, _add_plan(db, day, planned))

    def drivers(self, name: str, since: int | None) -> Json:
        """Return each driver's address, and what has changed since a version."""
        day = self.state(name)
        if since is not None and since > day.version:
            raise RefusalError(404, f"there is no version {since}")
        since = since or max(day.version - 1, 1)
        tours = self._desks.run("days:changes", day, since, topic=name)
        query = "SELECT name, secret FROM drivers WHERE day = ? ORDER BY rowid"
        drivers = [
            {"driver": driver, "sheet": f"/sheets/{secret}", "tour": None, "changes": []}
            | tours.get(driver, {})
            for text, secret in self._store.rows(query, day.number)
            for driver in [json.loads(text)]
        ]
        return {"version": day.version, "since": since, "drivers": drivers}

    def driver(self, secret: str) -> tuple[DayState, str]:
        """Return the day and the driver that a sheet's address stands for."""
        query = "SELECT id, name FROM drivers JOIN days ON day = number WHERE secret = ?"
        name, driver = self._store.row("such sheet", query, secret)
        return self.state(name), json.loads(driver)

    def _locks_of(self, name: str) -> _Locks:
        with self._lock:
            return self._locks.setdefault(name, _Locks())

    @contextmanager
    def _interrupting(self, locks: _Locks) -> Iterator[None]:
        """Take both locks, and tell a search that holds one to end soon."""
        locks.bookings.add(ticket := object())
        with locks.planning, locks.reporting:
            locks.bookings.remove(ticket)
            yield

    def _reply_to(self, day: DayState, identity: Identity) -> Any:
        query = "SELECT digest, reply FROM replies WHERE day = ? AND key = ?"
        for digest, reply in self._store.rows(query, day.number, identity.key):
            identity.require_same(digest)
            return json.loads(reply)
        return None


def _add_news(db: sqlite3.Connection, day: DayState, kind: str, entry: Mapping[str, Any]) -> int:
    insert = "INSERT INTO news (day, kind, content) VALUES (?, ?, ?)"
    return db.execute(insert, (day.number, kind, json.dumps(entry))).lastrowid or 0


def _add_plan(db: sqlite3.Connection, day: DayState, planned: Planned) -> Json:
    """Store the version after the day's, and give each new driver an address."""
    values = (day.number, day.version + 1, day.news, json.dumps(planned.summary), planned.plan)
    db.execute("INSERT INTO plans VALUES (?, ?, ?, ?, ?)", values)
    drivers = [
        (secrets.token_urlsafe(18), day.number, json.dumps(each)) for each in planned.drivers
    ]
    db.executemany("INSERT OR IGNORE INTO drivers VALUES (?, ?, ?)", drivers)
    return {"version": day.version + 1, "plan": planned.summary}


def _remember(db: sqlite3.Connection, day: DayState, identity: Identity, reply: Json) -> Json:
    db.execute(
        "REPLACE INTO replies VALUES (?, ?, ?, ?)", (day.number, *identity, json.dumps(reply))
    )
    return reply
