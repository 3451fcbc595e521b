"""Turns plain data into the dataclasses and other types that annotations describe.

Arguments, presets, an operator's parameters and stored JSON all come through `convert`. The
library cattrs walks the annotations. This module says which plain values count as a number, a
truth value or text, and words the first fault with its place.
"""

import dataclasses
import math
import os
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import cache, partial
from numbers import Real
from pathlib import Path
from types import NoneType, UnionType
from typing import Any, Literal, NewType, get_args, get_origin

import cattrs
from cattrs.cols import (
    homogenous_tuple_structure_factory,
    list_structure_factory,
    mapping_structure_factory,
)
from cattrs.gen import make_dict_structure_fn, override

from tdvrp.errors import InputError
from tdvrp.hints import hint, suggestion

Source = Literal["values", "config", "text", "json"]
"""Where data comes from.

- `values`: Python or YAML. NumPy's numbers count, and 3.0 is a whole number.
- `config`: the same, but every number is finite and at least 0.
- `text`: every single value is text, as on the command line.
- `json`: a stored file. Unknown keys are passed over, and "Infinity" is a number.
"""

Positive = NewType("Positive", float)
"""The annotation of a finite number above 0."""

_TRUTH = {"true": True, "yes": True, "false": False, "no": False}
_ODD = ("Infinity", "-Infinity", "NaN")  # the numbers that JSON lacks
_KEYS = "keys with values"
_Hook = Callable[[Any, Any], Any]


class MismatchError(InputError):
    """The `value` at `place` is not what is `wanted` there, such as "a whole number"."""

    def __init__(self, wanted: str, value: Any, place: str = "", advice: str = "") -> None:
        super().__init__(wanted, value, place, advice)
        self.wanted, self.value, self.place, self.advice = wanted, value, place, advice

    def __str__(self) -> str:
        return f"{self.place}={self.value!r:.60}: expected {self.wanted}{self.advice}"


def convert(kind: Any, value: Any, place: str = "", source: Source = "values") -> Any:
    """The `value` as a `kind`. An InputError names the first fault by its path from `place`.

    A kind is a dataclass, bool, int, float, Positive, str, Path, Literal or Any, a Sequence, list,
    tuple or Mapping of kinds, or a union of kinds and None. A Sequence becomes a tuple.
    """
    try:
        return _converter(source).structure(value, kind)
    except (cattrs.BaseValidationError, MismatchError) as error:
        raise _first_fault(error, place) from None


@cache
def _converter(source: Source) -> cattrs.Converter:
    converter = cattrs.Converter()
    for kind in (int, float, Positive):
        converter.register_structure_hook(kind, partial(_number, source))
    converter.register_structure_hook(bool, partial(_truth, source))
    converter.register_structure_hook(str, _only(str, "text", lambda text, _: str(text)))
    converter.register_structure_hook(Path, _only(str | os.PathLike, "a path", _path))
    converter.register_structure_hook_func(
        lambda kind: get_origin(kind) is Literal, lambda word, kind: _one_of(get_args(kind), word)
    )
    # Left to itself, cattrs would take text for a list of letters, and a list for a mapping.
    converter.register_structure_hook_factory(
        lambda kind: get_origin(kind) is Sequence or get_args(kind)[1:] == (...,),
        lambda kind: _only(
            list | tuple, "a list", homogenous_tuple_structure_factory(kind, converter)
        ),
    )
    converter.register_structure_hook_factory(
        lambda kind: get_origin(kind) is list,
        lambda kind: _only(list | tuple, "a list", list_structure_factory(kind, converter)),
    )
    converter.register_structure_hook_factory(
        lambda kind: get_origin(kind) in (Mapping, dict),
        lambda kind: _only(Mapping, _KEYS, mapping_structure_factory(kind, converter, dict)),
    )
    converter.register_structure_hook_factory(
        lambda kind: get_origin(kind) is tuple and ... not in get_args(kind),
        partial(_fixed_tuple, converter, source),
    )
    converter.register_structure_hook_func(
        lambda kind: isinstance(kind, UnionType) and len({*get_args(kind)} - {NoneType}) > 1,
        partial(_first_that_fits, converter),
    )
    converter.register_structure_hook_factory(
        dataclasses.is_dataclass, lambda kind: _record(converter, source, kind)
    )
    return converter


def _only(accepted: Any, wanted: str, hook: _Hook) -> _Hook:
    def guarded(value: Any, kind: Any) -> Any:
        if not isinstance(value, accepted):
            raise MismatchError(wanted, value)
        return hook(value, kind)

    return guarded


