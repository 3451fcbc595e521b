"""A kernel's key changes with all that changes its machine code, and with nothing else."""

import sys
from types import ModuleType

import pytest

from tdvrp.kernels.compiler.keys import key_of
from tdvrp.kernels.compiler.link import _declared

SOURCE = '''
from enum import IntEnum
from typing import Annotated, NamedTuple
import numpy as np
from tdvrp.kernels.compiler import atomics
from tdvrp.kernels.compiler.jit import allocating, kernel
from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.compiler.struct import Ints, Struct, from_dtype, records

LIMIT, UNUSED, STEPS = 10, 1, np.array([1, 2])
ROW = records(time="f8", place="i4")

class Side(IntEnum):
    LEFT = 7

class Pair(NamedTuple):
    first: int
    second: int

class Inner(Struct):
    rows: Annotated[np.ndarray, from_dtype(ROW)[::1]]

class Outer(Struct):
    count: int
    inner: Inner
    words: Ints
    spare: int

def scaled(factor):
    return inlined(lambda: factor)

triple = scaled(3)

@kernel
def plain(number, more=4):
    return Pair(number, more).first + STEPS[0] + Side.LEFT.value

@linked
def far(number: int) -> int:
    return number + 5

@inlined
def near(outer: Outer) -> float:
    """Say something."""
    atomics.store(outer.words, 0, settings.DEPTH)
    return outer.inner.rows[0].time + sum([LIMIT * k for k in range(2)]) + np.sqrt(2.0)

@linked
def root(outer: Outer) -> float:
    return near(outer) + far(outer.count) + plain(1) + triple()
'''


def key_after(old="", new="", depth=1):
    assert old in SOURCE
    module, settings = ModuleType("toy"), ModuleType("settings")
    module.settings, settings.DEPTH = settings, depth
    sys.modules["toy"] = module
    try:
        exec(SOURCE.replace(old, new), vars(module))
        return key_of(module.root)
    finally:
        del sys.modules["toy"], _declared["toy.root"], _declared["toy.far"]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("= 10, 1,", "= 11, 1,"),
        ("= 10, 1,", "= 10.0, 1,"),
        ("[1, 2]", "[1, 3]"),
        ('place="i4"', 'place="i4", more="i8"'),
        ('time="f8"', 'time="f4"'),
        ("LEFT = 7", "LEFT = 8"),
        ("first: int\n    second: int", "second: int\n    first: int"),
        ("count: int", "count: float"),
        ("    rows:", "    before: int\n    rows:"),
        ("scaled(3)", "scaled(4)"),
        ("more=4", "more=5"),
        ("@kernel", "@allocating"),
        ("far(number: int) -> int", "far(number: int) -> float"),
        ("atomics.store", "atomics.release"),
        ("np.sqrt", "np.exp"),
        ("LIMIT * k", "LIMIT + k"),
        ("near(outer) + far", "near(outer) - far"),
    ],
)
def test_what_changes_the_code_changes_the_key(old, new):
    assert key_after(old, new) != key_after()


def test_a_constant_is_followed_through_its_module():
    assert key_after(depth=2) != key_after()


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("Say something", "Say more"),
        ("@inlined", "# a comment\n\n@inlined"),
        ("= 10, 1,", "= 10, 2,"),
        ("spare: int", "other: float\n    spare: bool"),
        ("number + 5", "number + 6"),
    ],
)
def test_other_edits_leave_the_key_as_it_is(old, new):
    assert key_after(old, new) == key_after()


def test_a_value_that_cannot_be_described_is_refused():
    with pytest.raises(TypeError, match="cannot be cached"):
        key_after("= 10, 1,", "= object(), 1,")
