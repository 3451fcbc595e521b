"""What tdvrp gets from Numba's internals, it still gets. Structs and the cache have their own."""

import os
import subprocess
import sys
from pathlib import Path

import numba
import numpy as np
import pytest

from tdvrp.kernels.compiler import atomics
from tdvrp.kernels.compiler.jit import options
from tdvrp.kernels.compiler.link import either, inlined
from tdvrp.kernels.compiler.lowering import Pipeline
from tdvrp.kernels.compiler.struct import Ints, Struct

UNCACHED = options(counting=False) | {"cache": False}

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


def test_a_kernel_does_not_wrap_indices_and_marks_its_fields():
    @numba.njit(**UNCACHED, pipeline_class=Pipeline, boundscheck=False)
    def read(box):
        return box.words[box.place]

    assert read(Box(words=np.arange(5)[2:], place=-1)) == 1
    assert f"{Box._numba_type_.name}.place" in read.inspect_llvm(read.signatures[0])


def test_a_kernel_cannot_allocate():
    with pytest.raises(numba.core.errors.NumbaError, match="NRT"):
        numba.njit(**UNCACHED)(lambda: np.empty(3).size)()


def test_an_inlined_kernel_has_the_types_of_its_annotations():
    result = numba.njit(**UNCACHED)(lambda: _larger(2, 3))()
    assert result == 3 and type(result) is float


def test_each_access_to_shared_words_is_atomic():
    @numba.njit(**UNCACHED)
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
