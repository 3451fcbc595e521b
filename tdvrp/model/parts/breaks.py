"""A driver's break."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from math import inf

from tdvrp.model.parts import units
from tdvrp.model.parts.fields import REQUIRED, declare
from tdvrp.model.parts.units import ANY_TIME, FLAG, HOURS, HOURS_LIMIT, OWN_FORM, Amounts, Window


class _ImpliedWindow(tuple[float, float]):
    """A window that was not given, and so follows from other fields."""


_NO_WINDOW = _ImpliedWindow(ANY_TIME)
_ACTIVITIES = units.Several(units.Choice("activity", ("driving", "service")))
_LOADS = units.ByName(units.Dimension(), units.LIMIT)


@dataclass(frozen=True)
class Break:
    """A rest just before or after a pickup, delivery or reload, or `during` what it may interrupt.

    One with a `window` starts within it. A tour must take it if it starts before the window closes,
    ends after it opens, and lasts longer than `after`. Such breaks are taken at most once each, in
    the order of their windows, or in either order where one lies inside the other.

    If `after` is above 0, a longer tour that does not overlap the window still takes the break,
    within `after` of its start. With `windows`, it starts in any one of them, and `window` is the
    time from the first's opening to the last's close.

    One with `after_driving` or `after_work` repeats: the vehicle never drives, or works, for longer
    without it or another repeating break that is at least as long. Work is all time but breaks.
    """

    duration: float = declare(REQUIRED, units.Duration(unclear=2), "How long it takes.")
    window: Window = declare(_NO_WINDOW, OWN_FORM, "When it may start: a window, or any of a list.")
    after: float = declare(0.0, HOURS, "With a window: only tours that last longer take it (0).")
    after_driving: float = declare(inf, HOURS_LIMIT, "The longest driving without such a break.")
    after_work: float = declare(inf, HOURS_LIMIT, "The longest time without such a break.")
    during: Sequence[str] | None = declare(
        None, _ACTIVITIES, "What it may interrupt (nothing if it has a window, otherwise driving)."
    )
    paid: bool = declare(True, FLAG, "Whether it counts in the paid time (true).")
    empty: bool = declare(False, FLAG, "Whether nothing that was picked up may be aboard (false).")
    windows: Sequence[Window] = declare((), units.WINDOWS)
    max_load: Amounts = declare({}, _LOADS, "The most that may be aboard meanwhile.")
    always: bool = declare(False, FLAG, "With a window: every tour takes it, and waits (false).")

    def __post_init__(self) -> None:
        if isinstance(self.window, _ImpliedWindow):
            with suppress(TypeError, ValueError):  # validation says what is wrong with them
                opens, closes = zip(*self.windows or [ANY_TIME], strict=True)
                object.__setattr__(self, "window", _ImpliedWindow((min(opens), max(closes))))

    @property
    def repeats(self) -> bool:
        """Whether it falls due by hours of driving or work, rather than in a window."""
        return min(self.after_driving, self.after_work) < inf

    @property
    def interrupts(self) -> Sequence[str]:
        """Which of "driving" and "service" it may interrupt."""
        if self.during is not None:
            return self.during
        return ("driving",) if self.repeats else ()
