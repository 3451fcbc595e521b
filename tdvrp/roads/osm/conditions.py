"""Conditional tags, such as `motor_vehicle:conditional=delivery @ (Mo-Sa 06:00-11:00)`.

For each combination of conditions that may occur, the conditional values replace the plain ones,
and the ordinary rules judge the result. The worst answer within a quarter of an hour, and among the
plan's days, counts. So a ban holds wherever it may, and a permit only where it surely does.
"""

import operator
import re
from collections.abc import Callable, Iterable, Iterator
from itertools import chain

import numpy as np

from tdvrp.roads.calendar import QUARTERS, Calendar, clock_shifts
from tdvrp.roads.config import VehicleKind
from tdvrp.roads.geometry import Flags, Indices, Point
from tdvrp.roads.osm.extract import Extract, Tags
from tdvrp.roads.osm.hours import Hours, Truth
from tdvrp.roads.osm.tags import LIMITS, Access, without_limit

_SUFFIX = ":conditional"
_CLAUSE = re.compile(r"([^@()]+)@\s*(\((?:[^()]|\([^()]*\))*\)|[^;]*)")
_SIZE = re.compile(r"(?:max)?([a-z]+)\s*([<>]=?)\s*(\d+(?:[.,]\d+)?)\s*(t|m|kg|)")
_COMPARISONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_ALWAYS, _NEVER = Truth(np.True_, np.True_), Truth(np.False_, np.False_)


class Conditions:
    """Judges conditions for a kind of vehicle, on the days of a calendar and near a place."""

    def __init__(self, kind: VehicleKind, calendar: Calendar, place: Point) -> None:
        self.kind, self._hours = kind, Hours(calendar, place)
        self.shifts = clock_shifts(self._hours.moments)
        self._known: dict[tuple[str, bool], Truth | None] = {}

    def access_by_quarter(self, tags: Tags, judge: Callable[[Tags], Access]) -> Indices | None:
        """Return what `judge` says in each quarter of an hour, or None if no tag is conditional.

        What is allowed only for a purpose, as in `maxweight:conditional=none @ delivery`, is local.
        """
        if not (clauses := list(_clauses(tags, self.kind))):
            return None
        passing, calling = (self._judged(tags, clauses, judge, calls) for calls in (False, True))
        return np.maximum(passing, np.minimum(calling, Access.LOCAL))

    def may_hold(self, value: str) -> bool:
        """Return whether a conditional value may be in force at any time. An unknown one may."""
        truths = [self._truth(condition, False) for _, condition in _CLAUSE.findall(value)]
        return not truths or any(truth is None or truth.maybe.any() for truth in truths)

    def summary(self, conditions: Iterable[str]) -> bytes:
        """Return bytes that agree for calendars on which these conditions give the same roads."""
        shape = self._hours.moments.shape
        truths = [self._truth(condition, True) or _NEVER for condition in conditions]
        flags = [np.broadcast_to(each, shape) for each in chain(_NEVER, *truths)]
        days = {day.tobytes() for day in np.packbits(np.hstack(flags), axis=1)}
        return b"".join([*sorted(days), self.shifts.tobytes()])

    def _judged(
        self,
        tags: Tags,
        clauses: list[tuple[str, str, str]],
        judge: Callable[[Tags], Access],
        calls: bool,
    ) -> Indices:
        """Return the worst access in each quarter, where the later of two clauses wins.

        `calls` says whether the vehicle has business on the road.
        """
        variants: list[tuple[Tags, Flags]] = [(tags, np.ones(self._hours.moments.shape, bool))]
        for key, value, condition in clauses:
            maybe, surely = self._truth(condition, calls) or _NEVER
            kept = [(each, when & ~surely) for each, when in variants]
            changed = [
                (_with(each, key, value, condition), when & maybe) for each, when in variants
            ]
            variants = [variant for variant in kept + changed if variant[1].any()]
        answers = np.full(QUARTERS, int(Access.YES))
        for each, when in variants:
            answers = np.minimum(answers, np.where(when.any(axis=0), judge(each), Access.YES))
        return answers

    def _truth(self, condition: str, calls: bool) -> Truth | None:
        """Return when a condition holds, or None if no part of it is understood, as in `wet`."""
        if (condition, calls) not in self._known:
            parts = [self._part(part, calls) for part in _parts(condition)]
            maybe, surely = _ALWAYS
            for part in parts:
                maybe, surely = maybe & (part or _ALWAYS).maybe, surely & (part or _NEVER).surely
            self._known[condition, calls] = Truth(maybe, surely) if any(parts) else None
        return self._known[condition, calls]

    def _part(self, text: str, calls: bool) -> Truth | None:
        if (size := _SIZE.fullmatch(text)) and f"max{size[1]}" in LIMITS:
            own = getattr(self.kind, LIMITS[f"max{size[1]}"][0])
            return _ALWAYS if _COMPARISONS[size[2]](own, _threshold(size)) else _NEVER
        words = set(re.split(r"\s*[;,]\s*", text))
        if words & set(self.kind.access):
            return _ALWAYS
        if words & set(self.kind.local):
            return _ALWAYS if calls else _NEVER
        return self._hours.truth(text)


def conditions_in(extract: Extract, kind: VehicleKind) -> list[str]:
    """Return the different conditions that have a say in where this kind may drive."""
    tagged = [way.tags for way in extract.ways] + [each.tags for each in extract.restrictions]
    clauses = (_clauses(tags, kind) for tags in chain(tagged, extract.nodes.values()))
    return sorted({condition for _, _, condition in chain.from_iterable(clauses)})


def _clauses(tags: Tags, kind: VehicleKind) -> Iterator[tuple[str, str, str]]:
    """Yield (plain key, value, condition) for the tags on access, direction, sizes and turns."""
    for key in tags:
        if key.endswith(_SUFFIX):
            if key.partition(":")[0] in ("oneway", "restriction", *LIMITS, *kind.access):
                for value, condition in _CLAUSE.findall(tags[key]):
                    yield key.removesuffix(_SUFFIX), value.strip("; "), condition


def _parts(condition: str) -> list[str]:
    return [part.strip("() ") for part in re.split(r"\sAND\s", condition, flags=re.IGNORECASE)]


def _threshold(size: re.Match[str]) -> float:
    return float(size[3].replace(",", ".")) / (1000 if size[4] == "kg" else 1)


def _with(tags: Tags, key: str, value: str, condition: str) -> Tags:
    """Return the tags under one clause.

    Access for those above a size, as in `destination @ (weight>7.5)`, replaces that very limit.
    """
    for size in filter(None, map(_SIZE.fullmatch, _parts(condition))):
        if size[2].startswith(">") and not key.startswith(("max", "oneway")):
            tags = without_limit(tags, f"max{size[1]}", _threshold(size))
    return tags | {key: value}
