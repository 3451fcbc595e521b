"""From the `mix` of a config to operators that can run.

Each other module here and in `bonntour/operators` is an operator under its own name. It has

- `Parameters`, a `Struct` whose fields with defaults are its config keys;
- `run(walk, parameters)`, as a rule a linked kernel, which takes steps while `proceed(walk)`;
- perhaps `prepare(walk, parameters)`, which fills in the other fields once for each search;
- perhaps `applies(instance)`, if there are problems for which it can do nothing.

An operator that counts its steps as iterations, rather than by `charge`, says `ITERATES = True`.
One that calls others within its steps names them in `INNER`, and has `parameters.tallies` for them.
"""

import pkgutil
import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache, partial
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any, Protocol

from tdvrp.kernels.instance import Instance
from tdvrp.kernels.walk.steps import Walk

_PACKAGES = "tdvrp.operators", "tdvrp.bonntour.operators"


class AnyOperator(Protocol):
    """What a search asks of an operator, be it one of this folder or a user's own."""

    @property
    def name(self) -> str: ...

    @property
    def weight(self) -> float: ...

    @property
    def iterates(self) -> bool: ...

    def applies(self, instance: Instance) -> bool: ...

    def bind(self, walk: Walk) -> Callable[[], None]: ...


@dataclass(frozen=True)
class Operator:
    """A built-in operator with its parameters, not yet tied to a search."""

    name: str
    weight: float
    module: ModuleType
    parameters: Mapping[str, Any]

    @property
    def iterates(self) -> bool:
        """Whether each of its steps is one iteration."""
        return getattr(self.module, "ITERATES", False)

    def applies(self, instance: Instance) -> bool:
        """Whether it can do anything for this instance."""
        return getattr(self.module, "applies", lambda _: True)(instance)

    def bind(self, walk: Walk) -> Callable[[], None]:
        """A function that runs it on this walk until `walk.until`."""
        parameters = self.module.Parameters(**self.parameters)
        if hasattr(self.module, "prepare"):
            self.module.prepare(walk, parameters)
        return partial(self.module.run, walk, parameters)


def tallies_of(bound: Callable[[], None]) -> dict[str, Any]:
    """Return, by name, the tallies of the operators that a bound one calls within its steps."""
    parameters = bound.args[-1] if isinstance(bound, partial) and bound.args else None
    names = getattr(sys.modules[type(parameters).__module__], "INNER", ())
    return dict(zip(names, getattr(parameters, "tallies", ()), strict=True))


@cache
def _modules() -> dict[str, str]:
    """Map each built-in operator's name to its module's, without importing any."""
    root = Path(__file__).parents[2]
    return {
        each.name: f"{package}.{each.name}"
        for package in _PACKAGES
        for each in pkgutil.iter_modules([str(root.joinpath(*package.split(".")))])
        if not each.ispkg and each.name != "catalogue"
    }


def names() -> list[str]:
    """Return the names of the built-in operators."""
    return sorted(_modules())


def built_in(name: str) -> ModuleType:
    """Import the module of a built-in operator."""
    return import_module(_modules()[name])
