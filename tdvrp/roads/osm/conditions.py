"""Conditional tags, such as `motor_vehicle:conditional=delivery @ (Mo-Sa 06:00-11:00)`.

A map's day is any day from Monday to Friday, in quarters of an hour. For each combination of
conditions that occurs, the conditional values replace the plain ones, and the ordinary rules judge
the result. The worst answer within a quarter, and among the five days, counts.
"""

import operator
import re
from collections.abc import Callable

import numpy as np

from tdvrp.roads.config import Kind
from tdvrp.roads.geometry import Flags, Indices
from tdvrp.roads.osm.extract import Tags
from tdvrp.roads.osm.tags import Access

QUARTERS = 96
QUARTER = 900.0

_SUFFIX = ":conditional"
_DAYS = ("Mo", "Tu", "We", "Th", "Fr", "Sa", "Su")
_MINUTES = 24 * 60
_WEEK = (5, _MINUTES)
_CLAUSE = re.compile(r"([^@()]+)@\s*(\([^)]*\)|[^;]*)")
_SIZE = re.compile(r"(weight|weightrating|height|width|length)\s*([<>]=?)\s*(\d+\.?\d*)\s*[tm]?")
_COMPARISONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_DAY = r"(?:Mo|Tu|We|Th|Fr|Sa|Su|PH)"
_HOURS = r"(\d\d?):([0-5]\d)-(\d\d?):([0-5]\d)"
_RULE = re.compile(rf"(?P<days>(?:{_DAY}(?:-{_DAY})?,?)*)(?P<hours>(?:{_HOURS},?)*|off)")


def access_by_quarter(tags: Tags, kind: Kind, judge: Callable[[Tags], Access]) -> Indices | None:
    """What `judge` says in each quarter of an hour, or None if no tag is conditional.

    What is allowed only for a purpose, as in `maxweight:conditional=none @ delivery`, is local.
    """
    if not any(key.endswith(_SUFFIX) for key in tags):
        return None
    passing, calling = (_judged(tags, kind, judge, calls) for calls in (False, True))
    return np.maximum(passing, np.minimum(calling, Access.LOCAL))


def _judged(tags: Tags, kind: Kind, judge: Callable[[Tags], Access], calls: bool) -> Indices:
    """`calls` says whether the vehicle has business on the road. Of two clauses the later wins."""
    variants, chosen = [tags], np.zeros(_WEEK, np.int64)
    for key in (key for key in tags if key.endswith(_SUFFIX)):
        for value, condition in _CLAUSE.findall(tags[key]):
            holds = np.ones(_WEEK, bool)
            for part in re.split(r"\sAND\s", condition.strip("() "), flags=re.IGNORECASE):
                holds &= _holds(part.strip("() "), kind, calls)
            for before in np.unique(chosen[holds]):
                chosen[holds & (chosen == before)] = len(variants)
                variants.append(variants[before] | {key.removesuffix(_SUFFIX): value.strip("; ")})
    answers = np.array([judge(variant) for variant in variants])
    return answers[chosen].reshape(_WEEK[0], QUARTERS, -1).min(axis=(0, 2))


def _holds(condition: str, kind: Kind, calls: bool) -> Flags | bool:
    """A condition that is not understood, such as a season or `wet`, never holds."""
    if size := _SIZE.fullmatch(condition):
        own = kind.tonnes if size[1].startswith("weight") else getattr(kind, size[1])
        return bool(_COMPARISONS[size[2]](own, float(size[3])))
    if condition in kind.local:
        return calls
    week = np.zeros((len(_DAYS), _MINUTES), bool)
    for text in condition.replace(" ", "").replace("24/7", "Mo-Su").strip(";").split(";"):
        for index, part in enumerate(re.split(r"(?<=\d),(?=[A-Z])", text)):
            if not part or not (rule := _RULE.fullmatch(part)):
                return False
            days = _days(rule["days"])
            if index == 0 and rule["days"]:  # after a semicolon, a rule replaces those before it
                week[days] = False
            week[days] |= _minutes(rule["hours"])
    return week[: _WEEK[0]]


def _days(text: str) -> list[int]:
    days = []
    for part in (text or "Mo-Su").split(","):
        first, last = part[:2], part[-2:]
        if first in _DAYS and last in _DAYS:
            start = _DAYS.index(first)
            days += [(start + step) % 7 for step in range((_DAYS.index(last) - start) % 7 + 1)]
    return days


def _minutes(text: str) -> Flags:
    """Hours that pass midnight go on in the same day's morning, since all days are alike."""
    minutes = np.full(_MINUTES, not text)
    for found in re.findall(_HOURS, text):
        start, end = (60 * int(found[at]) + int(found[at + 1]) for at in (0, 2))
        minutes[np.arange(start, end if end > start else end + _MINUTES) % _MINUTES] = True
    return minutes
