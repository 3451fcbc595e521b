"""A firm's tables as they are: several files, its own headings, defaults and encodings."""

import pytest

from tdvrp.errors import InputWarning
from tdvrp.model.problem import Break, Item

pytestmark = pytest.mark.filterwarnings("error", "ignore:these columns do not affect")
H = 3600
EXPORT = """Export vom Montag;;;;
Auftragsnr;Ort;Gewicht (kg);penalty;Pentaly
a;A;1.250,5;hoch;1
b;B;;;
"""
COLUMNS = "columns: {id: Auftragsnr, delivery: Ort, size.kg: Gewicht (kg)}"


def test_named_columns_are_read_and_all_others_carried(read):
    with pytest.warns(InputWarning, match="carried through to it: penalty, Pentaly in"):
        items = read({"o": EXPORT}, items=f"{{files: o, {COLUMNS}}}").items
    assert items == [
        Item("a", delivery=1, size={"kg": 1250.5}, extra={"penalty": "hoch", "Pentaly": "1"}),
        Item("b", delivery=2),
    ]


def test_files_follow_each_other_each_in_its_own_layout(read, refusal):
    files = {"o": EXPORT, "late": "ORT,Gewicht (kg),Order\nA,2.5,c\n"}
    columns = COLUMNS.replace("Auftragsnr", "[Auftragsnr, Order]")
    items = read(files, items=f"{{files: [o, late], {columns}}}").items
    assert [(item.id, item.size.get("kg")) for item in items] == [
        ("a", 1250.5),
        ("b", None),
        ("c", 2.5),
    ]
    files["late"] = files["late"].replace(",c", ",b")
    message = refusal(files, items=f"{{files: [o, late], {columns}}}")
    assert "late, row 2, column C (Order): the id 'b' is used twice" in message


def test_a_column_that_one_file_lacks_needs_a_default(read, refusal):
    files = {"o": EXPORT, "late": "Auftragsnr,Ort\nc,A\n"}
    message = refusal(files, items=f"{{files: [o, late], {COLUMNS}}}")
    assert "late has no column 'Gewicht (kg)'" in message
    empty = read(files, items=f"{{files: [o, late], {COLUMNS}, defaults: {{size.kg: null}}}}")
    assert empty.items[2].size == {}
    items = read(files, items=f"{{files: [o, late], {COLUMNS}, defaults: {{kg: 7}}}}").items
    assert [item.size["kg"] for item in items] == [1250.5, 7, 7]


def test_one_column_may_give_two_keys_and_a_newer_one(read):
    source = "{files: o, columns: {id: Ort, delivery: Ort, priority: '#'}}"
    assert read({"o": "Ort,#\nA,2\n"}, items=source).items == [Item("A", delivery=1, priority=2)]


def test_defaults_fill_empty_and_missing_cells_where_they_apply(read):
    text = (
        "id,pickup,delivery,delivery service,kg,delivery window end\na,,A,1,5,10:00\nb,A,B\nc,A\n"
    )
    defaults = "{delivery_service: 5min, size: {KG: 1, m3: 2}, delivery_window.start: 9:00}"
    a, b, c = read({"o": text}, items=f"{{files: o, defaults: {defaults}}}").items
    assert [item.delivery_service for item in (a, b, c)] == [60, 300, 0]
    assert (a.size, b.size) == ({"kg": 5, "m3": 2}, {"kg": 1, "m3": 2})
    assert (a.delivery_window, c.delivery_window) == (((9 * H, 10 * H),), ())
    assert b.delivery_window == ((9 * H, 24 * H),)


def test_defaults_give_required_and_nested_keys(read):
    source = """{files: v, columns: {id: Kennzeichen, break.duration: Pause},
      defaults: {start: B, break: {duration: 30, window: 11:00-12:00, paid: false}}}"""
    vehicles = read({"v": "Kennzeichen;Pause\nHD-1;45\nHD-2;\n"}, vehicles=source).vehicles
    assert [(vehicle.start, *vehicle.breaks) for vehicle in vehicles] == [
        (2, Break(minutes * 60, (11 * H, 12 * H), paid=False)) for minutes in (45, 30)
    ]


