"""Links and staff in files and tables."""

import pytest

from tdvrp import Link

ITEMS = "[{id: a, delivery: A, staff: 2}, {id: 7, pickup: A, delivery: B}]"
LINKS = [Link("a", "7", 7200, 14400), Link("pickup 7", "a", max=0, apart=True)]


@pytest.mark.parametrize("count", [1, 2])
def test_a_list_and_a_sheet_say_the_same(read, count):
    rows = [
        "{first: a, then: 7, min: 2h, max: 240}",
        "{first: pickup 7, then: a, max: 0, apart: true}",
    ]
    listed = read(items=ITEMS, links=f"[{', '.join(rows[:count])}]")
    cells = ["First;Then;Min;Max;Apart", "a;7;2h;4:00;", "pickup 7;a;;0;yes"]
    sheet = read({"links.csv": "\n".join(cells[: count + 1])}, items=ITEMS, links="links.csv")
    assert listed.links == sheet.links == LINKS[:count]
    assert [item.id for item in listed.items] == ["a", "a (staff 2)", "7"]


@pytest.mark.filterwarnings("ignore:these columns")
def test_a_sheet_may_have_notes(read):
    problem = read({"links.csv": "first,then,Remarks\na,7,ring\n"}, items=ITEMS, links="links.csv")
    assert problem.links == [Link("a", "7", extra={"Remarks": "ring"})]


def test_a_wrong_link_is_refused_with_its_row(refusal):
    message = refusal({"links.csv": "first,then\na,7\na,8\n"}, items=ITEMS, links="links.csv")
    assert "links.csv, row 3" in message and "there is no item '8'" in message


def test_a_circle_is_refused_with_its_file(refusal):
    message = refusal(items=ITEMS, links="[{first: a, then: 7, min: 5}, {first: 7, then: a}]")
    assert "day.yaml" in message and "form a circle" in message


@pytest.mark.parametrize("staff", [0, 21, 1.5])
def test_staff_is_a_small_whole_number(refusal, staff):
    assert "staff" in refusal(items=f"[{{id: a, delivery: A, staff: {staff}}}]")
