"""The kinds of value that keys hold: text, numbers, times, windows and places."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from math import inf
from typing import Any, NamedTuple

from tdvrp.formats.problem_file.parsing.kinds import (
    OWN,
    Deferred,
    Key,
    KnownKeys,
    Scalar,
    Schema,
    ValueKind,
    elements,
)
from tdvrp.formats.problem_file.parsing.reading import Node, Reading
from tdvrp.formats.problem_file.times import clock, dates
from tdvrp.formats.tables.numbers import ASCII_SIGNS, Notation, parse_number
from tdvrp.formats.tables.text import fold, identifier
from tdvrp.model.local_time import zone_called
from tdvrp.text import encoding_called

SHEET_ERROR = re.compile(r"#(N/A|REF!|VALUE!|DIV/0!|NAME\?|NUM!|NULL!|SPILL!|FORMULA WITHOUT .*)")
STRING: Schema = {"type": "string"}
STRING_OR_NUMBER: Schema = {"type": ["string", "number"]}


def _text(node: Node, reading: Reading) -> str:
    if node.origin.table and SHEET_ERROR.fullmatch(node.value):
        raise ValueError(f"the cell holds the error {node.value}")
    return identifier(node.value)


def number(least: float = 0, above: bool = False, whole: bool = False) -> Scalar:
    """Numbers from `least` on, or `above` it."""

    def parse(node: Node, reading: Reading) -> float:
        value = parse_number(node.value, node.origin.notation)
        if value < least or (above and value < least + 1e-9):
            limit = f"{'more than' if above else 'at least'} {least:g}"
            cause = "not be negative" if limit == "at least 0" else f"be {limit}"
            raise ValueError(f"{node.value!r} must {cause}")
        if whole and not value.is_integer():
            raise ValueError(f"{node.value!r} is not a whole number")
        return int(value) if whole else value

    bound = {} if least == -inf else {"exclusiveMinimum" if above else "minimum": least}
    return Scalar(parse, {"type": "integer" if whole else "number", **bound})


def or_unlimited(kind: Scalar) -> Scalar:
    """Also `unlimited`, which is infinite."""

    def parse(node: Node, reading: Reading) -> float:
        return inf if node.value.lower() == "unlimited" else kind.parse(node, reading)

    return Scalar(parse, {"anyOf": [kind.shape, {"const": "unlimited"}]})


def choice(*words: str) -> Scalar:
    """One of these words."""

    spelt = {fold(word): word for word in words}

    def parse(node: Node, reading: Reading) -> str:
        if fold(node.value) not in spelt:
            raise ValueError(f"{node.value!r} is not one of {', '.join(words)}")
        return spelt[fold(node.value)]

    return Scalar(parse, {"enum": list(words)})


def _degrees(limit: int, hint: str) -> Scalar:
    def parse(node: Node, reading: Reading) -> float:
        text = node.value.translate(ASCII_SIGNS).rstrip("°")
        value = parse_number(text, Notation("," if "," in text else "."))
        if abs(value) > limit:
            raise ValueError(f"{node.value!r} is not between -{limit} and {limit} degrees{hint}")
        return value

    return Scalar(parse, {"type": "number", "minimum": -limit, "maximum": limit})


def _flag(node: Node, reading: Reading) -> bool:
    word = {"1": "true", "0": "false"}.get(node.value, node.value)
    answer = choice("true", "false", "yes", "no").parse(node.holding(word), reading)
    return answer in ("true", "yes")


def _flag_or_price(node: Node, reading: Reading) -> bool | float:
    if fold(node.value) in ("true", "false", "yes", "no"):
        return _flag(node, reading)
    if node.origin.table and node.value == "1":
        raise ValueError("1 may mean true or a price; write true, or a price such as 1.01")
    if not any(map(str.isdigit, node.value)):
        raise ValueError(f"{node.value!r} is not true, false or a price")
    return float(AMOUNT.parse(node, reading))


def _offset(node: Node, reading: Reading) -> float:
    return clock.parse_duration(node.value, node.origin.notation)


def duration(unclear: float = 0.0) -> Scalar:
    """Durations from 0. A bare number up to `unclear` is refused, as it may be meant as hours."""

    def parse(node: Node, reading: Reading) -> float:
        if (seconds := _offset(node, reading)) < 0:
            raise ValueError(f"{node.value!r} must not be negative")
        if 0 < seconds <= 60 * unclear and re.fullmatch(r"\+?[\d.,]+", text := node.value):
            raise ValueError(f"{text} may be hours or minutes; write {text}h or {text}min")
        return seconds

    return Scalar(parse, STRING_OR_NUMBER)


def _date(node: Node, reading: Reading) -> datetime | None:
    if not dates.ISO.fullmatch(day := dates.with_iso_dates(node.value)):
        raise ValueError(f"{node.value!r} is not a date such as 2030-05-17")
    return clock.parse_moment(f"{day}T00:00").date


def _time(node: Node, reading: Reading) -> clock.Moment:
    moment = clock.parse_moment(node.value, node.origin.dates)
    reading.note_time(moment, node)
    return moment


def _stop(node: Node, reading: Reading) -> tuple[str, str]:
    action, _, item = node.value.partition(" ")
    if action.lower() not in (("pickup", "delivery") if item else ("reload",)):
        raise ValueError(f"{node.value!r} is not 'pickup ITEM', 'delivery ITEM' or 'reload'")
    return action.lower(), identifier(item)


TEXT = Scalar(_text, STRING_OR_NUMBER)
NOTE = Scalar(lambda node, reading: node.value, {"type": ["string", "number", "boolean"]})
FILE = Scalar(lambda node, reading: node, STRING)
ENCODING = Scalar(lambda node, reading: encoding_called(node.value), STRING)
FLAG = Scalar(_flag, {"type": "boolean"})
AMOUNT = number()
FLAG_OR_PRICE = Scalar(_flag_or_price, {"anyOf": [FLAG.shape, AMOUNT.shape]})
POSITIVE = number(above=True)
LATITUDE = _degrees(90, "; latitude and longitude may be swapped")
LONGITUDE = _degrees(180, "")
OFFSET = Scalar(_offset, STRING_OR_NUMBER)
DURATION = duration()
DATE = Scalar(_date, STRING)
ZONE = Scalar(lambda node, reading: zone_called(node.value).key, STRING)
TIME = Scalar(_time, STRING)
STOP = Scalar(_stop, {"type": "string", "pattern": "^((pickup|delivery) .+|reload)$"})


@dataclass(frozen=True)
class ValueOrKeys(ValueKind):
    """Some of a record's keys, or a `single` value in their place."""

    record: KnownKeys
    single: ValueKind

    def convert(self, node: Node, reading: Reading) -> Any:
        if node.value == {}:
            raise ValueError(f"{self.record.name} needs a value, or {' or '.join(self.parts)}")
        return (self.record if isinstance(node.value, dict) else self.single).convert(node, reading)

    def schema(self) -> Schema:
        return {"anyOf": [self.single.schema(), self.record.schema()]}

    @property
    def parts(self) -> Mapping[str, Key]:
        return self.record.keys


