"""What tdvrp gets from Numba's internals, it still gets. Structs and the cache have their own."""

import os
import subprocess
import sys
from pathlib import Path
from typing import Annotated

import numba
import numpy as np
import pytest
from numpy.typing import NDArray

from tdvrp.kernels.compiler import atomics
from tdvrp.kernels.compiler.backend.calls import Callee
from tdvrp.kernels.compiler.jit import allocating, kernel
from tdvrp.kernels.compiler.link import either, inlined, linked
from tdvrp.kernels.compiler.struct import Flags, Ints, Struct, from_dtype

OUT_OF_BOUNDS = """
from tdvrp.kernels.compiler.link import linked
from tdvrp.kernels.compiler.struct import Ints, Struct

class Box(Struct):
    words: Ints

@linked
def read(box: Box, place: int) -> int:
    return box.words[place]

def test_within():
    assert read(Box(words=[5]), 0) == 5

def test_beyond():
    read(Box(words=[5]), 1)

def test_negative():
    read(Box(words=[5]), -1)
"""


class Box(Struct):
    words: Ints
    place: int


@inlined
def _larger(one: float, other: float) -> float:
    return either(one > other, one, other)


@pytest.mark.skipif(bool(numba.config.BOUNDSCHECK), reason="a negative index is then an error")
def test_a_kernel_does_not_wrap_indices_and_marks_its_fields():
    @linked
    def read(box: Box) -> int:
        return box.words[box.place]

    assert read(Box(words=np.arange(5)[2:], place=-1)) == 1
    callee = Callee(read)
    callee.compile((Box._numba_type_,))
    assert f"{Box._name}.place" in callee.inspect_llvm(callee.signatures[0])


class Table(Struct):
    cells: Annotated[NDArray[np.int32], from_dtype(np.int32)[:, :, ::1]]
    flags: Flags


def test_elements_rows_and_sizes_of_a_field_are_those_that_numpy_finds():
    @linked
    def mark(table: Table, i: int, j: int, k: int) -> int:
        table.cells[i, j, k] += 100
        table.flags[i] = not table.flags[j]
        return table.cells[i, j][k] + 1000 * table.cells.size

    cells = np.arange(24).reshape(2, 3, 4)
    for place in np.ndindex(cells.shape):
        table = Table(cells=cells, flags=np.zeros(3))
        assert mark(table, *place) == 24_100 + cells[place] == 24_000 + table.cells[place]
        assert np.flatnonzero(table.flags).tolist() == [place[0]]


@allocating
def _halves(numbers, step=1):
    if len(numbers) <= 1:
        return numbers.copy()
    middle = len(numbers) // 2
    return np.concatenate((_halves(numbers[middle:], step), _halves(numbers[:middle], step))) + step


def test_an_ordinary_kernel_may_recurse_and_have_defaults_and_raises_from_its_callees():
    assert _halves(np.arange(4)).tolist() == [5, 4, 3, 2]
    assert numba.njit(lambda: _halves(np.arange(2), step=5))().tolist() == [6, 5]

    @kernel
    def refuse(number):
        raise ValueError("no")

    with pytest.raises(ValueError, match="no"):
        kernel(lambda: refuse(1))()


def test_a_kernel_cannot_allocate():
    with pytest.raises(numba.core.errors.NumbaError, match="NRT"):
        kernel(lambda: np.empty(3).size)()


def test_an_inlined_kernel_has_the_types_of_its_annotations():
    result = numba.njit(lambda: _larger(2, 3))()
    assert result == 3 and type(result) is float


def test_each_access_to_shared_words_is_atomic():
    @numba.njit
    def use(words):
        atomics.store(words, 0, 7)
        before = atomics.fetch_add(words, 0, 2)
        missed, swapped = (
            atomics.compare_and_swap(words, 1, 5, 6),
            atomics.compare_and_swap(words, 1, 0, 4),
        )
        return before, missed, swapped, atomics.load(words, 0), atomics.acquire(words, 1)

    assert use(np.zeros(2, np.int64)) == (7, False, True, 9, 4)
    code = use.inspect_llvm(use.signatures[0])
    assert all(each in code for each in ("store atomic", "load atomic", "atomicrmw", "cmpxchg"))


def test_an_error_that_a_linked_kernel_swallows_fails_its_test(tmp_path):
    (tmp_path / "test_box.py").write_text(OUT_OF_BOUNDS)
    ran = subprocess.run(
        [sys.executable, "-m", "pytest", "-q", "-p", "tests.conftest", tmp_path],
        cwd=Path(__file__).parents[3],
        env=os.environ | {"NUMBA_BOUNDSCHECK": "1", "TDVRP_CACHE": str(tmp_path)},
        capture_output=True,
        text=True,
    )
    assert "2 failed, 1 passed" in ran.stdout and "IndexError" in ran.stdout, ran.stdout
