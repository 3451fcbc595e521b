"""How a service is set up, and its limits."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Settings:
    """Without a `token`, every request is let in. `max_memory` holds for each child process.

    `cores` is the number of searches of each kind that run at once, and `max_queue` the number of
    requests of each kind that may wait for them.
    """

    database: Path
    token: str | None
    map: Path | None = None
    cores: int = 1
    max_bytes: int = 32 << 20
    max_seconds: float = 3600.0
    max_queue: int = 64
    max_memory: float = 4 << 30
