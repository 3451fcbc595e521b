"""The typed content of the config group `parallel`."""

from dataclasses import dataclass

from tdvrp.search.config.presets import choice


@dataclass(frozen=True)
class Parallel:
    """How workers cooperate. `auto` chooses the scheme by the first plan and the workers.

    A pool of tours is recombined `recombinations` times, where tours are short enough for that to
    pay. A decomposition gives each worker at least `part_tours` tours, if need be by also splitting
    `by_time` of day. Under `shared`, workers form teams such that each has `team_tours` tours. A
    population's members differ in a share `diversity` of their legs at first.
    """

    scheme: str = choice("auto", "paper", "decomposition", "shared", "pool", "population")
    recombinations: int = 4
    part_tours: int = 4
    team_tours: int = 16
    by_time: bool = True
    diversity: float = 0.2