def test_an_encoding_and_own_headings_in_a_table_and_a_matrix(read):
    files = {
        "o": "id,delivery\nżółć,Łódź\n".encode("cp1250"),
        "m": "Czas;Dokąd;Skąd\n5;Łódź;D\n7;D;Łódź\n".encode("cp1250"),
    }
    matrix = "{files: m, encoding: cp1250, columns: {from: Skąd, to: Dokąd, minutes: Czas}}"
    problem = read(files, items="{files: o, encoding: cp1250}", travel=f"{{minutes: {matrix}}}")
    assert problem.items == [Item("żółć", delivery=1)]
    assert problem.travel.times.tolist() == [[0, 300], [420, 0]]


def test_a_place_may_be_called_files(read):
    problem = read(travel="{minutes: {D: {A: 1}, A: {files: 2}, files: {D: 3}}}")
    assert problem.travel.times[2, 0] == 180


def test_unknown_headings_are_listed_with_the_columns_to_write(refusal):
    message = refusal({"o.csv": "Montag\nAuftragsnr;Breite;Länge\na;1;2\n"}, items="o.csv")
    assert "Row 2 has Auftragsnr, Breite, Länge" in message
    assert 'items: {files: "o.csv", columns: {id: "Auftragsnr", lat: HEADING,' in message
    assert "Say what these mean" in refusal({"o.csv": "Nr,lat,lon\na,1,2\n"}, items="o.csv")


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ("{file: o}", "did you mean 'files'"),
        ("{files: []}", "from 1 to 100 files"),
        ("{id: a, delivery: A}", "each entry after a '-'"),
        ("{files: o, columns: {id: Auftrag, delivery: Ort}}", "did you mean 'Auftragsnr'"),
        ("{files: o, columns: {id: X}}", "Row 2 has Auftragsnr, Ort"),
        ("{files: o, columns: {delivery: Ort}}", "there is no column 'id'"),
        ("{files: o, columns: {id: Ort, delivry: Ort}}", "did you mean 'delivery'"),
        ("{files: o, columns: {id: [Ort, Auftragsnr], delivery: Ort}}", "A already gives id"),
        ("{files: o, columns: {id: }}", "expected the heading"),
        (f"{{files: o, {COLUMNS}, defaults: {{max_late: soon}}}}", "line 3 (max_late): 'soon'"),
        (f"{{files: o, {COLUMNS}, defaults: {{colour: red}}}}", "no key 'colour'"),
        (f"{{files: o, {COLUMNS}, defaults: {{id: a}}}}", "cannot have a default"),
        (f"{{files: o, {COLUMNS}, defaults: 5}}", "expected keys with values"),
        ("{files: o, encoding: klingon}", "not an encoding"),
        ("{files: o, dates: german}", "not one of day-month-year"),
    ],
)
def test_refused_sources(refusal, source, words):
    assert words in refusal({"o": EXPORT}, items=source)


@pytest.mark.parametrize(
    "heading",
    ["Delivery date", "Delivery zone", "Pickup at", "lot", "late", "Delivered", "Site", "Seeds"],
)
def test_a_heading_of_another_meaning_is_carried(read, heading):
    (item,) = read({"o": f"id,delivery,{heading}\na,A,x\n"}, items="o", format_version=2).items
    assert item.extra == {heading: "x"}


@pytest.mark.parametrize("key", ["delivery_date", "max_weight", "pickup_time", "site"])
def test_a_key_of_another_meaning_gets_no_hint(refusal, key):
    assert "did you mean" not in refusal(items=f"[{{id: a, delivery: A, {key}: 1}}]")


def test_a_size_may_repeat_its_unit_and_have_wide_digits(read, refusal):
    text = "id,delivery,kg,m3\na,A,20.5 KG,2m3\nb,A,\uff11\uff0e\uff15,\n"
    sizes = [item.size for item in read({"o": text}, items="o").items]
    assert sizes == [{"kg": 20.5, "m3": 2}, {"kg": 1.5}]
    assert "'20 t' is not a number" in refusal({"o": "id,delivery,kg\na,A,20 t\n"}, items="o")


def test_unreadable_vehicles_do_not_make_faults_of_their_dimensions(refusal):
    source = "{files: o, columns: {id: Auftragsnr, delivery: Ort, kg: Gewicht (kg)}}"
    assert "faults" not in refusal({"o": EXPORT, "v": ""}, vehicles="v", items=source)
