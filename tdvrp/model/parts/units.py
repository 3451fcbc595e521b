"""The units in which fields are declared: what a value is, and within which limits it lies.

Times and durations are numbers in one unit, of which `Problem.hour` make an hour: seconds by
default, counted from midnight of the first day. Places are indices into the travel matrices.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from math import inf

LARGEST = 1e15
ANYWHERE = -1
"""As a vehicle's start or end: the tour begins at its first stop, or ends at its last."""

Window = tuple[float, float]
ANY_TIME: Window = (-inf, inf)
Amounts = Mapping[str, float]


class Unit:
    """A kind of value. This one itself says nothing, and leaves the field to code of its own."""


@dataclass(frozen=True)
class Number(Unit):
    """A number from `low` to `high`. If that is infinite, a file may say `unlimited`."""

    low: float = 0.0
    high: float = LARGEST


@dataclass(frozen=True)
class Duration(Number):
    """In a file, a bare number is minutes. One up to `unclear` is refused, as it may be hours."""

    unclear: float = 0.0


class Time(Number):
    """A moment, which does not repeat from day to day."""


class Degrees(Number):
    """A latitude or a longitude."""


@dataclass(frozen=True)
class WholeNumber(Unit):
    """A whole number from `low` on."""

    low: int = 0


class Count(WholeNumber):
    """A whole number, or None for unlimited."""


class Flag(Unit):
    """True or false."""


class FlagOrPrice(Unit):
    """True for a rule that must hold, false, or what it costs to break it once."""


class Text(Unit):
    """A name, or other text."""


class VehicleName(Text):
    """The id of a vehicle or of its type."""


class Dimension(Text):
    """The name of a dimension in which some vehicle has a capacity."""


@dataclass(frozen=True)
class Choice(Text):
    """One of these `words`. Each is a `kind`, such as "rule"."""

    kind: str
    words: tuple[str, ...]


@dataclass(frozen=True)
class Place(Unit):
    """The index of a location, or if allowed `ANYWHERE`."""

    anywhere: bool = False


class Windows(Unit):
    """A list of (start, end). In a file, clock times hold on each day."""


class Steps(Unit):
    """A list of (time, amount) by rising time."""


@dataclass(frozen=True)
class Several(Unit):
    """A list of values."""

    element: Unit


class OwnPlaces(Several):
    """A list of places at which its part may stop, whether or not other parts name them."""


@dataclass(frozen=True)
class ByName(Unit):
    """Values by name."""

    key: Text
    value: Unit


@dataclass(frozen=True)
class Nested(Unit):
    """An instance of a class with declared fields, or if given, a value in the unit `otherwise`."""

    kind: type
    otherwise: Unit | None = None


OWN_FORM, TEXT, FLAG, PLACE = Unit(), Text(), Flag(), Place()
COUNT, WINDOWS, STEPS = Count(), Windows(), Steps()
AMOUNT, LIMIT, DURATION = Number(), Number(high=inf), Duration()
HOURS, HOURS_LIMIT = Duration(unclear=16), Duration(high=inf, unclear=16)
NAMES = Several(TEXT)
DAY = WholeNumber(1)
DAYS = Several(DAY)
MAX_AMOUNT = 1e12  # a capacity, or all sizes together: in millionths, sums stay exact in int64
SIZES = ByName(Dimension(), Number(high=MAX_AMOUNT))
