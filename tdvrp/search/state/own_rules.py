"""A user's own rules and costs of a tour, in the search.

They enter at the evaluator's gate, where they bar every shortcut but, if they are not `timed`, that
of pricing a tour without a timetable. One that forbids nothing leaves the scans as they are: places
are then ranked without it, and each step is judged with it.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from tdvrp.kernels.instance import Instance
from tdvrp.kernels.rules.register import RULES
from tdvrp.kernels.rules.rule import KernelRule, Shortcut
from tdvrp.kernels.walk.steps import Walk
from tdvrp.model.packing.paths import choose_paths
from tdvrp.operators.plugins.tour_view import callback_for
from tdvrp.search.config.rule import Rule, as_rules
from tdvrp.search.state.workspace import new_walk


class OwnRules:
    """Keep this for as long as a walk that it has made, which calls the rules by address."""

    def __init__(self, entries: Mapping[str, Any]) -> None:
        self._rules = list(as_rules(entries).values())
        self._callbacks = [callback_for(rule.part, rule.timed) for rule in self._rules]

    def new_walk(self, instance: Instance, seed: int) -> Walk:
        """A walk on a copy of the instance, whose vehicles have these rules too."""
        instance = instance.replace(vehicles=[each.replace() for each in instance.vehicles])
        gates = [KernelRule(lambda *_: True, lambda _: 0.0, _shortcuts(own)) for own in self._rules]
        choose_paths(instance, gates)
        walk = new_walk(instance, seed)
        scratch = walk.solution.scratch
        addresses = np.array([callback.address for callback in self._callbacks], np.int64)
        scratch.rule_costs = np.insert(scratch.rule_costs, len(RULES), addresses)
        walk.shortlist.compares_prices = any(own.forbids for own in self._rules)
        return walk


def _shortcuts(rule: Rule) -> Shortcut:
    allowed = Shortcut.NONE if rule.timed else Shortcut.NO_TIMETABLE
    unseen = Shortcut.SURE_SCANS | Shortcut.PLAIN_ESTIMATES | Shortcut.TOTAL_LOAD
    return allowed if rule.forbids else allowed | unseen
