"""From an entry of the config to the `Part` that it names.

A class is made with the entry's keys, and the object is then called. A function takes the keys
after what the search gives it, or as one `NamedTuple` if its file declares `Parameters`. An
object's method `setup` gets the problem. So does a function `setup` beside a function that has the
parameter `data`, which is then what that returned.
"""

from collections.abc import Mapping
from functools import partial
from inspect import Parameter, isclass, signature, unwrap
from types import MappingProxyType
from typing import Any, NamedTuple

from tdvrp.conversion import convert
from tdvrp.errors import InputError, OperatorError
from tdvrp.hints import require_known
from tdvrp.kernels.compiler.jit import is_jitted
from tdvrp.operators.plugins.bounds import check_indices
from tdvrp.operators.plugins.part import Part, blamed_on
from tdvrp.search.config.parts import PROBLEM, embed_files, in_full

_CHECKED = int, float, bool, str  # parameters of other kinds pass as they are
_NAMING = "file", "source", "_helpers_", "_target_", PROBLEM


class Role(NamedTuple):
    """A kind of part. A user's file defines `function`, to which the search passes `given`."""

    function: str
    given: tuple[str, ...]
    built_in: Mapping[str, Any] = MappingProxyType({})
    reserved: tuple[str, ...] = ()  # keys of its entry that the search itself reads


def load_part(entry: Any, role: Role, place: str) -> Part:
    """Load the code that an entry names, and check the entry's other keys against it."""
    entry = embed_files(in_full(entry), place)
    target, label, path = _find(entry, role, place)
    keys = {key: value for key, value in entry.items() if key not in (*_NAMING, *role.reserved)}
    with blamed_on(label, path):
        check_indices(target)
        parameters = list(signature(target, eval_str=True).parameters.values())
    if isclass(target):
        values = _values(parameters, keys, role, place, label)
        with blamed_on(label, path):
            made = target(**values)
        if not callable(made):
            raise OperatorError(f"{label}: {target.__name__} has no method __call__")
        return _set_up(Part(made, (), label, path), entry)
    if len(parameters) < len(role.given) and Parameter.VAR_POSITIONAL not in _kinds(parameters):
        raise OperatorError(f"{label}: the function must take ({', '.join(role.given)})")
    parameters = parameters[len(role.given) :]
    setup = getattr(unwrap(target), "__globals__", {}).get("setup")
    if setup and "data" in (each.name for each in parameters):
        with blamed_on(label, path):
            keys["data"] = setup(entry[PROBLEM].take())
    elif declared := _declared(target, parameters, label):
        with blamed_on(label, path):
            parameters = list(signature(declared, eval_str=True).parameters.values())
        values = _values(parameters, keys, role, place, label)
        return Part(target, (declared(**values),), label, path)
    values = _values(parameters, keys, role, place, label)
    if is_jitted(target):
        return Part(target, tuple(values.values()), label, path)
    _set_up(Part(target, (), label, path), entry)
    return Part(partial(target, **values) if keys else target, (), label, path)


def _set_up(part: Part, entry: Mapping[str, Any]) -> Part:
    """Call the part's own method `setup`, if it has one."""
    if setup := getattr(part.function, "setup", None):
        with blamed_on(part.label, part.path):
            setup(entry[PROBLEM].take())
    return part


def _find(entry: Mapping[str, Any], role: Role, place: str) -> tuple[Any, str, str]:
    """The function or class, the name by which the user knows it, and the path of its code."""
    target = entry.get("_target_", role.function if "file" in entry else None)
    if "file" in entry:
        from tdvrp.operators.plugins.loading import load  # its kernels compile only if needed

        module = load(entry["file"], entry["source"], *entry.get("_helpers_", {}).items())
        if not callable(found := getattr(module, str(target), None)):
            call = f"{target}({', '.join(role.given)})"
            raise OperatorError(f"{entry['file']}: it defines no function {call}")
        return found, entry["file"], str(module.__file__)
    if isinstance(target, str) and "." in target:
        from tdvrp.operators.plugins.loading import find

        target = find(target, place)
    elif isinstance(target, str):
        require_known(target, role.built_in, place)
        target = role.built_in[target]
    if not callable(target):
        raise InputError(f"{place}: expected a function or a class, not {target!r:.60}")
    code = getattr(unwrap(target), "__code__", None) or getattr(target.__call__, "__code__", None)
    path = code.co_filename if code else ""
    return target, f"{place}: {path}" if path else place, path


def _kinds(parameters: list[Parameter]) -> set[Any]:
    return {each.kind for each in parameters}


def _declared(function: Any, parameters: list[Parameter], label: str) -> Any:
    """The `Parameters` of the function's file, if that is what its one further argument is."""
    declared = getattr(unwrap(function), "__globals__", {}).get("Parameters")
    if declared is None or len(parameters) != 1 or _kind_of(parameters[0]) in _CHECKED:
        return None
    if not hasattr(declared, "_fields"):
        raise OperatorError(f"{label}: Parameters must be a NamedTuple")
    return declared


def _kind_of(parameter: Parameter) -> Any:
    annotation = parameter.annotation
    if name := getattr(annotation, "__forward_arg__", None):
        return next((kind for kind in _CHECKED if kind.__name__ == name), None)
    return type(parameter.default) if annotation is Parameter.empty else annotation


def _values(
    parameters: list[Parameter], keys: Mapping[str, Any], role: Role, place: str, label: str
) -> dict[str, Any]:
    """Return the value of each parameter in order: its key's, or else its default."""
    open_ended = Parameter.VAR_POSITIONAL, Parameter.VAR_KEYWORD
    named = {each.name: each for each in parameters if each.kind not in open_ended}
    for key in () if Parameter.VAR_KEYWORD in _kinds(parameters) else keys:
        require_known(key, [*role.reserved, "file", *named], place)
    values = {}
    for name, parameter in named.items():
        if name in (*_NAMING, *role.reserved):
            raise OperatorError(f"{label}: a parameter cannot be called {name}")
        value = values[name] = keys.get(name, parameter.default)
        if value is Parameter.empty:
            raise InputError(f"{place}.{name} is missing, and has no default in {label}")
        if (kind := _kind_of(parameter)) in _CHECKED and (name in keys or value is not None):
            values[name] = convert(kind, value, f"{place}.{name}")
    return values | {key: value for key, value in keys.items() if key not in values}
