"""Writes a dataframe as CSV, Markdown or LaTeX. In each, text stays text."""

import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tdvrp.errors import InputError
from tdvrp.files import write_text

if TYPE_CHECKING:
    import pandas as pd

_LATEX = {letter: f"\\{letter}" for letter in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "|": r"\textbar{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "[": "{[}",  # after the end of a row, LaTeX would take these two for its arguments
    "*": "{*}",
    "\N{PLUS-MINUS SIGN}": r"$\pm$",
}
_HEADINGS = {
    "p": "p",
    "p_holm": "p (Holm)",
    "tdvrp": "tdvrp",
    "cost_percent": "Cost, % more",
    "cost_margin": "\N{PLUS-MINUS SIGN} (95%)",
    "gap_margin": "\N{PLUS-MINUS SIGN} (95%)",
}
_OWN_HEADING = re.compile(r"[a-z]+(_[a-z]+)*")


def write_table(table: "pd.DataFrame", path: str | os.PathLike[str]) -> None:
    """Write a table to a path that ends in .csv, .md or .tex.

    CSV keeps all digits and the columns' names. The other two have headings for people, and the
    cells that `table.attrs["bold"]` lists by row and column in bold. LaTeX needs `booktabs`.
    """
    path = Path(path)
    table = table.reset_index() if any(table.index.names) else table
    if path.suffix == ".csv":
        from tdvrp.report.tables import write_csv

        write_csv(path, list(map(str, table.columns)), (row.values() for row in records(table)))
    elif path.suffix == ".md":
        write_text(path, _laid_out(table, _markdown, "**%s**", "pipe") + "\n")
    elif path.suffix == ".tex":
        write_text(path, _booktabs(_laid_out(table, _latex, r"\textbf{%s}", "latex_raw")) + "\n")
    else:
        raise InputError(f"{path}: expected a name that ends in .csv, .md or .tex")


def _laid_out(table: "pd.DataFrame", escape: Callable[[str], str], bold: str, style: str) -> str:
    from pandas.api.types import is_numeric_dtype
    from tabulate import tabulate

    best = set(table.attrs.get("bold", ()))
    header = [escape(str(name) if "bold" in table.attrs else heading(name)) for name in table]
    rows = [
        [(bold if (label, name) in best else "%s") % escape(cell_text(row[name])) for name in row]
        for label, row in zip(table.index, records(table), strict=True)
    ]
    sides = ["right" if is_numeric_dtype(kind) else "left" for kind in table.dtypes]
    align = sides if rows else None
    return tabulate(rows, header, style, disable_numparse=bool(rows), colalign=align)


def _markdown(text: str) -> str:
    return re.sub(r"[\\|<>*_`\[\]&$~]", r"\\\g<0>", " ".join(text.split()))


def _latex(text: str) -> str:
    return "".join(_LATEX.get(letter, letter) for letter in " ".join(text.split()))


def _booktabs(text: str) -> str:
    """Return a LaTeX table with the rules of `booktabs` in place of its plain ones."""
    for rule in ("toprule", "midrule", "bottomrule"):
        text = text.replace(r"\hline", f"\\{rule}", 1)
    return text


def heading(name: object) -> str:
    """Return a column's name for people: `mean_gap_percent` becomes `Mean gap, %`."""
    text = str(name)
    if text in _HEADINGS or not _OWN_HEADING.fullmatch(text):
        return _HEADINGS.get(text, text)
    return text.replace("_percent", ", %").replace("_", " ").capitalize()


def records(table: "pd.DataFrame") -> list[dict[str, Any]]:
    """Return the rows in Python's own types, with None where a value is missing."""
    return table.astype(object).where(table.notna(), None).to_dict("records")


def cell_text(value: object) -> str:
    """Return a number with two decimals, or with two digits if it is as small as a p-value."""
    if not isinstance(value, float):
        return "" if value is None else str(value)
    return f"{value:.2g}" if 0 < abs(value) < 0.1 else f"{value:,.2f}"