def _first_that_fits(converter: cattrs.Converter, value: Any, union: Any) -> Any:
    if value is None and NoneType in get_args(union):
        return None
    *others, last = (kind for kind in get_args(union) if kind is not NoneType)
    for kind in others:
        with suppress(MismatchError, cattrs.BaseValidationError):
            return converter.structure(value, kind)
    return converter.structure(value, last)


def _fixed_tuple(converter: cattrs.Converter, source: Source, kind: Any) -> _Hook:
    kinds = get_args(kind)
    parts = [(converter.get_structure_hook(part), part) for part in kinds]

    def structure(values: Any, _: Any) -> tuple[Any, ...]:
        if not isinstance(values, list | tuple) or len(values) != len(parts):
            raise MismatchError(f"a list of {len(parts)}", values)
        if source == "json" and tuple(map(type, values)) == kinds:  # as are the points of a path
            return tuple(values)
        return tuple(hook(value, part) for (hook, part), value in zip(parts, values, strict=True))

    return structure


def _record(converter: cattrs.Converter, source: Source, kind: Any) -> _Hook:
    """A field whose metadata has `choices` takes one of those words, and `read` converts one."""
    choices: dict[str, Any] = {
        field.name: override(struct_hook=partial(_one_of, field.metadata["choices"]))
        for field in dataclasses.fields(kind)
        if "choices" in field.metadata
    }
    for field in dataclasses.fields(kind):
        if "read" in field.metadata:
            choices[field.name] = override(struct_hook=partial(_read_by, field.metadata["read"]))
    strict = source != "json"
    hook = make_dict_structure_fn(kind, converter, _cattrs_forbid_extra_keys=strict, **choices)
    return _only(Mapping, _KEYS, hook)


def _read_by(read: Callable[[Any], Any], value: Any, _: Any) -> Any:
    return read(value)


def _number(source: Source, value: Any, kind: Any) -> float:
    if source == "json" and type(value) is kind:
        return value  # type: ignore[no-any-return]
    plain = int if kind is int else float
    wanted = "a whole number" if kind is int else "a number"
    is_text = isinstance(value, str) and (source == "text" or (source == "json" and value in _ODD))
    number = None
    if is_text or (isinstance(value, float | Real) and not isinstance(value, bool)):
        with suppress(ValueError, OverflowError):
            number = plain(value)
    fits = number is not None and (source == "json" or number == number)
    fits = fits and (kind is not int or is_text or number == value)
    if kind is Positive:
        fits, wanted = fits and 0 < (number or 0) < math.inf, f"{wanted} above 0"
    elif source == "config":
        fits, wanted = fits and 0 <= (number or 0) < math.inf, f"{wanted}, at least 0"
    if number is None or not fits:
        raise MismatchError(wanted, value)
    return number


def _truth(source: Source, value: Any, _: Any) -> bool:
    if source == "text" and isinstance(value, str):
        value = _TRUTH.get(value.lower(), value)
    if not isinstance(value, bool) and getattr(value, "dtype", None) != "bool":
        raise MismatchError("true or false", value)
    return bool(value)


def _path(text: str, _: Any) -> Path:
    return Path(os.path.expanduser(text))


def _one_of(words: Sequence[Any], word: Any, _: Any = None) -> Any:
    if word not in words:
        known = [str(each) for each in words]
        raise MismatchError(f"one of {', '.join(known)}", word, advice=suggestion(word, known))
    return word


def _first_fault(error: BaseException, place: str) -> InputError:
    """Follow the tree of errors that cattrs raises. A mistyped key explains a missing one."""
    if isinstance(error, MismatchError):
        return MismatchError(error.wanted, error.value, place, error.advice)
    if isinstance(error, cattrs.ForbiddenExtraKeysError):
        key = min(map(str, error.extra_fields))
        known = [field.name for field in dataclasses.fields(error.cl)]
        return InputError(f"{place}: '{key}' is unknown{hint(key, known)}".removeprefix(": "))
    if isinstance(error, KeyError):
        return InputError(f"{place} is missing")
    if not isinstance(error, cattrs.ClassValidationError | cattrs.IterableValidationError):
        return InputError(f"{place}: {error}".removeprefix(": "))  # a dataclass refused itself
    of_parts, of_whole = error.group_exceptions()
    if of_whole:
        return _first_fault(of_whole[0], place)
    inner, note = of_parts[0]
    step = note.name if isinstance(note, cattrs.AttributeValidationNote) else note.index
    path = f"{place}[{step}]" if isinstance(step, int) else f"{place}.{step}".removeprefix(".")
    return _first_fault(inner, path)
