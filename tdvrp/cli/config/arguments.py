"""Typed `key=value` arguments, from which a command's `--help` is also made.

A command declares a dataclass whose fields come from `option`, and calls `parse`.
"""

import dataclasses
import os
import re
import textwrap
from collections.abc import Sequence
from types import NoneType, UnionType
from typing import Any, TypeVar, Union, get_args, get_origin, get_type_hints

from tdvrp.conversion import MismatchError, convert
from tdvrp.errors import InputError
from tdvrp.hints import hint

Options = TypeVar("Options")

_KEY = re.compile(r"[A-Za-z_][\w.-]*=")


def parse(
    schema: type[Options], arguments: Sequence[str], usage: str, positional: Sequence[str] = ()
) -> Options:
    """Fill `schema` from the arguments; bare ones go to the `positional` keys in turn.

    A field is a str, Path, int, float, bool or Literal, a tuple or list of one of these (given as
    `a,b` or `[a,b]`), or any of them or None. `--help` prints `usage` and the keys, and exits.
    """
    if "--help" in arguments or "-h" in arguments:
        print(help_text(schema, usage))
        raise SystemExit(0)
    types = get_type_hints(schema)
    texts = _texts(arguments, positional)
    for key in texts:
        require_known(key, list(types))
    for field in dataclasses.fields(schema):  # type: ignore[arg-type]
        required = field.default is field.default_factory is dataclasses.MISSING
        if required and field.name not in texts:
            raise InputError(f"{field.name} is missing\n{usage.strip().splitlines()[0]}")
    return schema(**{key: _value(key, text, types[key]) for key, text in texts.items()})


def help_text(schema: type, usage: str) -> str:
    """Return a command's usage, followed by its keys with their meanings and defaults."""
    lines = [usage.strip(), "", "keys:"]
    for field in dataclasses.fields(schema):
        meaning = field.metadata.get("help", "")
        if field.default not in (dataclasses.MISSING, None, (), ""):
            meaning += f" (default: {str(field.default).lower()})"
        name = f"  {field.name:<13} "
        lines.append(textwrap.fill(name + meaning, 88, subsequent_indent=" " * 16))
    return "\n".join(lines)


def require_known(key: str, known: Sequence[str], prefix: str = "") -> None:
    """Refuse a mistyped key, which belongs under the dotted `prefix`."""
    if key not in known:
        raise InputError(f"unknown key '{prefix}{key}'{hint(key, known, prefix)}")


def _texts(arguments: Sequence[str], positional: Sequence[str]) -> dict[str, str]:
    texts, bare = {}, []
    for argument in arguments:
        if argument.startswith("--"):
            raise InputError(f"unknown option '{argument}'; arguments have the form key=value")
        if _KEY.match(argument) and not os.path.exists(argument):
            key, _, text = argument.partition("=")
            quoted = len(text) > 1 and text[0] == text[-1] and text[0] in "'\""
            texts[key] = text[1:-1] if quoted else text
        else:
            bare.append(argument)
    free = [key for key in positional if key not in texts]
    if len(bare) > len(free):
        raise InputError(f"unexpected argument '{bare[len(free)]}'; it needs a key, as key=value")
    return texts | dict(zip(free, bare, strict=False))


def _value(key: str, text: str, kind: Any) -> Any:
    """Convert the text of a key to its type. `null` gives None, where that is allowed."""
    if get_origin(kind) in (Union, UnionType):
        if text == "null" and NoneType in get_args(kind):
            return None
        kind = next(part for part in get_args(kind) if part is not NoneType)
    is_list = get_origin(kind) in (tuple, list)
    if not text and not is_list:
        raise InputError(f"{key}= has no value")
    words = text.removeprefix("[").removesuffix("]").split(",")
    given = [word.strip(" '\"") for word in words if word.strip()] if is_list else text
    try:
        return convert(kind, given, key, "text")
    except MismatchError as error:
        raise InputError(f"{key}={error.value}: expected {error.wanted}{error.advice}") from None
