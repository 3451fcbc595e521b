"""Writes a dataframe as CSV, Markdown or LaTeX. In each, text stays text."""

import os
import re
from pathlib import Path
from typing import Any

import pandas as pd
from tabulate import tabulate

from tdvrp.errors import InputError
from tdvrp.files import write_text
from tdvrp.report.tables import write_csv

_STYLES = {".md": "pipe", ".tex": "latex_booktabs"}


def write_table(table: pd.DataFrame, path: str | os.PathLike[str]) -> None:
    """The path ends in .csv, .md or .tex. CSV keeps all digits; LaTeX needs `booktabs`."""
    path = Path(path)
    table = table.reset_index() if any(table.index.names) else table
    header, rows = [str(name) for name in table.columns], [list(r.values()) for r in records(table)]
    if path.suffix == ".csv":
        write_csv(path, header, rows)
        return
    if path.suffix not in _STYLES:
        raise InputError(f"{path}: expected a name that ends in .csv, .md or .tex")
    cells = [[" ".join(cell_text(cell).split()) for cell in row] for row in (header, *rows)]
    if path.suffix == ".md":
        cells = [[re.sub(r"[\\|<>*_`\[\]&$~]", r"\\\g<0>", cell) for cell in row] for row in cells]
    sides = ["right" if pd.api.types.is_numeric_dtype(kind) else "left" for kind in table.dtypes]
    style, align = _STYLES[path.suffix], sides if rows else None
    text = tabulate(cells[1:], cells[0], style, disable_numparse=bool(rows), colalign=align)
    write_text(path, text + "\n")


def records(table: pd.DataFrame) -> list[dict[str, Any]]:
    """The rows in Python's own types, with None where a value is missing."""
    return table.astype(object).where(table.notna(), None).to_dict("records")


def cell_text(value: object) -> str:
    """Two decimals, or two digits of a small number such as a p-value."""
    if not isinstance(value, float):
        return "" if value is None else str(value)
    return f"{value:.2g}" if 0 < abs(value) < 0.1 else f"{value:,.2f}"
