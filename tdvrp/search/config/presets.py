"""Read a config group's preset, or content given in its place, into a typed dataclass."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import field, fields, is_dataclass
from difflib import get_close_matches
from math import inf
from typing import Any, TypeVar, get_origin, get_type_hints

import yaml

from tdvrp.conf_folder import conf_folder
from tdvrp.errors import InputError

Options = TypeVar("Options")


def choice(*names: str) -> str:
    """A field that holds one of these names, by default the first."""
    return field(default=names[0], metadata={"choices": names})


def resolve(kind: type[Options], group: str, given: str | Mapping[str, Any]) -> Options:
    """`given` is a preset's name, or content. What content leaves out is as in the default."""
    content = _preset(group, given) if isinstance(given, str) else given
    if not isinstance(content, Mapping):
        raise InputError(f"{group}={given!r}: expected the name of a preset, or a mapping")
    return _build(kind, group, {**_preset(group, "default"), **content})


def require_known(name: object, known: Collection[str], place: str) -> None:
    """Refuse a name that is not among `known`, and suggest the nearest."""
    if name not in known:
        near = get_close_matches(str(name), known, n=1)
        hint = f"did you mean '{near[0]}'?" if near else f"known are: {', '.join(known)}"
        raise InputError(f"{place}: '{name}' is unknown; {hint}")


def checked(value: Any, kind: type, place: str) -> Any:
    """A bool, or a finite number that is not negative."""
    if kind is bool:
        if not isinstance(value, bool):
            raise InputError(f"{place}={value!r}: expected true or false")
        return value
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    if not is_number or not 0 <= value < inf or kind(value) != value:
        wanted = "a whole number" if kind is int else "a number"
        raise InputError(f"{place}={value!r}: expected {wanted}, at least 0")
    return kind(value)


def _preset(group: str, name: str) -> Mapping[str, Any]:
    files = {path.stem: path for path in sorted((conf_folder() / group).glob("*.yaml"))}
    require_known(name, files, group)
    return yaml.safe_load(files[name].read_text(encoding="utf-8"))


def _build(kind: Any, place: str, content: Any) -> Any:
    if not isinstance(content, Mapping):
        raise InputError(f"{place}={content!r}: expected keys with values")
    hints, declared = get_type_hints(kind), {each.name: each for each in fields(kind)}
    values = {}
    for key, value in content.items():
        require_known(key, declared, place)
        hint, where = hints[key], f"{place}.{key}"
        if is_dataclass(hint):
            value = _build(hint, where, value)
        elif hint in (int, float, bool):
            value = checked(value, hint, where)
        elif "choices" in declared[key].metadata:
            require_known(value, declared[key].metadata["choices"], where)
        elif get_origin(hint) is Mapping and not isinstance(value, Mapping):
            raise InputError(f"{where}={value!r}: expected keys with values")
        elif get_origin(hint) is Sequence and not isinstance(value, list | tuple):
            raise InputError(f"{where}={value!r}: expected a list")
        values[key] = value
    return kind(**values)
