"""What a task of a batch asks for, on Ray or on this machine's own processes."""

from dataclasses import dataclass

ATTEMPTS = 2
"""How often a task is started whose process dies. Ray itself would never give up for memory."""


@dataclass(frozen=True)
class Needs:
    """With several `cpus`, a task computes through that many actors of its own."""

    cpus: int
    bytes: int
