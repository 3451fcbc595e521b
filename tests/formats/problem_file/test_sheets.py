import io
import re
import zipfile
from datetime import datetime, time, timedelta
from pathlib import Path

import openpyxl
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904, CALENDAR_WINDOWS_1900

from tdvrp.errors import InputWarning
from tdvrp.formats.tables import archive
from tdvrp.model.problem import Break

pytestmark = pytest.mark.filterwarnings("error")
LISTED = """
  - {id: café, delivery: A, delivery_window: [9:00-10:00, 14:00-15:00], size: {kg: 1250.5}}
  - {id: 007, delivery: B, size: {kg: 1200, m3: 1.125}, delivery_service: 2.5}"""
CLEAN = """id,delivery,delivery_window,size.kg,m3,delivery_service
café,A,9:00-10:00|14:00-15:00,1250.5,,
007,B,,1200,1.125,2.5
"""
GERMAN = """Aufträge, Montag, Woche 12;;;;;
;;;;;
 ID ;Delivery;DELIVERY WINDOW;Size (KG);M3;Delivery Service
café ;A;9:00 \N{EN DASH} 10:00 | 14:00-15:00;1.250,5;;

007;B;;1.200;1,125;2,5 min
"""


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return saved(book)


def saved(book):
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode(),
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace("\n", "\r").encode("utf-16-le"),
        CLEAN.replace(",", "\t").encode("utf-16"),
        CLEAN.replace("é", "e\N{COMBINING ACUTE ACCENT}").encode(),
        ("sep=;\n" + CLEAN.replace(",", ";")).encode(),
        GERMAN.replace("\n", "\r\n").encode("cp1252"),
        workbook(
            Notes=[["Ask at the gate"]],
            Monday=[["Orders"], []] + [line.split(",") for line in CLEAN.splitlines()],
        ),
    ],
    ids=range(8),
)
def test_tables_as_people_save_them(read, content):
    assert read({"orders": content}, items="orders").items == read(items=LISTED).items


@pytest.mark.parametrize("epoch", [CALENDAR_WINDOWS_1900, CALENDAR_MAC_1904])
def test_a_time_past_midnight_in_either_of_excels_calendars(read, epoch):
    book = openpyxl.Workbook()
    book.epoch = epoch
    book.active.append(["id", "delivery", "release"])
    book.active.append(["a", "A", 25.5 / 24])
    book.active["C2"].number_format = "h:mm"
    assert read({"b": saved(book)}, items="b").items[0].release == 91_800


def test_excel_times_dates_and_numbers(read):
    day = datetime(2030, 5, 17)
    header = ["id", "delivery", "Delivery window start", "Delivery window end", "delivery service"]
    rows = [
        [12.0, "A", time(9), time(9, 20), time(0, 3)],
        [13, "A", timedelta(hours=23), timedelta(hours=25.5), 1.125],
        [14, "A", day + timedelta(hours=9), day + timedelta(days=1), None],
        [15, "A", time(23), datetime(1900, 1, 1, 1, 30), None],
    ]
    files = {"day.xlsx": workbook(Sheet=[header, *rows])}
    items = read(files, items="day.xlsx", date="2030-05-17").items
    assert [(item.id, *item.delivery_window, item.delivery_service) for item in items] == [
        ("12", (32_400, 33_600), 180),
        ("13", (82_800, 91_800), 67.5),
        ("14", (32_400, 86_400), 0),
        ("15", (82_800, 91_800), 0),
    ]


def test_sheets_are_chosen_by_name(read, refusal):
    orders = [["id", "delivery"], ["a", "B"]]
    files = {"day.xlsx": workbook(Vehicles=[["id", "start"], ["v", "A"]], Mon=orders, Tue=orders)}
    problem = read(files, vehicles="day.xlsx", items="day.xlsx#tue")
    assert (problem.vehicles[0].start, problem.items[0].delivery) == (1, 2)
    assert "any of the sheets Mon, Tue" in refusal(files, items="day.xlsx")
    assert "no sheet 'Wed'" in refusal(files, items="day.xlsx#Wed")


def test_merged_cells_hold_for_each_row(read):
    book = openpyxl.Workbook()
    for row in (["id", "delivery", "penalty"], ["a", "A", 5], ["b", "B"]):
        book.active.append(row)
    book.active.merge_cells("C2:C3")
    assert [item.penalty for item in read({"b": saved(book)}, items="b").items] == [5, 5]


def test_cells_in_error_are_not_empty(refusal):
    rows = [["id", "delivery", "needs", "penalty"], ["a", "A", "#N/A", "=1+1"]]
    message = refusal({"b": workbook(Sheet=rows)}, items="b")
    assert "row 2, column C (needs): the cell holds the error #N/A" in message
    assert "row 2, column D (penalty): '#FORMULA WITHOUT" in message


