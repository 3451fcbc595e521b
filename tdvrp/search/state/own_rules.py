"""A user's own rules and costs of a tour, in the search.

They enter at the evaluator's gate, where they bar every shortcut but, if they are not `timed`, that
of pricing a tour without a timetable.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from tdvrp.kernels.instance import Instance
from tdvrp.kernels.rules.rule import Rule, Shortcut
from tdvrp.kernels.walk.steps import Walk
from tdvrp.model.packing.paths import choose_paths
from tdvrp.operators.plugins.tour_view import callback_for
from tdvrp.search.config.rule import as_rules
from tdvrp.search.state.workspace import new_walk


class OwnRules:
    """Keep this for as long as a walk that it has made, which calls the rules by address."""

    def __init__(self, entries: Mapping[str, Any]) -> None:
        self._rules = list(as_rules(entries).values())
        self._callbacks = [callback_for(rule.part, rule.timed) for rule in self._rules]
        self.timed = any(rule.timed for rule in self._rules)

    def new_walk(self, instance: Instance, seed: int) -> Walk:
        """A walk on a copy of the instance, whose vehicles have these rules too."""
        instance = instance.replace(vehicles=[each.replace() for each in instance.vehicles])
        shortcuts = [Shortcut.NONE if own.timed else Shortcut.NO_TIMETABLE for own in self._rules]
        choose_paths(instance, [Rule(lambda *_: True, lambda _: 0.0, each) for each in shortcuts])
        walk = new_walk(instance, seed)
        scratch = walk.solution.scratch
        addresses = np.array([callback.address for callback in self._callbacks], np.int64)
        scratch.rule_costs = np.append(scratch.rule_costs, addresses)
        walk.shortlist.compares_prices = True
        return walk
