"""The key under which a kernel's machine code is cached: a digest of all that goes into it.

Numba looks only at the date of a function's own file, and so misses an edit to a callee or to a
constant in another. A key covers the bytecode of the kernel and of all that is compiled into it,
the constants and the fields of structs that these use, the signatures of the linked kernels that
they call, the compiler and the processor. It covers no comment, docstring, line number or path. So
an edit or an upgrade compiles only what it touches, and installations can share a cache.
"""

import builtins
import hashlib
import sys
from collections.abc import Callable, Iterable, Iterator
from enum import Enum
from functools import cache
from opcode import EXTENDED_ARG, opmap
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from tdvrp.kernels.compiler.declared import External, Kernel
from tdvrp.kernels.compiler.layouts import Kind, Layout, Several
from tdvrp.kernels.compiler.struct import Struct
from tdvrp.kernels.compiler.toolchain import toolchain

_LIBRARIES = frozenset({"numpy", "numba", "llvmlite", *sys.stdlib_module_names})
_LITERALS = frozenset({int, float, bool, complex, str, bytes, type(None), type(...), slice, range})
_LOAD_GLOBAL = opmap["LOAD_GLOBAL"]


class _Summary:
    """What one kernel says itself. `digest` names the `kernels` that it calls by their order."""

    def __init__(self, kernel: Kernel, whole: bool) -> None:
        self.kernels: list[Kernel] = []
        self.names: set[str] = set()  # any of them may be that of a field
        self.structs: list[type[Struct]] = []
        self._entered: set[object] = set()
        kinds = [*kernel.parameters(), *([kernel.result()] if isinstance(kernel, External) else [])]
        parts = [type(kernel).__name__, kernel.name, *(_kind(each, self.structs) for each in kinds)]
        self.digest = _digest([*parts, self._function(kernel.py_func) if whole else ""])

    def _function(self, function: Any) -> str:
        if function in self._entered:
            return function.__qualname__
        self._entered.add(function)
        cells = tuple(cell.cell_contents for cell in function.__closure__ or ())
        given = cells, function.__defaults__, tuple((function.__kwdefaults__ or {}).items())
        return self._code(function.__code__, function) + self._value(given)

    def _code(self, code: CodeType, function: Any) -> str:
        self.names.update(code.co_names)
        constants = code.co_consts
        if constants and constants[0] is function.__doc__:
            constants = (None, *constants[1:])
        counts = code.co_argcount, code.co_kwonlyargcount
        parts = [code.co_code.hex(), code.co_exceptiontable.hex()]
        parts += [repr((counts, code.co_names, code.co_varnames[: sum(counts)]))]
        for each in constants:
            parts.append(
                self._code(each, function) if type(each) is CodeType else self._value(each)
            )
        for name in _global_names(code):
            value = function.__globals__.get(name, getattr(builtins, name, None))
            parts.append(self._global(value, code.co_names))
        return repr(parts)

    def _global(self, value: object, attributes: tuple[str, ...]) -> str:
        if not isinstance(value, ModuleType):
            return self._value(value)
        if value.__name__.partition(".")[0] in _LIBRARIES:
            return value.__name__
        used = [name for name in attributes if name in vars(value)]
        return repr([(name, self._global(vars(value)[name], attributes)) for name in used])

    def _value(self, value: Any) -> str:
        if type(value) in _LITERALS:
            if type(value) is str:
                self.names.add(value)
            return repr(value)
        if isinstance(value, Kernel):
            self.kernels.append(value)
            return "kernel"
        if isinstance(value, tuple):
            return f"{describe_class(type(value))}({', '.join(map(self._value, value))})"
        if isinstance(value, frozenset):
            return repr(sorted(map(self._value, value)))
        if isinstance(value, np.ndarray | np.generic):
            return repr((_dtype(value.dtype), value.shape, value.strides, value.tobytes()))
        if isinstance(value, np.dtype):
            return _dtype(value)
        if isinstance(value, Enum):
            return repr((describe_class(type(value)), value.name))
        if isinstance(value, type):
            return describe_class(value)
        if hasattr(value, "py_func") or hasattr(value, "_defn"):  # of Numba's own decorators
            options = repr(getattr(value, "targetoptions", None))
            return options + self._function(getattr(value, "py_func", None) or value._defn)
        home = getattr(value, "__module__", None) or type(value).__module__
        if callable(value) and home.partition(".")[0] in _LIBRARIES - {"ctypes", "functools"}:
            return f"{home}.{getattr(value, '__qualname__', value)}"
        if isinstance(value, FunctionType):
            return self._function(value)
        raise TypeError(f"a kernel cannot be cached if it uses {value!r:.80}")


