"""A table in the terminal."""

from collections.abc import Collection, Sequence
from typing import Any

from tdvrp.analysis.export import cell_text


def show_table(rows: Sequence[dict[str, Any]], hidden: Collection[str] = ()) -> None:
    """Print the rows, without the `hidden` columns and those that are empty throughout."""
    from rich import box
    from rich.console import Console
    from rich.table import Table

    filled = [key for key in rows[0] if any(row[key] is not None for row in rows)]
    keys = [key for key in filled if key not in hidden]
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False)
    for key in keys:
        heading = key.replace("_percent", " %")
        table.add_column(heading, justify="left" if isinstance(rows[0][key], str) else "right")
    for row in rows:
        table.add_row(*(cell_text(row[key]) for key in keys))
    Console(markup=False, emoji=False, highlight=False, width=10_000).print(table)  # cut nothing
