"""The shared memory behind a team's log of steps (`kernels.shared.step_log`).

Each member maps the same file in a folder that lies in memory. The first to finish its job removes
the file's name. The others keep it mapped for the next rounds, and nothing is left behind.
"""

import mmap
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np

from tdvrp.kernels.compiler.struct import Ints
from tdvrp.kernels.shared.log_entries import HEADING, ROW, LogEntry
from tdvrp.kernels.shared.retaking import new_rewiring
from tdvrp.kernels.shared.step_log import StepLog
from tdvrp.kernels.shared.turns import ROUND, SPACING, Turns, leave
from tdvrp.kernels.tour.state import VISIT
from tdvrp.kernels.walk.steps import Walk, catch_up
from tdvrp.parallel.worker.jobs import TeamLog
from tdvrp.parallel.worker.waiting import Waiting

FOLDER = Path("/dev/shm")

_HEADER, _INDEX = 16, 1 << 14  # words
_RING_FOR_EACH, _LARGEST_RING = 1 << 19, 3 << 20  # words; a member fills its share in about 0.2 s
_ENTRIES_IN_A_ROUND = 1 << 26  # more than can be
_PREFIX, _ABANDONED_SECONDS = "tdvrp-walk-", 60.0


class LogMemory:
    """Connects one walk to logs. It keeps the latest mapped, as new pages are slow at first."""

    def __init__(self, walk: Walk, waiting: Waiting) -> None:
        self.walk, self._waiting, self._name = walk, waiting, ""
        self._stamps = np.empty(0, np.int64)
        instance, tours = walk.solution.instance, len(walk.solution.order)
        rows = 4 + 5 * tours + 5 * instance.item_count  # each action might follow a reload
        self._number_of, self._index_of = np.zeros((2, tours), np.int64)
        self._inbox, self._outbox = self._new_entry(rows), self._new_entry(rows)

    @contextmanager
    def sharing(self, team: TeamLog, author: int) -> Iterator[bool]:
        """Open the log of a walk that stands where its team begins. Yields whether it could."""
        walk, path, turns = self.walk, FOLDER / f"{_PREFIX}{team.name}", Turns()
        try:
            if team.name != self._name and (log := self._log_in(path, team.members)):
                walk.log, self._name = log, team.name
            if team.name == self._name:
                walk.log.inbox, walk.log.outbox = self.entries()
                walk.log.unread, walk.log.author = (team.round + 1) * _ENTRIES_IN_A_ROUND, author
                walk.log.turns = turns = self._turns_in(team)
                walk.log.clashed, walk.log.is_open = new_rewiring(walk.solution), True
                if turns.members:
                    catch_up(walk)  # waits until all have the file
            yield team.name == self._name
        finally:
            walk.log.is_open = False
            leave(turns)
            with suppress(OSError):
                path.unlink()

    def entries(self) -> tuple[LogEntry, LogEntry]:
        """An inbox and an outbox, which number the walk's tours in their present order."""
        self._index_of[:] = self.walk.solution.order
        self._number_of[self._index_of] = np.arange(len(self._index_of))
        return self._inbox, self._outbox

    def _turns_in(self, team: TeamLog) -> Turns:
        if team.seat is None:
            return Turns()
        return Turns(
            stamps=self._stamps,
            members=team.members,
            seat=team.seat,
            opening=(team.round + 1) * ROUND,
            first_tick=self.walk.solution.scratch.ticks,
            horizon=0,
            pause=self._waiting.callback.address,
        )

    def _new_entry(self, rows: int) -> LogEntry:
        words = np.zeros(rows * ROW, np.int64)
        views = {"headings": words.view(HEADING), "visits": words.view(VISIT)}
        return LogEntry(words=words, **views, number_of=self._number_of, index_of=self._index_of)

    def _log_in(self, path: Path, members: int) -> StepLog | None:
        length = min(members * _RING_FOR_EACH, _LARGEST_RING)
        _remove_abandoned(path.parent)
        ends = np.cumsum([_HEADER, _INDEX, SPACING * members])
        words = _mapped(path, int(ends[-1]) + length + len(self._inbox.words))
        if words is None:
            return None
        written, index, self._stamps, ring = np.split(words, ends)
        return StepLog(written=written, index=index, ring=ring, circumference=length)


def _remove_abandoned(folder: Path) -> None:
    """The files of teams that were killed in their first round."""
    for path in folder.glob(f"{_PREFIX}*"):
        with suppress(OSError):
            if time.time() - path.stat().st_mtime > _ABANDONED_SECONDS:
                path.unlink()


def _mapped(path: Path, words: int) -> Ints | None:
    """None if the folder is missing or full, or the system cannot reserve room in a file."""
    try:
        with open(path, "a+b", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
            os.posix_fallocate(file.fileno(), 0, 8 * words)  # else a full folder is a crash later
            return np.frombuffer(mmap.mmap(file.fileno(), 8 * words), np.int64)
    except (OSError, AttributeError):
        return None
