"""Priorities and groups as kernels read them. Only a `Calendar` changes during a search."""

from tdvrp.kernels.compiler.struct import Flags, Floats, FloatTable, IndexTable, Ints, Struct
from tdvrp.kernels.docking import Docks
from tdvrp.kernels.sharing import Splits

ALL_OR_NONE, ONE_OF, SAME_VEHICLE, IN_ORDER, VISITS, SHARES = range(6)


class Week(Struct):
    """What the groups of `VISITS` need. Days count from 0, and a set of them is a set of bits."""

    day_count: int  # 0 if there is no such group
    day: Ints  # by vehicle type
    driver: Ints  # by vehicle type: the same number for one vehicle's days
    vehicle: IndexTable  # [driver, day]: the type, or -1
    days: Ints  # by item: the set of its days
    gap: Ints  # by item: the fewest days after the member before it
    driver_price: Floats  # by group: of each further driver; infinite if there may be none
    prices_drivers: bool  # one of those is neither 0 nor infinite
    offsets: Ints  # by group: its range of `patterns`
    patterns: Ints  # for each pattern, a day for each member


class Calendar(Struct):
    """One search's working memory for `kernels.week`, and the addresses of its kernels."""

    judge: int
    insert: int
    price_drivers: int
    pay_drivers: int
    group: int  # what those are asked about
    greed: float
    whole: float  # the chance that all visits follow one that has been removed
    noise: float  # each day seems dearer by up to this share
    open: Ints  # by member: the set of days that it may take
    chosen: Ints  # by member
    costs: Floats  # by day
    best_tour: Ints  # by day, or -1
    totals: FloatTable  # [member, day]
    tour_of: Ints  # by vehicle type
    is_near: Flags  # by driver
    paid: Floats  # by group: what its further drivers cost at the last commit
    best_driver: Ints  # by day: whose tour `best_tour` is
    other_costs: Floats  # by day: with any driver, and the price of a further one


class Hours(Struct):
    """`max_total_duration`, by vehicle type. The arrays are empty if no driver has one."""

    limit: Floats
    next_shift: Ints  # the types of one driver form a ring
    since: Floats  # a tour that starts later counts from this time


class Timesheet(Struct):
    """One search's working memory for `kernels.week.hours`."""

    judge: int  # the address of `overworked`
    share: int  # and that of `share_hours`
    spent: Floats  # by vehicle type
    holder: Ints  # by vehicle type: the tour whose hours those are
    type_of: Ints  # by tour: the type that it had when it was last looked at


class PlanRules(Struct):
    """Group g consists of `members[offsets[g]:offsets[g + 1]]`, in the order of the items.

    The alternatives of a `ONE_OF` group all carry the group's penalty and priority. Only one of
    them `counts` in a plan that serves nothing, so that serving any of them settles the group.
    """

    in_force: bool  # there are groups or priorities, so a plan cannot be judged tour by tour
    has_groups: bool  # or other rules that tie tours together, and that `offender` tests
    levels: int  # how many different priorities the required items have; at least 1
    level: Ints  # by item: the rank of its priority among those, from 0 for the lowest
    group: Ints  # by item, or -1
    counts: Flags  # by item
    owed_by: Ints  # by item: a vehicle whose locked stops oblige the plan to serve it, or -1
    kinds: Ints  # by group
    offsets: Ints
    members: Ints
    week: Week
    hours: Hours
    splits: Splits
    docks: Docks
