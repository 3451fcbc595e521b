"""Vehicle tours under time-dependent travel times.

The names in `__all__` are the public API. Each is imported on first use, so that workers and
commands load only what they need.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from tdvrp.api import (
        check,
        read,
        read_plan,
        solve,
        write_plan,
        write_problem,
        write_results,
    )
    from tdvrp.day.locking import lock
    from tdvrp.day.next_day import carry_over
    from tdvrp.day.quoting.quotes import Quote, Quotes
    from tdvrp.errors import InputError, InputWarning, OperatorError
    from tdvrp.model.events import Change, Event
    from tdvrp.model.plan import Order, Plan, Stop, Tour, Unserved
    from tdvrp.model.problem import (
        ANYWHERE,
        Balance,
        Battery,
        Break,
        Item,
        Link,
        Location,
        Overtime,
        Problem,
        Reload,
        RideLimit,
        Service,
        Split,
        Spread,
        Vehicle,
    )
    from tdvrp.model.status import Status, VehicleStatus
    from tdvrp.model.travel.atf import ATF
    from tdvrp.model.travel.matrices import StepMatrix, Travel
    from tdvrp.model.travel.tour_tree import TourTree
    from tdvrp.search.config.rule import Rule
    from tdvrp.search.statistics import Progress
    from tdvrp.solver.solver import Result, Solver

__all__ = [
    "ANYWHERE", "ATF", "Balance", "Battery", "Break", "Change", "Event", "InputError",
    "InputWarning", "Item", "Link", "Location", "OperatorError", "Order", "Overtime", "Plan",
    "Problem", "Progress", "Quote", "Quotes", "Reload", "Result", "RideLimit", "Rule", "Service",
    "Solver", "Split", "Spread", "Status", "StepMatrix", "Stop", "Tour", "TourTree", "Travel",
    "Unserved", "Vehicle", "VehicleStatus", "carry_over", "check", "lock", "read", "read_plan",
    "solve", "write_plan", "write_problem", "write_results",
]  # fmt: skip

_HOMES = {
    "search.config.rule": "Rule",
    "solver.solver": "Result Solver",
    "api": "check read read_plan solve write_plan write_problem write_results",
    "errors": "InputError InputWarning OperatorError",
    "model.travel.atf": "ATF",
    "model.plan": "Order Plan Stop Tour Unserved",
    "model.problem": "ANYWHERE Balance Battery Break Item Link Location Overtime Problem "
    "Reload RideLimit Service Split Spread Vehicle",
    "model.events": "Change Event",
    "model.status": "Status VehicleStatus",
    "day.quoting.quotes": "Quote Quotes",
    "day.next_day": "carry_over",
    "day.locking": "lock",
    "model.travel.tour_tree": "TourTree",
    "model.travel.matrices": "StepMatrix Travel",
    "search.statistics": "Progress",
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names.split():
            return getattr(import_module(f"tdvrp.{module}"), name)
    raise AttributeError(f"module 'tdvrp' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
