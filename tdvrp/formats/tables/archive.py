"""What calamine does not tell of a workbook: how large it unpacks, and its cells in error."""

import io
import re
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree
from zipfile import ZipFile

from tdvrp.errors import InputError
from tdvrp.formats.tables.text import MEGABYTE

MAX_UNPACKED = 256 * MEGABYTE
MAX_CELLS = 20_000_000
FILLED = re.compile(rb"""<(?:\w+:)?c\s[^<>]*?\br=["']([A-Za-z]+)(\d+)["'][^<>]*(?<!/)>""")
ROW = re.compile(rb"""<(?:\w+:)?row\s[^<>]*?\br=["'](\d+)["'][^<>]*>\s*<(?:\w+:)?c(?![^<>]*r=)""")
FORMULA = rb"<f\b[^<>]*(?:/>|>[^<]*</f>)"
ERROR = re.compile(rb'<c r="([A-Z]+)(\d+)"[^<>]* t="e"[^<>]*>(?:%b)?<v>([^<]*)' % FORMULA)
UNCOMPUTED = re.compile(
    rb'<c r="([A-Z]+)(\d+)"(?![^<>]* t="str")[^<>]*>%b(?:<v ?/>|<v></v>)?</c>' % FORMULA
)


class Archive:
    """The parts of a workbook. One that unpacks beyond the limit is refused."""

    def __init__(self, data: bytes, path: Path) -> None:
        self.path = path
        self.zip = ZipFile(io.BytesIO(data))
        if sum(part.file_size for part in self.zip.infolist()) > MAX_UNPACKED:
            limit = MAX_UNPACKED // MEGABYTE
            raise InputError(f"{path}: the workbook unpacks to more than the limit of {limit} MB")
        if part := self.zip.testzip():  # also finds a part that is longer than it claims
            raise InputError(f"{path}: the workbook is damaged in {part}")
        if "xl/workbook.xml" not in self.zip.namelist():
            raise InputError(f"{path}: this is not an Excel workbook; save it as .xlsx or CSV")
        links = self._xml("xl/_rels/workbook.xml.rels")
        targets = {link.get("Id"): link.get("Target", "") for link in links}
        self.parts = {
            sheet.get("name"): "xl/" + targets[link].removeprefix("/").removeprefix("xl/")
            for sheet in self._xml("xl/workbook.xml").iterfind(".//{*}sheet")
            for attribute, link in sheet.items()
            if attribute.endswith("}id")
        }

    def check_sheet(self, title: str) -> None:
        """Refuse a sheet whose values lie so far apart that its grid would not fit in memory."""
        xml = self.zip.read(self.parts[title])
        letters, rows = {b"A"}, {b"1", *ROW.findall(xml)}
        for cell in FILLED.finditer(xml):
            letters.add(cell[1])
            rows.add(cell[2])
        height, width = max(map(int, rows)), max(map(_column, letters)) + 1
        if height * width > MAX_CELLS:
            raise InputError(
                f"{self.path}, sheet {title}: {height:,} rows by {width:,} columns are more than "
                f"the limit of {MAX_CELLS:,} cells"
            )

    def errors(self, title: str) -> Iterator[tuple[tuple[int, int], str]]:
        """The (row, column) from 0 and the text of cells such as #N/A, which would seem empty."""
        xml = self.zip.read(self.parts[title])
        for letters, row, text in ERROR.findall(xml):
            yield (int(row) - 1, _column(letters)), text.decode()
        for letters, row in UNCOMPUTED.findall(xml):
            yield (int(row) - 1, _column(letters)), "#FORMULA WITHOUT A SAVED VALUE"

    def _xml(self, part: str) -> ElementTree.Element:
        return ElementTree.fromstring(self.zip.read(part))


class OldArchive:
    """The sheets of an .xls file."""

    def __init__(self, data: bytes) -> None:
        self.data = data

    def errors(self, title: str) -> Iterator[tuple[tuple[int, int], str]]:
        """Yield the (row, column) from 0 and the text of each cell such as #N/A."""
        import xlrd

        options = {"logfile": io.StringIO(), "on_demand": True, "ragged_rows": True}
        sheet = xlrd.open_workbook(file_contents=self.data, **options).sheet_by_name(title)
        for row in range(sheet.nrows):
            for column, kind in enumerate(sheet.row_types(row)):
                if kind == xlrd.XL_CELL_ERROR:
                    yield (row, column), xlrd.error_text_from_code[sheet.cell_value(row, column)]


def _column(letters: bytes) -> int:
    index = 0
    for letter in letters.upper()[:8]:
        index = 26 * index + letter - ord("A") + 1
    return index - 1
