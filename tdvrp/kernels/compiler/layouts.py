"""The annotations that tell a kernel how an array or a record lies in memory."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Any, get_args, get_origin

import numpy as np
from numpy.typing import DTypeLike


@dataclass(frozen=True)
class Layout:
    """One element of this type or, with dimensions, a C-contiguous array of them."""

    dtype: np.dtype[Any]
    ndim: int = 0

    def __getitem__(self, axes: slice | tuple[slice, ...]) -> "Layout":
        """Return the layout of an array, which is written as in Numba: `[::1]` or `[:, ::1]`."""
        return Layout(self.dtype, len(axes) if isinstance(axes, tuple) else 1)


@dataclass(frozen=True)
class Several:
    """A sequence of structs of one class."""

    element: type


Kind = type | Layout | Several
"""What a field or an argument holds. The types are `int`, `float`, `bool`, `None` and structs."""


def from_dtype(dtype: DTypeLike) -> Layout:
    """Return the layout of one element of a NumPy type."""
    return Layout(np.dtype(dtype))


def records(**fields: str) -> np.dtype[np.void]:
    """Return a NumPy record type with these fields, aligned as in C."""
    return np.dtype(list(fields.items()), align=True)


def kind_of(annotation: Any) -> Kind:
    """Return what an annotation stands for."""
    if annotation is None:
        return type(None)
    if isinstance(annotation, type):
        return annotation
    if get_origin(annotation) is Sequence:
        return Several(get_args(annotation)[0])
    if get_origin(annotation) is Annotated and isinstance(annotation.__metadata__[0], Layout):
        return annotation.__metadata__[0]
    raise TypeError(f"a kernel cannot take {annotation}; annotate it with tdvrp's `from_dtype`")
