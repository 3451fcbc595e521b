"""Whether a matrix in the wrong unit could change a file's plan.

It cannot if distance is all that costs, nothing limits it, and time has no say. Tours are then the
same in any unit. A key that is not named here may give time or distance a say.
"""

from collections.abc import Collection, Sequence

from tdvrp.formats.problem_file.parsing.kinds import Entry
from tdvrp.formats.problem_file.times.clock import HOUR

_OF_FILE = (
    "format_version name date days timezone locations travel vehicles items incompatible groups "
    "unreachable tours_first extra_columns driver_columns $schema"
).split()
_OF_TRAVEL = ("minutes", "seconds", "km")
_OF_VEHICLE = (
    "id ids start end count capacity skills sorting max_stops days day extra reload "
    "cost_per_hour cost_per_km max_duration"
).split()
_OF_ITEM = (
    "id pickup delivery lat lon size returns needs vehicles category group priority stock_at extra "
    "pickup_service delivery_service split days day visits min_days_between patterns"
).split()
_MOST_DRIVES = 100


def units_matter(
    top: Entry, vehicles: Sequence[Entry], items: Sequence[Entry], drive: float
) -> bool:
    """Whether they may, if a typical drive takes so many seconds.

    A `max_duration` of minutes that allows a tour's worth of such drives is in the matrix's own
    unit of time, whatever that stands for. So it holds as it is meant.
    """
    limits = (entry.get("max_duration", 0.0) for entry in vehicles)
    return not (
        _has_only([top], _OF_FILE)
        and _has_only([top["travel"]], _OF_TRAVEL)
        and _has_only(vehicles, _OF_VEHICLE)
        and _has_only(items, _OF_ITEM)
        and all(entry.get("cost_per_hour") == 0 for entry in vehicles)
        and all(limit < min(HOUR, _MOST_DRIVES * drive) for limit in limits)
    )


def _has_only(entries: Sequence[Entry], keys: Collection[str]) -> bool:
    return all(key in keys for entry in entries for key in entry)
