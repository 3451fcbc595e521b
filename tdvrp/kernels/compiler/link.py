"""Decorators for the engine's kernels, which take their Numba types from their annotations.

Numba copies each callee into each caller and optimises it again, so a large evaluator under many
operators would take minutes to compile. A `linked` kernel is compiled once, on first use, and is
called by its address. An `inlined` one is small, and becomes part of its callers. Neither allocates
(see `jit.kernel`), takes keyword arguments, recurses or has negative indices (see `lowering`), and
both are called by their plain names.

A linked kernel is a C function, so it cannot raise: an error in it, such as a failed bounds check,
goes to `sys.unraisablehook`, and the kernel returns 0. The tests fail on such an error.
"""

import ctypes
import dis
from collections.abc import Callable
from functools import cache, cached_property, update_wrapper
from typing import Any, cast, get_type_hints

import llvmlite.binding
import numba
from numba import types
from numba.core.registry import CPUDispatcher
from numba.extending import intrinsic

from tdvrp.kernels.compiler.cache import cached
from tdvrp.kernels.compiler.jit import Function, options
from tdvrp.kernels.compiler.lowering import Pipeline
from tdvrp.kernels.compiler.struct import Struct, numba_type

_C_TYPES: dict[type, Any] = {
    int: ctypes.c_int64,
    float: ctypes.c_double,
    bool: ctypes.c_bool,
    type(None): None,
}
_declared: list["_Linked"] = []


def linked(function: Function) -> Function:
    """Declare a kernel over numbers and structs that both Python and other kernels can call."""
    _declared.append(_Linked(function))
    return cast(Function, _declared[-1])


def inlined(function: Function) -> Function:
    """Declare a small kernel that only other kernels can call."""
    settings = options(counting=False) | {"no_cpython_wrapper": True, "forceinline": True}
    del settings["cache"]
    settings["nopython"] = True
    return cast(Function, _Inlined(function, targetoptions=settings, pipeline_class=Pipeline))


@intrinsic
def _select(context: Any, condition: Any, chosen: Any, otherwise: Any) -> Any:
    kind = context.unify_types(chosen, otherwise)

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        choice = builder.select(*arguments)
        choice.set_metadata("unpredictable", builder.module.add_metadata([]))
        return choice

    return kind(types.boolean, kind, kind), emit


either = cast(Callable[[Any, Any, Any], Any], _select)
"""In a kernel, `either(condition, a, b)` is `a if condition else b` without a branch."""


def link_all() -> None:
    """Compile, or load from the cache, every linked kernel that has been imported."""
    for kernel in _declared:
        kernel.link()


def _parameters(function: Callable[..., Any]) -> tuple[list[Any], Any]:
    hints = get_type_hints(function, include_extras=True)
    result = hints.pop("return")
    return list(hints.values()), result


def _passed_as(annotation: Any) -> Any:
    return types.uint8 if annotation is bool else numba_type(annotation)  # C has no one-bit type


@cache
def _globals_of(function: Callable[..., Any]) -> list[str]:
    names = (op.argval for op in dis.get_instructions(function) if op.opname == "LOAD_GLOBAL")
    return list(dict.fromkeys(names))


def _link_callees(function: Callable[..., Any]) -> None:
    """Cached code can only be loaded once all that it calls has an address."""
    for name in _globals_of(function):
        callee = function.__globals__.get(name)
        if isinstance(callee, _Linked):
            callee.link()
        elif isinstance(callee, _Inlined):
            _link_callees(callee.py_func)


class _Inlined(CPUDispatcher):
    def get_call_template(self, arguments: Any, keywords: Any) -> Any:
        declared = tuple(map(numba_type, _parameters(self.py_func)[0]))
        return super().get_call_template(declared, {})

    def __call__(self, *arguments: Any) -> Any:
        raise TypeError(f"{self.py_func.__name__} can only be called from a kernel")


class _Linked:
    def __init__(self, function: Callable[..., Any]) -> None:
        update_wrapper(self, function)
        self._function = function

    def __call__(self, *arguments: Any) -> Any:
        return self._call(*[a._address if isinstance(a, Struct) else a for a in arguments])

    def link(self) -> types.ExternalFunction:
        return self._numba_type_

    @cached_property
    def _numba_type_(self) -> types.ExternalFunction:
        function = self._function
        parameters, result = _parameters(function)
        signature = _passed_as(result)(*map(_passed_as, parameters))
        _link_callees(function)
        with cached(function):
            compiled = numba.cfunc(signature, pipeline_class=Pipeline, **options(counting=False))
            self._code: Any = compiled(function)
        symbol = f"{function.__module__}.{function.__name__}"
        llvmlite.binding.add_symbol(symbol, self._code.address)
        return types.ExternalFunction(symbol, signature)

    @cached_property
    def _call(self) -> Callable[..., Any]:
        self.link()
        parameters, result = _parameters(self._function)
        c_types = [_C_TYPES.get(kind, ctypes.c_void_p) for kind in parameters]
        return ctypes.CFUNCTYPE(_C_TYPES[result], *c_types)(self._code.address)
