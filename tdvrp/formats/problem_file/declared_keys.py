"""Turns the model's declared fields into keys: each unit has its way of being written."""

import re
from collections.abc import Collection, Mapping
from math import inf

from tdvrp.formats.problem_file.parsing import values
from tdvrp.formats.problem_file.parsing.kinds import Key, KnownKeys, ListOf, MapOf, ValueKind
from tdvrp.model.parts import units
from tdvrp.model.parts.fields import REQUIRED, declared

LOAD = "load"
"""The dimension of a capacity or size that is a bare number."""


def keys_of(
    part: type, required: Collection[str] | None = None, **own_forms: ValueKind
) -> dict[str, Key]:
    """Return a key for each field with a meaning. Those without a default are `required`.

    `own_forms` has the kinds of the keys that a file writes otherwise than their unit says.
    """
    return {
        name: Key(
            own_forms.get(name) or _kind_of(field.unit),
            field.meaning,
            field.default is REQUIRED if required is None else name in required,
        )
        for name, field in declared(part).items()
        if field.meaning
    }


def _kind_of(unit: units.Unit) -> ValueKind:
    match unit:
        case units.Time():
            return values.TIME
        case units.Degrees(high=high):
            return values.LATITUDE if high == 90 else values.LONGITUDE
        case units.Number(low, high):
            kind = values.number(low if low > -units.LARGEST else -inf)
            if isinstance(unit, units.Duration):
                kind = values.duration(unit.unclear)
            return values.or_unlimited(kind) if high == inf else kind
        case units.WholeNumber(low):
            kind = values.number(low, whole=True)
            return values.or_unlimited(kind) if isinstance(unit, units.Count) else kind
        case units.Choice(words=words):
            return values.choice(*words)
        case units.Several(element):
            return ListOf(_kind_of(element))
        case units.ByName(key, value):
            unnamed = LOAD if isinstance(key, units.Dimension) else None
            return MapOf(_kind_of(key), _kind_of(value), unnamed)
        case units.Nested(part, otherwise):
            name = re.sub("(?<=.)([A-Z])", r" \1", part.__name__).lower()
            record = KnownKeys(f"{'an' if name[0] in 'aeiou' else 'a'} {name}", keys_of(part))
            return values.ValueOrKeys(record, _kind_of(otherwise)) if otherwise else record
    return next(kind for base, kind in _PLAIN.items() if isinstance(unit, base))


_PLAIN: Mapping[type, ValueKind] = {
    units.Text: values.TEXT,
    units.Flag: values.FLAG,
    units.FlagOrPrice: values.FLAG_OR_PRICE,
    units.Place: values.PLACE,
    units.Windows: ListOf(values.WINDOW),
    units.Steps: MapOf(values.OFFSET, values.AMOUNT),
}
