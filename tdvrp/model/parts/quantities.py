"""How an item may be split, what one of its parts knows of it, and service by the amount."""

from dataclasses import dataclass

from tdvrp.model.parts import units
from tdvrp.model.parts.fields import declare
from tdvrp.model.parts.units import DURATION, Amounts

_PER_UNIT = units.ByName(units.Dimension(), DURATION)
_AMOUNT = units.Number(high=units.MAX_AMOUNT)


@dataclass(frozen=True)
class Service:
    """A service that takes `base` at each visit, and `per` for each unit of the size handled."""

    base: float = declare(0.0, DURATION, "What each visit takes (0).")
    per: Amounts = declare({}, _PER_UNIT, "And each unit of its size, as {dimension: duration}.")

    def time_for(self, size: Amounts) -> float:
        """Return how long a visit takes that handles this size."""
        return self.base + sum(time * size.get(name, 0.0) for name, time in self.per.items())


@dataclass(frozen=True)
class Split:
    """The terms on which several visits may share an item. Amounts are in its first dimension.

    What is left over after whole units goes with one of the visits.
    """

    unit: float | None = declare(None, _AMOUNT, "Each visit takes a multiple of this.")
    least: float = declare(0.0, _AMOUNT, "No visit takes less, unless it takes all (0).")
    most_visits: int | None = declare(None, units.WholeNumber(1), "It gets at most so many.")


@dataclass(frozen=True)
class Part:
    """Marks an item as a `share` of the split item `order`, whose size, returns and penalty it has.

    The parts in its group add up to `due`. That is less than 1 once others, the `settled` ones,
    are out of the search's hands.
    """

    order: str
    share: float
    size: Amounts
    returns: Amounts
    penalty: float | None
    due: float = 1.0
    settled: tuple[str, ...] = ()