class _Window(ValueOrKeys):
    def convert(self, node: Node, reading: Reading) -> clock.Span | None:
        order = node.origin.dates
        if isinstance(node.value, dict):
            ends = self.record.convert(node, reading)
            if any(ends.gives(key) and key not in ends for key in ENDS):
                return None
            if not ends:
                raise ValueError("a window needs a 'start', an 'end' or both")
            first, last = (ends.at(key).value if key in ends else "" for key in ENDS)
        elif isinstance(node.value, str) and "|" not in node.value:
            first, last = clock.split_window(node.value, order)
        elif len(windows := elements(node)) == 1 and isinstance(windows[0].value, str):
            first, last = clock.split_window(windows[0].value, order)
        else:
            raise ValueError("expected one window here, such as 09:00-10:00")
        span = clock.parse_span(first, last, order)
        for text, end in ((first, span.start), (last, span.end)):
            if text:
                reading.note_time(end, node)
        if span.wrapped and "a" not in last.lower():
            _check_night(span, f"{first}-{last}", node, reading)
        return span


def _check_night(span: clock.Span, text: str, node: Node, reading: Reading) -> None:
    """Refuse a window past midnight that may as well lack a `pm`. Warn of a very long one."""
    hours = (span.end.seconds - span.start.seconds) / clock.HOUR
    if hours <= 12 or span.end.seconds == clock.DAY:
        return
    cause = f"{text} runs past midnight and lasts {hours:.3g} hours"
    if span.start.seconds < 13 * clock.HOUR or hours >= 20:
        advice = "If it is right, end it with 'am', or give dates"
        raise ValueError(f"{cause}; is 'pm' missing, or are the ends swapped? {advice}")
    reading.warn("long window", node, f"{cause}; are the ends swapped?")


class NamedPlace(NamedTuple):
    """A location's id, its (lat, lon), or both."""

    id: str | None
    point: tuple[float, float] | None
    node: Node


class _Place(ValueOrKeys):
    def convert(self, node: Node, reading: Reading) -> NamedPlace | None:
        if not isinstance(node.value, dict):
            return NamedPlace(TEXT.convert(node, reading), None, node)
        children: dict[str, Any] = {"id" if k == OWN else k: v for k, v in node.value.items()}
        entry = self.record.convert(node.holding(children), reading)
        if entry.gives("lat") != entry.gives("lon") or not children:
            raise ValueError("a place needs both 'lat' and 'lon'")
        point = (entry["lat"], entry["lon"]) if "lat" in entry and "lon" in entry else None
        if point is None and (entry.gives("lat") or "id" not in entry):
            return None
        return NamedPlace(entry.get("id"), point, entry.at("id"))


COORDINATES = {
    "lat": Key(LATITUDE, "Latitude in degrees."),
    "lon": Key(LONGITUDE, "Longitude in degrees."),
}
ENDS = {"start": Key(TIME, "When it opens."), "end": Key(TIME, "When it closes.")}
WINDOW = _Window(KnownKeys("a window", ENDS), Deferred(STRING))
PLACE = _Place(KnownKeys("a place", {"id": Key(TEXT, "Its name."), **COORDINATES}), TEXT)
