"""Atomic access to a word of an array that several processes share.

A plain read of a word that another process is writing has no defined value, and the compiler may
repeat it or leave it out. Each access here happens once and is whole. Indices are never checked.
"""

from collections.abc import Callable
from typing import Any, cast

from tdvrp.kernels.compiler.declared import Intrinsic
from tdvrp.kernels.compiler.struct import Ints


def _signature(result: str, words: Any, integers: int) -> Any:
    from numba import types

    return getattr(types, result)(words, *[types.int64] * integers)


def _word(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array = context.make_array(signature.args[0])(context, builder, arguments[0])
    return builder.gep(array.data, [arguments[1]])


def _loading(ordering: str) -> Callable[[Ints, int], int]:
    def emit(*call: Any) -> Any:
        return call[1].load_atomic(_word(*call), ordering, 8)

    def typed(context: Any, words: Any, place: Any) -> Any:
        return _signature("int64", words, 1), emit

    return cast(Callable[[Ints, int], int], Intrinsic(typed))


def _storing(ordering: str) -> Callable[[Ints, int, int], None]:
    def emit(*call: Any) -> Any:
        call[1].store_atomic(call[3][2], _word(*call), ordering, 8)
        return call[0].get_dummy_value()

    def typed(context: Any, words: Any, place: Any, value: Any) -> Any:
        return _signature("void", words, 2), emit

    return cast(Callable[[Ints, int, int], None], Intrinsic(typed))


@Intrinsic
def _add(context: Any, words: Any, place: Any, amount: Any) -> Any:
    def emit(*call: Any) -> Any:
        return call[1].atomic_rmw("add", _word(*call), call[3][2], "seq_cst")

    return _signature("int64", words, 2), emit


@Intrinsic
def _swap(context: Any, words: Any, place: Any, expected: Any, value: Any) -> Any:
    def emit(*call: Any) -> Any:
        return call[1].extract_value(call[1].cmpxchg(_word(*call), *call[3][2:], "seq_cst"), 1)

    return _signature("boolean", words, 3), emit


acquire = _loading("acquire")
"""`words[place]`. What was written before it is visible afterwards."""

load = _loading("monotonic")
"""`words[place]`, in no particular order with other accesses."""

store = _storing("monotonic")
"""Set `words[place]`, in no particular order with other accesses."""

release = _storing("release")
"""Set `words[place]`. Who `acquire`s that value sees all that was written before it."""

fetch_add = cast(Callable[[Ints, int, int], int], _add)
"""Add to `words[place]`, and return what it was."""

compare_and_swap = cast(Callable[[Ints, int, int, int], bool], _swap)
"""Set `words[place]` to the last argument if it equals the one before. Returns whether it did."""
