"""Opens a table, whichever way it was saved."""

from collections.abc import Collection
from pathlib import Path

from tdvrp.errors import InputError
from tdvrp.formats.tables.delimited import read_delimited
from tdvrp.formats.tables.table import Table
from tdvrp.formats.tables.text import MEGABYTE

MAX_BYTES = 256 * MEGABYTE
WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def read_table(
    data: bytes,
    path: Path,
    sheet: str | None,
    role: str,
    names: Collection[str],
    encoding: str | None = None,
) -> Table:
    """The table of `role`, such as "items", whose header may hold these folded `names`."""
    if data.startswith(WORKBOOKS):
        from tdvrp.formats.tables.workbook import read_workbook

        return read_workbook(data, path, sheet, role, names)
    if sheet:
        raise InputError(f"{path}: this is not an Excel workbook, so it has no sheet {sheet!r}")
    return read_delimited(data, path, names, encoding)
