"""Showing the progress of loading a problem or a map."""

from collections.abc import Callable

from tdvrp.cli.terminal.display import Display
from tdvrp.cli.terminal.messages import say
from tdvrp.roads.notes import Note


def telling(display: Display) -> Callable[[str], None]:
    """Return a progress callback under which notes stay on the screen, while other texts pass."""
    return lambda text: say(text) if isinstance(text, Note) else display.show(text, "load")
