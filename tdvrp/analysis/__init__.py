"""Tables, tests and plots of runs and plans, for papers and notebooks.

The names in `__all__` are public. Each is imported on first use, as pandas, SciPy and Matplotlib
take a while to load, and a run needs none of them to write its record.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from tdvrp.analysis.export import write_table
    from tdvrp.analysis.plans import plot_plan, stops
    from tdvrp.analysis.study import Study, read_study

__all__ = ["Study", "plot_plan", "read_study", "stops", "write_table"]

_HOMES = {"export": "write_table", "plans": "plot_plan stops", "study": "Study read_study"}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names.split():
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
