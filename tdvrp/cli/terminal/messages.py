"""What the commands tell the user. Results go to standard output, all else to standard error."""

import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from tdvrp.model.plan import Plan
    from tdvrp.model.problem import Problem

_LISTED = 10


def say(text: str) -> None:
    """Print a message. A terminal that has gone must not cost the user a run."""
    with suppress(OSError):
        print(text, file=sys.stderr, flush=True)


def show_warning(message: Warning | str, *_: object, **__: object) -> None:
    """Print a warning without the line of source that `warnings.showwarning` would add."""
    say(f"warning: {message}")


def say_remark(problem: "Problem") -> None:
    """Say how a format's conventions were applied, such as its rounding of legs."""
    from tdvrp.formats.detect import remark

    if text := remark(problem):
        say(text)


def count(number: int, noun: str) -> str:
    """Return a number with its noun, such as "1 tour" or "1,200 tours"."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def summary(plan: "Plan") -> str:
    """Return a plan's cost and its numbers of tours and unserved items, in a few words."""
    unserved = f", {count(len(plan.unserved), 'item')} unserved" if plan.unserved else ""
    return f"cost {plan.cost:,.2f}, {count(len(plan.tours), 'tour')}{unserved}"


def listing(lines: Sequence[str]) -> str:
    """Return the first few lines, indented, and the number of the others."""
    rest = [f"and {len(lines) - _LISTED:,} more"] if len(lines) > _LISTED else []
    return "\n".join(f"  {line}" for line in [*lines[:_LISTED], *rest])


def warn_of_unserved(plan: "Plan") -> None:
    """List the unserved items with their reasons, the required ones last."""
    required = [left for left in plan.unserved if left.penalty is None]
    optional = [left for left in plan.unserved if left.penalty is not None]
    for group, kind in ((optional, "optional"), (required, "required")):
        if group:
            say(f"WARNING: {count(len(group), f'{kind} item')} UNSERVED")
            say(listing([f"{left.item}: {left.reason}" for left in group]))