_summary = cache(_Summary)


def key_of(kernel: Kernel, given: Iterable[Kind | str] = (), afresh: bool = False) -> str:
    """Return the key of a kernel's code, for `given` arguments if its annotations do not bind it.

    Constants are read once in a process, unless `afresh`.
    """
    reached = _reach(kernel, _Summary if afresh else _summary)
    numbers = {each: number for number, each in enumerate(reached)}
    structs: list[type[Struct]] = []
    parts = [toolchain(), *(each if type(each) is str else _kind(each, structs) for each in given)]
    for summary in reached.values():
        parts += summary.digest, str([numbers[callee] for callee in summary.kernels])
        structs += summary.structs
    names = set().union(*(summary.names for summary in reached.values()))
    return _digest([*parts, *_used_fields(structs, names)])


def externals_of(kernel: Kernel) -> list[Any]:
    """Return the linked kernels that a kernel's own code calls."""
    return [each for each in _reach(kernel, _summary) if isinstance(each, External)]


def describe_class(kind: Any) -> str:
    """Return what compiled code can know of a class: its name, and its fields or members."""
    members = {name: each.value for name, each in getattr(kind, "__members__", {}).items()}
    fields = tuple(getattr(kind, "_fields", ())), getattr(kind, "_field_defaults", None), members
    return f"{kind.__module__}.{kind.__qualname__}{fields}"


def _reach(root: Kernel, summarise: Callable[[Kernel, bool], _Summary]) -> dict[Kernel, _Summary]:
    """Summarise all that is compiled with `root`, and the signatures of what that links to."""
    reached, waiting = {}, [root]
    for kernel in waiting:
        if kernel not in reached:
            reached[kernel] = summarise(kernel, kernel is root or not isinstance(kernel, External))
            waiting += reached[kernel].kernels
    return reached


def _used_fields(structs: list[Any], names: set[str]) -> Iterator[str]:
    """Describe the fields of these names, in the structs and in all that those fields lead to."""
    seen = set()
    for struct in structs:
        if struct not in seen:
            seen.add(struct)
            fields = _fields(struct)
            for name in sorted(names & fields.keys()):
                text, further = fields[name]
                structs += further
                yield text


@cache
def _fields(struct: Any) -> dict[str, tuple[str, list[type[Struct]]]]:
    fields = {}
    for name, field in struct._fields.items():
        further: list[type[Struct]] = []
        fields[name] = f"{struct._name}.{name} {field.offset} {_kind(field.kind, further)}", further
    return fields


def _kind(kind: Any, structs: list[type[Struct]]) -> str:
    """Describe a kind, and add to `structs` the one that it names."""
    if isinstance(kind, Layout):
        return f"{_dtype(kind.dtype)} {kind.ndim}"
    if isinstance(kind, Several):
        return f"several {_kind(kind.element, structs)}"
    if issubclass(kind, Struct):
        structs.append(kind)
        return kind._name
    return kind.__name__


@cache
def _dtype(dtype: np.dtype[Any]) -> str:
    fields = [(name, _dtype(each[0]), each[1]) for name, each in (dtype.fields or {}).items()]
    return repr((dtype.base.str, dtype.shape, dtype.itemsize, fields))


def _global_names(code: CodeType) -> Iterable[str]:
    """Return the globals that the code reads. `dis` would take ten times as long to find them."""
    operations, arguments = code.co_code[::2], code.co_code[1::2]
    names: dict[str, None] = {}
    at = operations.find(_LOAD_GLOBAL)
    while at >= 0:
        high = arguments[at - 1] << 8 if operations[at - 1] == EXTENDED_ARG else 0
        names[code.co_names[(high | arguments[at]) >> 1]] = None
        at = operations.find(_LOAD_GLOBAL, at + 1)
    return names


def _digest(parts: list[str]) -> str:
    return hashlib.sha256("\n".join(parts).encode()).hexdigest()[:32]
