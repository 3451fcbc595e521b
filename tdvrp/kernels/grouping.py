"""Priorities and groups as kernels read them. Nothing here changes during a search."""

from tdvrp.kernels.compiler.struct import Flags, Ints, Struct

ALL_OR_NONE, ONE_OF, SAME_VEHICLE, IN_ORDER = range(4)


class PlanRules(Struct):
    """Group g consists of `members[offsets[g]:offsets[g + 1]]`, in the order of the items.

    The alternatives of a `ONE_OF` group all carry the group's penalty and priority. Only one of
    them `counts` in a plan that serves nothing, so that serving any of them settles the group.
    """

    in_force: bool  # there are groups or priorities, so a plan cannot be judged tour by tour
    has_groups: bool
    levels: int  # how many different priorities the required items have; at least 1
    level: Ints  # by item: the rank of its priority among those, from 0 for the lowest
    group: Ints  # by item, or -1
    counts: Flags  # by item
    owed_by: Ints  # by item: a vehicle whose locked stops oblige the plan to serve it, or -1
    kinds: Ints  # by group
    offsets: Ints
    members: Ints
