"""Progress: one live line on a terminal, and plain lines elsewhere."""

import math
import sys
import time
from typing import TYPE_CHECKING, Self

from tdvrp.cli.terminal.messages import count, say
from tdvrp.search.statistics import Progress

if TYPE_CHECKING:
    from rich.progress import Progress as Bar

_LINE_SECONDS = 5.0


class Display:
    """Shows progress on standard error, within a `with` block."""

    def __init__(self) -> None:
        self._bar = _live_bar() if sys.stderr.isatty() else None
        self._topic = ""
        self._printed = -math.inf

    def __enter__(self) -> Self:
        if self._bar is not None:
            self._task = self._bar.add_task("", total=None)
            self._bar.start()
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar is not None:
            self._bar.stop()

    def show(self, text: str, topic: str | None = None, share: float | None = None) -> None:
        """Show a text and the `share` done. Plain lines on one topic come every few seconds."""
        if self._bar is not None:
            total = None if share is None else 1.0
            self._bar.update(self._task, description=text, total=total, completed=share)
        elif (topic or text) != self._topic or (
            topic and time.monotonic() > self._printed + _LINE_SECONDS
        ):
            self._topic, self._printed = topic or text, time.monotonic()
            say(text)

    def progress(self, state: Progress) -> None:
        """Show the phase of a run, or the figures of its search."""
        if state.cost is None:
            if state.phase != "compiling":  # as a rule it only loads; else the compiler says so
                self.show(state.phase.capitalize())
            return
        parts = [f"cost {state.cost:,.2f}", count(state.tours, "tour")]
        if state.unserved:
            parts.append(f"{state.unserved:,} unserved")
        parts.append(count(state.iterations, "iteration"))
        share = None
        if state.seconds_left is not None:
            parts.append(f"{max(state.seconds_left, 0):,.0f} s left")
            share = state.seconds / max(state.seconds + state.seconds_left, 1e-9)
        self.show(f"{state.seconds:5.1f} s: {', '.join(parts)}", "search", share)


def _live_bar() -> "Bar":
    from rich import progress
    from rich.console import Console

    return progress.Progress(
        progress.SpinnerColumn(),
        progress.BarColumn(bar_width=12),
        progress.TextColumn("{task.description}", markup=False),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
        refresh_per_second=5,
    )
