"""Objects that Python and compiled code share, and that a kernel receives as one pointer.

A named tuple of arrays is passed by value, seven words an array, which slows both the calls and the
compiler. A `Struct` is declared like a dataclass and lives in one block of 64-bit words. Its fields
may be `int`, `float`, `bool`, another `Struct`, a `Sequence` of those, or a C-contiguous array that
is annotated with its layout. Kernels may assign to all but arrays and sequences. They see no
difference between a read-only array and a writable one, so Ray's shared copies compile nothing new.
"""

from array import array
from ctypes import c_int64
from typing import Annotated, Any, ClassVar, Self, get_type_hints
from weakref import WeakValueDictionary

import numpy as np
from numpy.typing import NDArray

from tdvrp.kernels.compiler.layouts import Kind, Layout, Several, kind_of
from tdvrp.kernels.compiler.layouts import from_dtype as from_dtype
from tdvrp.kernels.compiler.layouts import records as records

Floats = Annotated[NDArray[np.float64], from_dtype(np.float64)[::1]]
FloatTable = Annotated[NDArray[np.float64], from_dtype(np.float64)[:, ::1]]
BoundTable = Annotated[NDArray[np.float32], from_dtype(np.float32)[:, ::1]]
Ints = Annotated[NDArray[np.int64], from_dtype(np.int64)[::1]]
IntTable = Annotated[NDArray[np.int64], from_dtype(np.int64)[:, ::1]]
IndexTable = Annotated[NDArray[np.int32], from_dtype(np.int32)[:, ::1]]
Flags = Annotated[NDArray[np.bool_], from_dtype(np.bool_)[::1]]

classes: dict[str, type["Struct"]] = {}
"""Each class of structs, by its full name."""

_DATA_OFFSET = object.__basicsize__  # as in NumPy's `PyArray_DATA`; `.ctypes.data` is far slower
_alive: "WeakValueDictionary[int, Struct]" = WeakValueDictionary()


class _NumbaType:
    """Tells Numba the type of a struct or of its class, and imports Numba only when asked."""

    def __get__(self, struct: object, owner: Any) -> Any:
        from tdvrp.kernels.compiler.backend.structs import numba_type

        return numba_type(owner)


class Struct:
    """The base class. Scalars that are not given and have no default start at 0."""

    _numba_type_ = _NumbaType()
    _name: ClassVar[str]
    _fields: ClassVar[dict[str, "Field"]]
    _defaults: ClassVar[dict[str, Any]]
    _zeros: ClassVar[bytes]

    def __init_subclass__(cls) -> None:
        cls._name, cls._fields, cls._defaults = f"{cls.__module__}.{cls.__qualname__}", {}, {}
        size = 0
        for name, annotation in get_type_hints(cls, include_extras=True).items():
            if not name.startswith("_"):
                kind = kind_of(annotation)
                if name in vars(cls):
                    cls._defaults[name] = vars(cls)[name]
                accessor = _ACCESSORS.get(kind if isinstance(kind, type) else type(kind), _Pointer)
                cls._fields[name] = accessor(name, size, kind)
                setattr(cls, name, cls._fields[name])
                size += 1 + getattr(kind, "ndim", 0)
        cls._zeros = bytes(8 * max(size, 1))
        classes[cls._name] = cls

    def __init__(self, **fields: Any) -> None:
        self._words = words = array("q", self._zeros)
        self._reals = memoryview(words).cast("B").cast("d")
        self._owned: dict[str, Any] = {}
        self._address = words.buffer_info()[0]
        _alive[self._address] = self
        if not fields.keys() <= self._fields.keys():
            raise AttributeError(f"{self._name} has no {sorted(fields.keys() - self._fields)}")
        for name, value in (self._defaults | fields).items():
            self._fields[name].__set__(self, value)

    def __getstate__(self) -> dict[str, Any]:
        return {
            name: field.__get__(self)
            for name, field in self._fields.items()
            if name in self._owned or field.kind in (int, float, bool)
        }

    def __setstate__(self, fields: dict[str, Any]) -> None:
        Struct.__init__(self, **fields)

    def replace(self, **changes: Any) -> Self:
        """Return a copy that shares the arrays and structs which `changes` does not name."""
        return type(self)(**self.__getstate__() | changes)


class Field:
    """Reads and writes one field from Python. This class serves an `int`."""

    def __init__(self, name: str, offset: int, kind: Any) -> None:
        self.name, self.offset, self.kind = name, offset, kind

    def __get__(self, struct: Struct | None, owner: type | None = None) -> Any:
        return self if struct is None else struct._words[self.offset]

    def __set__(self, struct: Struct, value: Any) -> None:
        struct._words[self.offset] = int(value)


class _Flag(Field):
    def __get__(self, struct: Struct | None, owner: type | None = None) -> Any:
        return self if struct is None else bool(struct._words[self.offset])


class _Real(Field):
    def __get__(self, struct: Struct | None, owner: type | None = None) -> Any:
        return self if struct is None else struct._reals[self.offset]

    def __set__(self, struct: Struct, value: Any) -> None:
        struct._reals[self.offset] = value


class _Pointer(Field):
    """Another struct, which is kept alive. A kernel may have put a different one in its place."""

    def __get__(self, struct: Struct | None, owner: type | None = None) -> Any:
        return self if struct is None else _alive[struct._words[self.offset]]

    def __set__(self, struct: Struct, value: Any) -> None:
        struct._owned[self.name], struct._words[self.offset] = value, value._address


class _Array(Field):
    """The address of the data, and then the shape."""

    def __get__(self, struct: Struct | None, owner: type | None = None) -> Any:
        return self if struct is None else struct._owned[self.name]

    def __set__(self, struct: Struct, value: Any) -> None:
        kind, words, offset = self.kind, struct._words, self.offset
        data = np.ascontiguousarray(value, kind.dtype)
        if data.ndim != kind.ndim:
            raise TypeError(f"{self.name} must have {kind.ndim} dimensions")
        struct._owned[self.name] = data
        words[offset] = c_int64.from_address(id(data) + _DATA_OFFSET).value
        for extent in data.shape:
            offset += 1
            words[offset] = extent


class _Sequence(Field):
    """The address of a table of the structs' addresses."""

    def __get__(self, struct: Struct | None, owner: type | None = None) -> Any:
        return self if struct is None else struct._owned[self.name][0]

    def __set__(self, struct: Struct, value: Any) -> None:
        addresses = array("q", [each._address for each in value])
        struct._owned[self.name] = tuple(value), addresses
        struct._words[self.offset] = addresses.buffer_info()[0]


_ACCESSORS: dict[Kind, type[Field]] = {
    int: Field,
    bool: _Flag,
    float: _Real,
    Layout: _Array,
    Several: _Sequence,
}
