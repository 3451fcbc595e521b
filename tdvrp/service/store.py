"""The database. A transaction that has ended is on the disk, and one that failed left no trace.

A day is its problem file, a list of news, and a list of plans. Each plan says up to which piece of
news it has taken in. `replies` holds what each request that changed something was answered, in the
same transaction as the change, so that the request can be sent again.
"""

import sqlite3
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from tdvrp.errors import InputError
from tdvrp.service.refusals import RefusalError

VERSION = 1
_APPLICATION = int.from_bytes(b"tdvr")
_SCHEMA = f"""
BEGIN;
CREATE TABLE jobs (
    number INTEGER PRIMARY KEY AUTOINCREMENT,
    id TEXT NOT NULL UNIQUE,
    key TEXT UNIQUE,            -- by which a repeated request is known
    digest TEXT NOT NULL,       -- of that request
    state TEXT NOT NULL,        -- queued, running, stopping, done, stopped or failed
    options TEXT NOT NULL,
    starts INTEGER NOT NULL DEFAULT 0,
    version INTEGER NOT NULL DEFAULT 0,     -- counts its saved plans
    summary TEXT,
    error TEXT
);
CREATE TABLE job_files (
    job TEXT NOT NULL REFERENCES jobs (id) ON DELETE CASCADE,
    name TEXT NOT NULL,         -- problem, or plan: a solution.json, packed with zlib
    content BLOB NOT NULL,
    PRIMARY KEY (job, name)
);
CREATE TABLE days (
    number INTEGER PRIMARY KEY AUTOINCREMENT,
    id TEXT NOT NULL UNIQUE,
    digest TEXT NOT NULL,
    problem BLOB NOT NULL
);
CREATE TABLE news (
    number INTEGER PRIMARY KEY AUTOINCREMENT,
    day INTEGER NOT NULL REFERENCES days ON DELETE CASCADE,
    kind TEXT NOT NULL,         -- order, event or booking
    content TEXT NOT NULL       -- JSON, in the words of the problem file
);
CREATE INDEX news_by_day ON news (day, number);
CREATE TABLE plans (
    day INTEGER NOT NULL REFERENCES days ON DELETE CASCADE,
    version INTEGER NOT NULL,
    news INTEGER NOT NULL,      -- the last that it has taken in
    summary TEXT NOT NULL,
    plan BLOB NOT NULL,
    PRIMARY KEY (day, version)
);
CREATE TABLE drivers (
    secret TEXT PRIMARY KEY,
    day INTEGER NOT NULL REFERENCES days ON DELETE CASCADE,
    name TEXT NOT NULL,
    UNIQUE (day, name)
);
CREATE TABLE replies (
    day INTEGER NOT NULL REFERENCES days ON DELETE CASCADE,
    key TEXT NOT NULL,
    digest TEXT NOT NULL,
    reply TEXT NOT NULL,
    PRIMARY KEY (day, key)
);
PRAGMA application_id = {_APPLICATION};
PRAGMA user_version = {VERSION};
COMMIT;
"""


class Store:
    """Safe for threads. Reading never waits for writing. Only the server's process writes."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._writer: sqlite3.Connection | None = None
        self._lock = threading.Lock()

    def open(self) -> None:
        """Get ready to write, and make the tables if the file is new."""
        self.path.touch(mode=0o600) if not self.path.exists() else None
        writer = self._connect()
        try:
            _require_ours(writer, self.path)
            writer.executescript("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL")
            if not writer.execute("PRAGMA user_version").fetchone()[0]:
                writer.executescript(_SCHEMA)
            writer.execute("PRAGMA foreign_keys = ON")
        except sqlite3.DatabaseError as error:
            raise InputError(f"{self.path}: {error}") from None
        self._writer = writer

    def close(self) -> None:
        """Fold the log into the database's one file."""
        with self._lock:
            if self._writer:
                self._writer.close()

    def rows(self, query: str, *values: Any) -> list[sqlite3.Row]:
        """Return the rows that a query selects."""
        with closing(self._connect()) as reader:
            return reader.execute(query, values).fetchall()

    def row(self, missing: str, query: str, *values: Any) -> sqlite3.Row:
        """Return the first row, or refuse with 404 and the name of what is `missing`."""
        if not (rows := self.rows(query, *values)):
            raise RefusalError(404, f"there is no {missing}")
        return rows[0]

    @contextmanager
    def writing(self) -> Iterator[sqlite3.Connection]:
        """Yield the connection in a transaction. One that the disk cannot take is refused."""
        assert self._writer is not None
        try:
            with self._lock, self._writer as writer:
                writer.execute("BEGIN IMMEDIATE")
                yield writer
        except sqlite3.OperationalError as error:
            raise RefusalError(
                507, f"nothing was changed, as it cannot be stored: {error}"
            ) from None

    def write(self, statement: str, *values: Any) -> int:
        """Run one statement as a transaction, and return the number of rows that it changed."""
        with self.writing() as writer:
            return writer.execute(statement, values).rowcount

    def _connect(self) -> sqlite3.Connection:
        connection = sqlite3.connect(self.path, 30, isolation_level=None, check_same_thread=False)
        connection.row_factory = sqlite3.Row
        return connection


def _require_ours(connection: sqlite3.Connection, path: Path) -> None:
    application, version, tables = (
        connection.execute(query).fetchone()[0]
        for query in ("PRAGMA application_id", "PRAGMA user_version", "PRAGMA schema_version")
    )
    if tables and application != _APPLICATION:
        raise InputError(f"{path}: this is not a database of tdvrp's")
    if version > VERSION:
        raise InputError(
            f"{path}: its version {version} is newer than {VERSION}, which this release reads. "
            "Upgrade tdvrp"
        )
