"""The replaceable parts that a search's own loop calls, as its options name them.

The operators and their selection are the business of `mix`. Code that only a user's own parts need
is imported when there is one, since its kernels take time to compile.
"""

from pkgutil import resolve_name
from typing import TYPE_CHECKING

import numpy as np

from tdvrp.kernels.compiler.link import link_all
from tdvrp.kernels.instance import Instance
from tdvrp.kernels.walk.steps import Walk
from tdvrp.search.config.operators import operators_of
from tdvrp.search.config.options import Operators
from tdvrp.search.mix import selection_of
from tdvrp.search.stages.acceptance import criterion_of
from tdvrp.search.stages.stopping import own_criterion
from tdvrp.search.state.scales import SHIPPING_FRIENDS
from tdvrp.search.state.workspace import new_walk

if TYPE_CHECKING:
    from tdvrp.search.stages.own_construction import OwnConstruction
    from tdvrp.search.state.own_rules import OwnRules

_TOUR_TREES = "tdvrp.bonntour.trees.pricing:plant_trees"


class Parts:
    """A search's criterion, rules, construction and pricing. It must outlive its walks."""

    def __init__(self, options: Operators) -> None:
        self.criterion = criterion_of(options.acceptance)
        self._memory = options.acceptance.memory
        self.rules = rules_of(options)
        self.construction = _construction_of(options)
        by_tree = options.insertion.pricing == "tree"
        self.plant_trees = resolve_name(_TOUR_TREES) if by_tree else None

    def new_walk(self, instance: Instance, seed: int) -> Walk:
        """A walk under these rules and this acceptance criterion."""
        walk = self.rules.new_walk(instance, seed) if self.rules else new_walk(instance, seed)
        walk.criterion, walk.step.memory = self.criterion.address, np.zeros(self._memory)
        return walk


def compile_search(options: Operators) -> None:
    """Check all parts, and compile or load from the cache all that a search with them runs."""
    operators_of(options)
    selection_of(options)
    own_criterion(options.stopping)
    Parts(options)
    if options.insertion.friends == "shipping":
        resolve_name(SHIPPING_FRIENDS)
    link_all()


def rules_of(options: Operators) -> "OwnRules | None":
    """The user's own rules and costs of a tour, if there are any."""
    if all(entry is None for entry in options.rules.values()):
        return None
    from tdvrp.search.state.own_rules import OwnRules

    return OwnRules(options.rules)


def _construction_of(options: Operators) -> "OwnConstruction | None":
    if options.construction.method in ("regret", {"_target_": "regret"}):
        return None
    from tdvrp.search.stages.own_construction import OwnConstruction

    return OwnConstruction(options.construction)
