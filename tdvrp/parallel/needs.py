"""What a task of a batch asks for, on Ray or on this machine's own processes."""

from dataclasses import dataclass
from typing import Any, Generic, TypeVar

Key = TypeVar("Key")

ATTEMPTS = 2
"""How often a task is started whose process dies. Ray itself would never give up for memory."""


@dataclass(frozen=True)
class Needs:
    """With several `cpus`, a task computes through that many actors of its own."""

    cpus: int
    bytes: int


@dataclass
class BatchTask(Generic[Key]):
    """A task, and how often it has been started."""

    key: Key
    needs: Needs
    call: tuple[Any, ...]  # the function and its arguments
    attempts: int = 0
