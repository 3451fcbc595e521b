"""The typed content of the config groups `operators` and `effort`.

Temperatures and penalties are in units of `Walk.scale`, about what a leg to a near friend costs.
A `replaceable` field also takes a user's own part, as `parts` describes.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from tdvrp.search.config.parts import is_own, replaceable
from tdvrp.search.config.presets import choice


@dataclass(frozen=True)
class Acceptance:
    """The temperature falls from `hot` to `cold`.

    `annealing` accepts a step that costs d more with probability exp(-d / temperature); `threshold`
    accepts it if d is below the temperature; `descent` accepts no such step. A user's own criterion
    may keep `memory` numbers.
    """

    criterion: Any = replaceable("annealing", "threshold", "descent")
    hot: float = 6.0
    cold: float = 0.06
    memory: int = 10_000


@dataclass(frozen=True)
class Stopping:
    """A run ends early after `patience` iterations without a better plan; 0 means never.

    An iteration that takes more than `ticks_per_iteration` counts as several; 0 means never.
    A user's own `criterion` may end it too.
    """

    patience: int = 0
    ticks_per_iteration: int = 0
    criterion: Any = replaceable()


@dataclass(frozen=True)
class Construction:
    """The best of `starts` constructions is kept. The operators in `improve` run during each.

    What a user's own `method` leaves out is then inserted by regret.
    """

    starts: int = 3
    improve: Sequence[str] = ()
    method: Any = replaceable("regret")


@dataclass(frozen=True)
class Insertion:
    """How places for an item are sought. `Shortlist` and `Walk` explain the fields.

    Friends are ranked by their `nearness` in space and time, or by the cost of `shipping` both.
    `pricing` says whether changes are ranked by an `estimate`, or exactly through a `tree`.
    """

    blink: float = 0.01
    detour_weight: float = 0.3
    reach: int = 32
    thorough: float = 0.05
    locality: float = 0.97
    friends: str = choice("nearness", "shipping")
    pricing: str = choice("estimate", "tree")


@dataclass(frozen=True)
class Dissolving:
    """Up to `share` of a run goes to serving all required items, and then with fewer tours.

    An item that is out costs `penalty`, and `pressure` more with each step. The search gives up
    after `patience` of the run without success, and goes on from the best plan at `reheat`.
    """

    share: float = 0.6
    patience: float = 0.4
    penalty: float = 10.0
    pressure: float = 0.03
    urgency: float = 0.3
    hot: float = 4.0
    cold: float = 1.0
    reheat: float = 3.0


@dataclass(frozen=True)
class Excursions:
    """Where fewer tours come first, annealing may leave items out for this many `iterations`.

    0 turns this off. A plan of k times `tours` tours does so for the first 1/k of a cooling.
    The other keys are as in `Dissolving`.
    """

    iterations: int = 30_000
    tours: int = 16
    penalty: float = 10.0
    pressure: float = 0.03
    urgency: float = 0.3
    reheat: float = 6.0


@dataclass(frozen=True)
class Cycles:
    """Where tours are short, a search cools again and again, and recombines the tours it meets.

    A cycle has at least `iterations_per_item`, and a run at `most` this many. 0 turns this off.
    """

    most: int = 6
    iterations_per_item: int = 2000


@dataclass(frozen=True)
class Operators:
    """All settings of a search.

    `mix` gives each operator's `weight`, its share of the work, and its own parameters.

    Each operator under `destroy` is paired with each under `repair`, and the pairs join the mix.
    The `selection` gives turns of at most `turn` iterations, or with 0 of a few milliseconds.
    Within a factor of `adaptation`, `shares` follow what the operators have lately gained.
    `rules` are a user's own rules and costs of a tour.
    """

    mix: Mapping[str, Any] = field(default_factory=dict)
    adaptation: float = 2.0
    acceptance: Acceptance = field(default_factory=Acceptance)
    stopping: Stopping = field(default_factory=Stopping)
    construction: Construction = field(default_factory=Construction)
    insertion: Insertion = field(default_factory=Insertion)
    cycles: Cycles = field(default_factory=Cycles)
    dissolving: Dissolving = field(default_factory=Dissolving)
    destroy: Mapping[str, Any] = field(default_factory=dict)
    repair: Mapping[str, Any] = field(default_factory=dict)
    selection: Any = replaceable("shares", "roulette")
    turn: int = 0
    rules: Mapping[str, Any] = field(default_factory=dict)
    excursions: Excursions = field(default_factory=Excursions)

    @property
    def has_own_steps(self) -> bool:
        """Whether any step is taken through a `PlanView`."""
        return bool(self.destroy) or any(map(is_own, self.mix.values()))


@dataclass(frozen=True)
class Effort:
    """The work of a run that is given no limit."""

    name: str = "default"
    iterations_per_item: int = 0
    least_iterations: int = 0
    ticks_per_iteration: int = 0

    def iterations(self, items: int) -> int:
        """Return the iterations that each worker gets for this many items."""
        return self.least_iterations + self.iterations_per_item * items

    def bounding(self, options: Operators) -> Operators:
        """The options under which those iterations take a similar time on any problem."""
        ticks = options.stopping.ticks_per_iteration or self.ticks_per_iteration
        return replace(options, stopping=replace(options.stopping, ticks_per_iteration=ticks))
