"""What the decorators of `link` and `jit` make of a function: a kernel that is not yet compiled."""

from collections.abc import Callable
from functools import update_wrapper
from typing import Any, TypeVar, cast, get_type_hints

from tdvrp.kernels.compiler.layouts import Kind, kind_of

Function = TypeVar("Function", bound=Callable[..., Any])


class Kernel:
    """Numba asks a value for its `_numba_type_`, and only then is the backend imported."""

    def __init__(self, function: Callable[..., Any]) -> None:
        update_wrapper(cast(Any, self), function)
        self.py_func = function
        self.name = f"{function.__module__}.{function.__qualname__}"

    def __reduce__(self) -> str:
        return self.py_func.__qualname__

    def parameters(self) -> list[Kind]:
        """Return the kinds of its arguments, as far as its annotations bind it to them."""
        return []

    @property
    def _numba_type_(self) -> Any:
        from tdvrp.kernels.compiler.backend.calls import callable_type

        return callable_type(self)


class Typed(Kernel):
    """A kernel that is compiled for the types of its annotations."""

    def parameters(self) -> list[Kind]:
        return [kind_of(hint) for name, hint in self._hints().items() if name != "return"]

    def _hints(self) -> dict[str, Any]:
        hints = self.py_func.__annotations__
        if any(type(hint) is str for hint in hints.values()):
            return get_type_hints(self.py_func, include_extras=True)
        return hints


class Inlined(Typed):
    """It becomes part of each kernel that calls it."""

    def __call__(self, *arguments: Any) -> Any:
        raise TypeError(f"{self.py_func.__name__} can only be called from a kernel")


class External(Typed):
    """A C function, of which its callers know only the name and the signature."""

    def result(self) -> Kind:
        """Return the kind of its result."""
        return kind_of(self._hints()["return"])


class Intrinsic(Kernel):
    """Its function returns a signature and emits LLVM code, as for `numba.extending.intrinsic`."""
