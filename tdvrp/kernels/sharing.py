"""Split items as kernels read them, and one search's amounts of their parts.

A split item is a group of the kind `SHARES`, whose members are its parts. The first is served
whenever any is, and stands for the item among the unserved. The others are *spare*: out of the
plan, they count for nothing. Amounts are in millionths of the item's first dimension.
"""

from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from tdvrp.kernels.compiler.struct import (
    Flags,
    FloatTable,
    Ints,
    IntTable,
    Struct,
    from_dtype,
    records,
)

SPLIT = records(
    total="i8",
    due="i8",  # what the parts add up to
    unit="i8",
    least="i8",
    largest="i8",  # that any vehicle holds
    grows="?",  # a service takes longer for more
)
OPENING = records(
    tour="i4",  # -1 for a new tour
    vehicle="i4",
    amount="i8",  # the most that it takes
    cost="f8",  # of the visit, whatever its amount
    slope="f8",  # and for each millionth
    repeats="?",  # a further visit is likely to cost the same
    chosen="?",
)
NODE = records(
    tour="i4",
    parent="i4",
    giver="i4",  # the part in the parent's tour
    taker="i4",  # and the part of the same item in this one
    room="i8",  # with what its children can take
    shifted="i8",
    lacks="i8",  # the room that its children are still to make
)


class Splits(Struct):
    """What the groups of `SHARES` need. All arrays are empty if there is none."""

    is_spare: Flags  # by item
    amounts: Ints  # by item: those of the packed sizes
    terms: Annotated[NDArray[np.void], from_dtype(SPLIT)[::1]]  # by group
    sizes: IntTable  # by group: of the whole item
    returns: IntTable
    limits: IntTable  # [vehicle, group]: the most that it holds
    idle_share: float  # about this share of all actions is spare and out of the plan

    # A service takes `base`, and `factor` times what `per` makes of the size.
    row: Ints  # by vehicle type: its row of the next two
    base: FloatTable  # [row, action]
    factor: FloatTable
    per: FloatTable  # [action, dimension]


class Cuts(Struct):
    """One search's amounts, its working memory for `kernels.shares`, and three kernels' addresses.

    Since the last commit, the item `changed[k]` no longer has the amount `before[k]`.
    """

    amounts: Ints  # by item
    changed: Ints
    before: Ints
    place: Ints  # by item: its place in `changed`, if it is there
    count: int

    judge: int
    insert: int
    restore: int
    group: int  # what the first two are asked about
    greed: float
    again: bool

    alone: FloatTable  # the walk's, which holds for the amounts in `alone_amounts`
    alone_amounts: Ints
    new_tour_cost: FloatTable  # [vehicle, group]: with the least amount; NaN until known
    new_tour_amount: IntTable  # and the most that such a tour takes
    openings: Annotated[NDArray[np.void], from_dtype(OPENING)[::1]]
    opening_count: int
    covers: bool  # they have room for all that is left
    tree: Annotated[NDArray[np.void], from_dtype(NODE)[::1]]
    tree_size: int
    shifts: bool  # this insertion may shift other items' amounts

    shifting: float  # the chance of that
    noise: float  # an opening seems dearer by up to this share
    whole: float  # the chance that an amount which fits a driven tour is not cut at all
    uneven: float  # the chance that a visit takes a random amount, and not all that fits
    opening: float  # the chance that a new tour counts as free
    reach: int  # the tours of so many friends are looked at