def test_nested_keys_and_lists_in_columns(read):
    text = """id,start,Capacity KG,break.window,Break Duration,reload.at,extra_per_hour
van,D,800,10:00-11:00|14:00-15:00,15|30,B,17:00-18:00: 4
"""
    problem = read({"v": text}, vehicles="v", items="[{id: a, delivery: A, size: {KG: 3}}]")
    van = problem.vehicles[0]
    assert van.breaks == (Break(900, (36_000, 39_600)), Break(1800, (50_400, 54_000)))
    assert (van.capacity, van.reload.at) == ({"kg": 800}, 2)
    assert van.extra_per_hour == ((61_200, 4), (64_800, 0))
    assert problem.items[0].size == {"kg": 3}


def test_a_place_and_its_coordinates_in_columns(read, refusal):
    text = "id,Delivery Latitude,delivery,delivery.lon\na,47.625,mill,3.2\nb,,mill,\n"
    parts = {"travel": "{speed_kmh: 30}", "locations": "[{id: D, lat: 47.6, lon: 3.2}]"}
    problem = read({"o": text}, items="o", **parts)
    assert [item.delivery for item in problem.items] == [1, 1]
    assert (problem.locations[1].id, problem.locations[1].lat) == ("mill", 47.625)
    assert "'mill' is at 47.7" in refusal({"o": text + "c,47.7,mill,3.2"}, items="o", **parts)


def test_other_columns_are_carried_with_one_note(read):
    files = {"o": "id,delivery,Customer,delivery note,size class,lot\na,A,=Smith,ring,XL,7\n"}
    with pytest.warns(InputWarning, match="Customer, delivery note, size class in") as caught:
        extra = read(files, items="o", extra_columns="[lot]").items[0].extra
    assert len(caught) == 1
    assert extra == {"Customer": "=Smith", "delivery note": "ring", "size class": "XL", "lot": "7"}


@pytest.mark.parametrize(
    ("heading", "meant"),
    [
        ("delivery_windw", "delivery_window"),
        ("DeliveryWindow", "delivery_window"),
        ("time window", "delivery_window"),
        ("Delivery service (min)", "delivery_service"),
        ("pentaly", "penalty"),
        ("need", "needs"),
        ("kgs", "size.kg"),
        ("szie.litres", "size.litres"),
    ],
)
def test_a_column_that_is_nearly_known_is_refused(refusal, heading, meant):
    message = refusal({"o": f"id,delivery,{heading}\na,A,1\n"}, items="o")
    assert f"row 1, column C ({heading})" in message
    assert f"did you mean {meant!r}" in message


def test_all_faults_at_once_with_row_and_column(refusal):
    text = 'Monday\n\nid,delivery,kg,release\na,Z,x,9:00\n,A,"1,500",soon\na,B,1,9:00,5\n'
    places = re.findall(r"row (\d), column (\w)", refusal({"o": text}, items="o"))
    assert sorted(map("".join, places)) == ["4A", "4B", "4C", "5A", "5C", "5D", "6A", "6E"]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ('id,delivery\n"a,A\nb,B\n', "row 2: a quotation mark"),
        ("id,delivery,kg,size.kg\na,A,1,2\n", "column C already gives size.kg"),
        ("delivery,kg\nA,1\n", "no column 'id'"),
        ("a,A\n", "no row at the top has headings"),
        ("id,delivery\n" + "a,A\n" * 200_001, "limit of 200,000"),
        ("id" + ",x" * 300, "limit of 200 columns"),
        (workbook(Sheet=[["id"]])[:900], "damaged"),
    ],
    ids=range(7),
)
def test_refused_tables(refusal, content, words):
    assert words in refusal({"o": content}, items="o")


def test_workbooks_that_would_fill_the_memory(refusal, monkeypatch):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = "id"
    assert "limit of 20,000,000 cells" in refusal({"b": saved(book)}, items="b")
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as packed:
        packed.writestr("xl/sharedStrings.xml", bytes(2 << 20))
    monkeypatch.setattr(archive, "MAX_UNPACKED", 1 << 20)
    assert "unpacks to more than" in refusal({"b": buffer.getvalue()}, items="b")


def test_an_error_in_an_old_workbook_is_no_empty_cell(refusal):
    """Its second order weighs #N/A."""
    book = (Path(__file__).parents[2] / "samples" / "weight-in-error.xls").read_bytes()
    assert "row 3, column C (kg): '#N/A' is not a number" in refusal({"o": book}, items="o")
