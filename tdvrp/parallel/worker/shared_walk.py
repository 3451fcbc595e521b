"""Let a worker's walk join the log of a meeting, which is a file mapped into memory."""

import mmap
import os
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np

from tdvrp.kernels.compiler.struct import Ints
from tdvrp.kernels.shared.log_entries import HEADING, ROW, LogEntry
from tdvrp.kernels.shared.step_log import StepLog
from tdvrp.kernels.tour.state import VISIT
from tdvrp.kernels.walk.steps import Walk
from tdvrp.parallel.worker.jobs import Meeting

_HEADER, _INDEX = 16, 1 << 14  # words
_RING_FOR_EACH, _LARGEST_RING = 1 << 19, 3 << 20  # words; a member fills its share in about 0.2 s
_NOTICES_IN_A_ROUND = 1 << 26  # more than can be
_PREFIX, _ABANDONED_SECONDS = "tdvrp-walk-", 60.0


class Attendee:
    """Keeps its latest file mapped: the pages of a new one are slow at first."""

    def __init__(self, walk: Walk) -> None:
        self.walk, self._room = walk, ""
        instance, seats = walk.solution.instance, len(walk.solution.order)
        rows = 4 + 5 * seats + 5 * instance.item_count  # each action might follow a reload
        self._seat_of, self._seated = np.zeros((2, seats), np.int64)
        self._inbox, self._outbox = self._new_notice(rows), self._new_notice(rows)

    @contextmanager
    def attending(self, meeting: Meeting, author: int) -> Iterator[None]:
        """For a walk that has just been moved to the tours at which all who meet begin."""
        walk, path = self.walk, meeting_folder() / f"{_PREFIX}{meeting.room}"
        try:
            if meeting.room != self._room:
                walk.log, self._room = self._bulletin_in(path, meeting.members), meeting.room
            log = walk.log
            log.inbox, log.outbox = self.seated_boxes()
            log.unread, log.author = (meeting.round + 1) * _NOTICES_IN_A_ROUND, author
            log.is_open = True
            yield
        finally:
            walk.log.is_open = False
            with suppress(FileNotFoundError):
                path.unlink()  # all who came in time keep it mapped, and nothing is left behind

    def seated_boxes(self) -> tuple[LogEntry, LogEntry]:
        """An inbox and an outbox, in which the walk's tours have their seats in their order."""
        self._seated[:] = self.walk.solution.order
        self._seat_of[self._seated] = np.arange(len(self._seated))
        return self._inbox, self._outbox

    def _new_notice(self, rows: int) -> LogEntry:
        words = np.zeros(rows * ROW, np.int64)
        views = {"headings": words.view(HEADING), "visits": words.view(VISIT)}
        return LogEntry(words=words, **views, number_of=self._seat_of, index_of=self._seated)

    def _bulletin_in(self, path: Path, members: int) -> StepLog:
        length = min(members * _RING_FOR_EACH, _LARGEST_RING)
        _remove_abandoned(path.parent)
        words = _mapped(path, _HEADER + _INDEX + length + len(self._inbox.words))
        written, index, ring = np.split(words, [_HEADER, _HEADER + _INDEX])
        return StepLog(written=written, index=index, ring=ring, circumference=length)


def meeting_folder() -> Path:
    """One that is in memory, if there is one."""
    return Path("/dev/shm" if os.access("/dev/shm", os.W_OK) else tempfile.gettempdir())


def _remove_abandoned(folder: Path) -> None:
    """The files of workers that were killed in the first round of a room."""
    for path in folder.glob(f"{_PREFIX}*"):
        with suppress(OSError):
            if time.time() - path.stat().st_mtime > _ABANDONED_SECONDS:
                path.unlink()


def _mapped(path: Path, words: int) -> Ints:
    """Private memory instead if the file cannot be had, in which a worker meets no other."""
    try:
        with open(path, "a+b", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
            os.posix_fallocate(file.fileno(), 0, 8 * words)  # or a full disk would be a crash later
            return np.frombuffer(mmap.mmap(file.fileno(), 8 * words), np.int64)
    except (OSError, AttributeError):
        return np.zeros(words, np.int64)
