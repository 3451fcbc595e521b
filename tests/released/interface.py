"""Describes tdvrp's public names. Run under commit 6e04b64, this file printed `interface.json`."""

import inspect
import json
from importlib import import_module

MODULES = {
    "tdvrp": import_module("tdvrp").__all__,
    "tdvrp.plugins": ["RELOAD", "PlanView"],
    "tdvrp.formats.matrix_file": ["read_matrix", "write_matrix"],
}


def parameters(value):
    """As they are written in a signature. A default that is no plain value is shown as `...`."""
    try:
        signature = inspect.signature(value)
    except (TypeError, ValueError):
        return None
    written = []
    for each in signature.parameters.values():
        star = {each.KEYWORD_ONLY: "*, ", each.VAR_POSITIONAL: "*", each.VAR_KEYWORD: "**"}
        plain = each.default in (None, ()) or isinstance(each.default, int | float | str)
        default = "" if each.default is each.empty else f"={each.default!r}" if plain else "=..."
        written.append(star.get(each.kind, "") + each.name + default)
    return written


def interface():
    """The parameters of each public function, class and method; None for other names."""
    found = {}
    for module, names in MODULES.items():
        for name in names:
            value = getattr(import_module(module), name)
            found[f"{module}.{name}"] = parameters(value)
            if inspect.isclass(value) and not issubclass(value, BaseException):
                for member in dir(value):
                    if not member.startswith("_") and member not in (parameters(value) or ()):
                        found[f"{module}.{name}.{member}"] = parameters(getattr(value, member))
    # Only tdvrp makes a PlanView, so its constructor and `replace` are not public.
    found.pop("tdvrp.plugins.PlanView.replace", None)
    return found | {"tdvrp.plugins.PlanView": None}


if __name__ == "__main__":
    print("{", ",\n".join(json.dumps({k: v})[1:-1] for k, v in interface().items()), "}", sep="\n")
