"""What a rule of a tour consists of, and the gate through which every priced tour passes.

A rule says when it `applies`, and has a kernel that returns what a tour `costs` under it: nothing,
some money, or infinity if the tour breaks it. That is enough to make it right. It becomes fast by
declaring the shortcuts that stay exact under it, and by giving the scans a bound to call.
"""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Flag, auto
from math import inf

from tdvrp.kernels.compiler.addresses import address_of, call_at
from tdvrp.kernels.compiler.link import inlined
from tdvrp.kernels.compiler.struct import Ints
from tdvrp.kernels.instance import Instance, Vehicle
from tdvrp.kernels.tour.state import Tour


class Shortcut(Flag):
    """Ways to save work. A vehicle takes one only if all rules that apply to it allow that."""

    NONE = 0
    NO_TIMETABLE = auto()  # its kernel reads the stops alone, and not `scratch.trial`
    TOTAL_LOAD = auto()  # it needs no loads by position
    SURE_SCANS = auto()  # scans offer no place that breaks it, unless they mark that as unsure
    PLAIN_ESTIMATES = auto()  # `updates.assessment` need add nothing for it


LIMIT = Shortcut.NO_TIMETABLE | Shortcut.SURE_SCANS | Shortcut.PLAIN_ESTIMATES
"""For a limit on the order of stops that the scans know."""

CLOCK = Shortcut.TOTAL_LOAD | Shortcut.SURE_SCANS | Shortcut.PLAIN_ESTIMATES
"""For a rule of the timetable that the scans and a tour's state know."""


@dataclass(frozen=True)
class KernelRule:
    """`costs` is a linked kernel.

    Under a rule that is not `monotone`, it can pay to be somewhere later. One that `puts_off` may
    have a tour start, reload or pick up later than it could.
    """

    applies: Callable[[Instance, Vehicle], object]
    costs: Callable[[Tour], float]
    allows: Shortcut = Shortcut.NONE
    monotone: bool = True
    puts_off: bool = False

    @property
    def address(self) -> int:
        """The address of its kernel, in this process."""
        return address_of(self.costs)


@inlined
def pass_gate(tour: Tour, rules: Ints) -> float:
    """What a tour costs under these rules; infinite if it breaks one."""
    total = 0.0
    for k in range(len(rules)):
        total += call_at(tour.scratch.rule_costs[rules[k]], tour)
        if total == inf:
            break
    return total
