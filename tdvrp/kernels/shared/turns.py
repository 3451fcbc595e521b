"""An order for a team's steps that owes nothing to chance (after Olszewski et al.'s Kendo).

Each member's clock counts its ticks. Before a step, it announces a stamp: the time at which the
step is expected to end. It may post the step once all others have announced later stamps, and it
takes in just those of their steps that are older than a set lag. So what each member sees follows
from the seeds alone, however the processes are scheduled. The earliest member never waits.
"""

from tdvrp.kernels.compiler.addresses import call_at
from tdvrp.kernels.compiler.atomics import acquire, release
from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.compiler.struct import Ints, Struct

SPACING = 16  # words between two members' stamps, so that they share no cache line
ROUND = 1 << 52
"""The stamps of round k lie between k + 1 and k + 2 times this."""


class Turns(Struct):
    """`stamps` is shared, and the rest is one member's own. Without `members`, nobody waits."""

    stamps: Ints
    members: int
    seat: int
    opening: int  # the stamp at which the round began,
    first_tick: int  # and this member's ticks then
    lag: float = 1.5  # in iterations. Less makes members wait, and more makes their steps clash.
    stride: int  # the ticks that a step is expected to take
    stamp: int
    horizon: int = 2**63 - 1  # steps up to this stamp may be taken in
    passed: int  # all others are known to have reached this stamp
    pause: int  # the address of a function that waits a little, and returns 0 to give up
    pauses: int  # within the current wait


@inlined
def _stamp_at(turns: Turns, ticks: int) -> int:
    return turns.opening + max(ticks - turns.first_tick, 0) * turns.members


@inlined
def announce(turns: Turns, ticks: int) -> None:
    """Promise to post nothing before this time."""
    if turns.members > 0:
        turns.stamp = max(turns.stamp, _stamp_at(turns, ticks) + 1 + turns.seat)
        release(turns.stamps, SPACING * turns.seat, turns.stamp)


@inlined
def await_past(turns: Turns, ticks: int, lag: int) -> bool:
    """Wait until the log has all steps up to `lag` ticks ago. Returns False if it gives up."""
    announce(turns, ticks)
    return turns.members == 0 or _await(turns, _stamp_at(turns, ticks - lag))


@inlined
def await_turn(turns: Turns) -> bool:
    """Wait until the announced step is the next for the log. Returns False if it gives up."""
    return turns.members == 0 or _await(turns, turns.stamp)


@linked
def _await(turns: Turns, stamp: int) -> bool:
    turns.horizon, turns.pauses = max(turns.horizon, stamp), 0
    while turns.passed <= stamp:
        turns.passed = turns.opening + ROUND
        for seat in range(turns.members):
            if seat != turns.seat:
                turns.passed = min(turns.passed, acquire(turns.stamps, SPACING * seat))
        if turns.passed <= stamp and call_at(turns.pause, turns) == 0.0:
            return False
        turns.pauses += 1
    return True


@linked
def leave(turns: Turns) -> None:
    """Let nobody wait for this member in the rest of the round."""
    if turns.members > 0:
        release(turns.stamps, SPACING * turns.seat, turns.opening + ROUND)
