"""Problems that are solved in the background, in the order in which they came.

The queue is the table of jobs, so it outlasts the server. A job that was running when the server
ended goes on from its last saved plan.
"""

import json
import secrets
import sqlite3
import threading
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from tdvrp.service.child import Supervision
from tdvrp.service.pool import Pool
from tdvrp.service.refusals import RefusalError
from tdvrp.service.repeats import Identity
from tdvrp.service.settings import Settings
from tdvrp.service.store import Store

_OPEN = "state IN ('queued', 'running', 'stopping')"
_MOST_STARTS = 10


@dataclass
class _LiveJob:
    stop: threading.Event = field(default_factory=threading.Event)
    progress: Mapping[str, Any] | None = None


class Jobs:
    """Each open job has a thread, which waits for its cores and stores what the search reports."""

    def __init__(self, settings: Settings, store: Store, pool: Pool) -> None:
        self._settings, self._store, self._pool = settings, store, pool
        self._running: dict[str, _LiveJob] = {}
        self._last_in_line = threading.Event()
        self._last_in_line.set()
        self._lock, self._closing = threading.Lock(), threading.Event()

    def resume(self) -> None:
        """Take up the jobs that an earlier server left open."""
        with self._lock:
            for job in self._store.rows(f"SELECT id FROM jobs WHERE {_OPEN} ORDER BY number"):
                self._start(job["id"])

    def close(self) -> None:
        """Leave the open jobs as they are stored."""
        self._closing.set()

    def submit(self, problem: bytes, options: Mapping[str, Any], key: str | None) -> dict[str, Any]:
        """Store a job unless this request has made one already, and describe it."""
        identity, name = Identity.of(key, problem, options), secrets.token_hex(8)
        with self._lock:
            for job in self._store.rows("SELECT id, digest FROM jobs WHERE key = ?", identity.key):
                identity.require_same(job["digest"])
                return self.describe(job["id"])
            waiting = len(self._store.rows("SELECT 1 FROM jobs WHERE state = 'queued'"))
            if waiting >= self._settings.max_queue:
                raise RefusalError(429, f"{waiting} jobs are waiting already, which is the limit")
            with self._store.writing() as db:
                columns = "(id, key, digest, options, state) VALUES (?, ?, ?, ?, 'queued')"
                db.execute(f"INSERT INTO jobs {columns}", (name, *identity, json.dumps(options)))
                db.execute("INSERT INTO job_files VALUES (?, 'problem', ?)", (name, problem))
            self._start(name)
        return self.describe(name)

    def describe(self, name: str) -> dict[str, Any]:
        """Return a job's state, its progress, and the summary of its best plan."""
        return self._described(self._row(name))

    def listing(self) -> list[dict[str, Any]]:
        """Describe all jobs, the oldest first."""
        return list(map(self._described, self._store.rows("SELECT * FROM jobs ORDER BY number")))

    def plan(self, name: str) -> bytes:
        """Return its best plan so far, packed."""
        self._row(name)
        query = "SELECT content FROM job_files WHERE job = ? AND name = 'plan'"
        return bytes(self._store.row(f"plan of job {name} yet", query, name)[0])

    def stop(self, name: str) -> dict[str, Any]:
        """End a job with its best plan so far."""
        state = "CASE state WHEN 'queued' THEN 'stopped' ELSE 'stopping' END"
        self._store.write(f"UPDATE jobs SET state = {state} WHERE id = ? AND {_OPEN}", name)
        self._running.get(name, _LiveJob()).stop.set()
        return self.describe(name)

    def delete(self, name: str) -> None:
        """End a job, and forget it."""
        self._store.write("DELETE FROM jobs WHERE id = ?", name)
        self._running.get(name, _LiveJob()).stop.set()

    def _row(self, name: str) -> sqlite3.Row:
        return self._store.row(f"job {name}", "SELECT * FROM jobs WHERE id = ?", name)

    def _described(self, job: sqlite3.Row) -> dict[str, Any]:
        return {key: job[key] for key in ("id", "state", "version")} | {
            "progress": self._running.get(job["id"], _LiveJob()).progress,
            "plan": json.loads(job["summary"] or "null"),
            "error": json.loads(job["error"] or "null"),
        }

    def _start(self, name: str) -> None:
        self._running[name] = _LiveJob()
        ahead, self._last_in_line = self._last_in_line, threading.Event()
        arguments = (name, ahead, self._last_in_line)
        threading.Thread(target=self._run, args=arguments, daemon=True).start()

    def _run(self, name: str, ahead: threading.Event, has_begun: threading.Event) -> None:
        """A job that has failed gives up its key, so that the same request can try again."""
        ahead.wait()
        try:
            self._search(name, has_begun)
        except Exception as fault:
            error = json.dumps(fault.message if isinstance(fault, RefusalError) else repr(fault))
            fail = (
                f"UPDATE jobs SET state = 'failed', key = NULL, error = ? WHERE id = ? AND {_OPEN}"
            )
            self._insist(lambda: self._store.write(fail, error, name))
        finally:
            has_begun.set()
            del self._running[name]

    def _search(self, name: str, has_begun: threading.Event) -> None:
        job, running = self._row(name), self._running[name]
        if job["starts"] >= _MOST_STARTS:
            raise RefusalError(500, f"the server ended {_MOST_STARTS} times while this job ran")
        if job["state"] in ("stopping", "stopped"):
            return self._insist(lambda: self._save(name, None, ends=True))

        def hears(kind: str, note: Any) -> None:
            if kind == "progress":
                running.progress = note
            else:
                with suppress(RefusalError):  # on a full disk, the plan before it stays
                    self._save(name, note, ends=False)

        options, result = json.loads(job["options"]), None
        with self._pool.child(options["workers"]) as child:
            begin = "UPDATE jobs SET state = 'running', starts = starts + 1 WHERE id = ?"
            self._insist(
                lambda: self._store.write(f"{begin} AND state IN ('queued', 'running')", name)
            )
            has_begun.set()
            if not running.stop.is_set():
                result = child.run(
                    "jobs:solve", (name, options), Supervision(hears, running.stop.is_set)
                )
        return self._insist(lambda: self._save(name, result, ends=True))

    def _save(self, name: str, planned: Any, ends: bool) -> None:
        with self._store.writing() as db:
            if planned is not None:
                change = "UPDATE jobs SET summary = ?, version = version + 1 WHERE id = ?"
                if db.execute(change, (json.dumps(planned.summary), name)).rowcount:
                    db.execute("REPLACE INTO job_files VALUES (?, 'plan', ?)", (name, planned.plan))
            if ends:
                state = "CASE state WHEN 'running' THEN 'done' ELSE 'stopped' END"
                db.execute(f"UPDATE jobs SET state = {state} WHERE id = ?", (name,))

    def _insist(self, write: Callable[[], object]) -> None:
        """Try a write until the disk has room for it, or the server ends."""
        while not self._closing.is_set():
            with suppress(RefusalError):
                write()
                return
            self._closing.wait(0.5)
