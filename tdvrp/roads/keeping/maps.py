"""The parts of maps that are open in this process."""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from threading import Lock
from typing import Any, TypeVar

Part = TypeVar("Part")

_in_use: ContextVar["Maps | None"] = ContextVar("maps", default=None)


@dataclass
class _Slot:
    lock: Lock = field(default_factory=Lock)
    part: Any = None


class Maps:
    """Keeps the networks, hierarchies and matrices that were used last, for any number of threads.

    The large arrays are mapped from their files, so the system can take their memory back. Another
    process receives this object empty.
    """

    def __init__(self, most: int = 64) -> None:
        self._most, self._lock = most, Lock()
        self._slots: dict[Hashable, _Slot] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return Maps, (self._most,)

    @contextmanager
    def used(self) -> Iterator[None]:
        """Have the problems that this thread reads within the block keep their maps here."""
        token = _in_use.set(self)
        try:
            yield
        finally:
            _in_use.reset(token)

    @staticmethod
    def in_use() -> "Maps":
        """Return the maps that are being `used`, or else new ones."""
        return _in_use.get() or Maps()

    def get(self, key: Hashable, make: Callable[[], Part]) -> Part:
        """Return the part with this key. One thread makes it, and only those who need it wait."""
        with self._lock:
            slot = self._slots[key] = self._slots.pop(key, _Slot())
            if len(self._slots) > self._most:
                del self._slots[next(iter(self._slots))]
        with slot.lock:
            if slot.part is None:
                slot.part = make()
            part: Part = slot.part
        return part

    def clear(self) -> None:
        """Let go of all parts. They are opened again when they are needed."""
        with self._lock:
            self._slots.clear()
