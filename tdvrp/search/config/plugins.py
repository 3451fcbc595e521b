"""From an entry of the mix that names a `file` to its operator."""

from collections.abc import Mapping
from typing import Any, get_type_hints

from tdvrp.conversion import convert
from tdvrp.errors import InputError, OperatorError
from tdvrp.hints import require_known
from tdvrp.operators.plugins.loading import blamed_on, load
from tdvrp.operators.plugins.operator import PluginOperator

_CHECKED = int, float, bool, str  # parameters of other kinds pass as they are
_RESERVED = "weight", "file", "source"


def plugin_operator(name: str, weight: float, entry: Mapping[str, Any]) -> PluginOperator:
    """Load the entry's `source`, check its other keys, and compile it if it uses Numba."""
    place, file = f"operators.mix.{name}", entry["file"]
    module = load(file, entry["source"])
    declared = getattr(module, "Parameters", None)
    kinds = _kinds(file, declared) if declared else {}
    parameters = {key: value for key, value in entry.items() if key not in _RESERVED}
    for key in parameters:
        require_known(key, ["weight", "file", *kinds], place)
    parameters = getattr(declared, "_field_defaults", {}) | parameters
    for key, kind in kinds.items():
        if key not in parameters:
            raise InputError(f"{place}.{key} is missing, and has no default in {file}")
        if kind in _CHECKED:
            parameters[key] = convert(kind, parameters[key], f"{place}.{key}")
    operator = PluginOperator(name, weight, module, parameters, file)
    operator.compile()
    return operator


def _kinds(file: str, declared: Any) -> dict[str, Any]:
    if not hasattr(declared, "_fields"):
        raise OperatorError(f"{file}: Parameters must be a NamedTuple")
    for key in _RESERVED:
        if key in declared._fields:
            raise OperatorError(f"{file}: a parameter cannot be called {key}")
    with blamed_on(file):
        hints = get_type_hints(declared)
    return {key: hints.get(key) for key in declared._fields}
