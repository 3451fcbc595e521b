"""Structs, and the kernels that take them."""

import pickle
from collections.abc import Sequence

import numba
import numpy as np
import pytest

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.compiler.struct import FloatTable, Struct


class Leaf(Struct):
    table: FloatTable
    visits: int
    factor: float = 2.0
    chosen: bool


class Tree(Struct):
    leaves: Sequence[Leaf]
    current: Leaf


@inlined
def corner(leaf: Leaf) -> float:
    return leaf.factor * leaf.table[1, 2]


@linked
def choose(tree: Tree, index: int, chosen: bool) -> float:
    tree.current = leaf = tree.leaves[index]
    leaf.visits, leaf.chosen = leaf.visits + 1, chosen
    return corner(leaf)


@pytest.fixture
def tree():
    frozen = np.arange(6.0).reshape(2, 3)
    frozen.flags.writeable = False
    leaves = [Leaf(table=np.zeros((2, 3))), Leaf(table=frozen)]
    return Tree(leaves=leaves, current=leaves[0])


def test_python_sees_what_a_kernel_writes(tree):
    assert choose(tree, 1, True) == 10.0
    assert tree.current is tree.leaves[1]
    assert (tree.current.visits, tree.current.chosen) == (1, True)


def test_ordinary_numba_code_can_call_a_linked_kernel(tree):
    assert numba.njit(lambda tree: choose(tree, 1, False) + np.ones(3).sum())(tree) == 13.0


def test_a_copy_shares_arrays_and_keeps_its_own_numbers(tree):
    leaf = tree.leaves[1]
    copy = leaf.replace(factor=3.0)
    assert copy.table is leaf.table
    assert (copy.factor, leaf.factor) == (3.0, 2.0)


def test_a_struct_travels_to_another_process_whole(tree):
    moved = pickle.loads(pickle.dumps(tree))
    assert moved.current is moved.leaves[0]
    assert choose(moved, 1, True) == 10.0
    assert tree.leaves[1].visits == 0


def test_an_array_of_the_wrong_rank_is_refused():
    with pytest.raises(TypeError, match="2 dimensions"):
        Leaf(table=np.zeros(3))


@linked
def count_twice(one: Leaf, other: Leaf) -> int:
    one.visits = 1
    one.table[0, 0] = 7.0
    other.visits += 1
    other.table[0, 0] += 1.0
    return one.visits + int(one.table[0, 0])


def test_a_write_is_seen_through_another_name_for_the_same_struct():
    leaf, other = Leaf(table=np.zeros((1, 1))), Leaf(table=np.zeros((1, 1)))
    assert (count_twice(leaf, other), count_twice(leaf, leaf)) == (8, 10)
