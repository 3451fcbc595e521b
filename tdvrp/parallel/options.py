"""The typed content of the config group `parallel`."""

from dataclasses import dataclass, replace
from typing import Any

from tdvrp.search.config.parts import replaceable

_SHORT_FOR: dict[str, dict[str, Any]] = {
    "decomposition": {"scheme": "shared", "team_tours": 0},
    "pool": {"scheme": "population", "breeding": False},
}


@dataclass(frozen=True)
class Parallel:
    """How workers cooperate. `auto` chooses the scheme by the first plan and the workers.

    A user's own `scheme` is named as `search.config.parts` describes.

    A pool of tours is recombined `recombinations` times. Under `shared`, workers form teams such
    that each has `team_tours` tours; with 0, each works alone. A population's members differ in a
    share `diversity` of their legs at first, and are replaced by children if there is `breeding`.
    """

    scheme: Any = replaceable("auto", "paper", "decomposition", "shared", "pool", "population")
    recombinations: int = 4
    team_tours: int = 16
    diversity: float = 0.2
    breeding: bool = True


def spelt_out(options: Parallel) -> Parallel:
    """The same options without `decomposition` and `pool`, which are settings of other schemes."""
    is_built_in = isinstance(options.scheme, str)
    return replace(options, **_SHORT_FOR.get(options.scheme, {})) if is_built_in else options
