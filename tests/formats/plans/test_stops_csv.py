"""A `stops.csv` that was written, edited as in a spreadsheet, and read again."""

import csv
import warnings
from dataclasses import replace

import openpyxl
import pytest

import tdvrp
from tdvrp.checker.evaluation import evaluate
from tdvrp.errors import InputError, InputWarning
from tdvrp.formats.plans.stops_table.routes import read_stops
from tdvrp.model.plan import Route
from tdvrp.model.problem import Break, Step
from tdvrp.report.tables import write_stops
from tests.support.fuzzing import refused_share
from tests.support.planned_day import HOUR, day, night_shift, patient_transport, plan_of
from tests.support.random_problems import mixed_features, random_problem

FIRST_RELEASE = """\
tour,vehicle,stop,action,item,location,arrival,start,departure,window_opens,window_closes,\
drive_min,wait_min,service_min,slack_min,km,load.kg,lat,lon,driver,note,item.start,location.note,\
meters_from_road
1,van,0,start,,depot,08:00:00,08:00:00,08:00:00,,,0,0,0,,0,29.5,50,7,first shift,,,,
1,van,1,delivery,flour,Bäckerei,08:10:00,08:20:00,08:25:00,08:20:00,09:00:00,10,10,5,40,5,4.5,\
50.01,7.01,first shift,ring twice,May,rear door,71
1,van,2,delivery,books,school,08:40:00,08:40:00,08:42:00,,,15,0,2,,5,0,50.02,6.99,first shift,,,,
1,van,3,end,,depot,09:01:00,09:01:00,09:01:00,,,19,0,0,,5,0,50,7,first shift,,,,
"""


@pytest.fixture
def path(tmp_path):
    return tmp_path / "stops.csv"


def table_of(problem, plan, path):
    write_stops(problem, plan, path)
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def read(problem, table, path, **options):
    """The items of each tour, from the table as Excel saves it in much of Europe."""
    with path.open("w", encoding="cp1252", newline="") as file:
        csv.writer(file, delimiter=";").writerows(table)
    plan = evaluate(problem, read_stops(problem, path, **options))
    return [[stop.item or stop.action for stop in tour.stops[1:-1]] for tour in plan.tours]


@pytest.mark.parametrize("case", [night_shift, patient_transport, lambda: (day(), plan_of(day()))])
def test_an_untouched_file_gives_its_routes_back_in_silence(path, case):
    problem, plan = case()
    write_stops(problem, plan, path)
    with warnings.catch_warnings(action="error"):
        again = evaluate(problem, read_stops(problem, path))
    assert not again.violations and again.cost <= plan.cost + 1e-9
    for old, new in zip(plan.tours, again.tours, strict=True):
        assert (old.vehicle, old.name) == (new.vehicle, new.name)
        assert [(s.action, s.item) for s in old.stops] == [(s.action, s.item) for s in new.stops]


def test_a_file_of_the_first_release_is_read(path):
    path.write_text(FIRST_RELEASE, "utf-8-sig")
    assert read_stops(day(), path) == [Route(0, [Step("delivery", 0), Step("delivery", 1)])]


def test_rows_are_moved_deleted_and_typed_in(path):
    problem, plan = night_shift()
    table = table_of(problem, plan, path)
    moved = table.pop(2)
    table.insert(35, ["2", *moved[1:]])
    table[2] = ["", "", "", "", "order-60"]
    with pytest.warns(InputWarning) as told:
        first, second = read(problem, table, path)
    assert (first[:2], second[:4]) == (
        ["order-60", "order-2"],
        ["order-30", "order-31", "order-0", "order-32"],
    )
    assert "tour 2 is read in the order of its rows" in str(told[1].message)


def test_a_row_among_those_of_another_tour_is_refused(path):
    problem, plan = night_shift()
    table = table_of(problem, plan, path)
    table[5][0] = "2"
    with pytest.raises(InputError, match="row 6: the rows of a tour must stand together"):
        read(problem, table, path)


def test_ids_survive_the_guard_against_formulas_and_lost_zeros(path):
    flour, books, piano = day().items
    problem = day(items=[replace(flour, id="=A1"), replace(books, id="007"), piano])
    table = table_of(problem, plan_of(problem), path)
    table[3][4] = "7"
    assert read(problem, table, path) == [["=A1", "007"]]


def test_a_workbook_with_a_title_and_three_columns_is_enough(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Monday"], ["Item", "Vehicle", "Tour"], ["patient", "HD-2", 1], ["patient"]):
        book.active.append(row)
    book.save(tmp_path / "stops.xlsx")
    (route,) = read_stops(patient_transport()[0], tmp_path / "stops.xlsx")
    assert [step.action for step in route.steps] == ["pickup", "break", "delivery"]
    assert route.name == "HD-2"


def test_a_break_stays_unless_it_no_longer_fits(path):
    """Its window closes at 06:15, which is only in time for the first stop."""
    lunch = Break(600, (6 * HOUR, 6.25 * HOUR))
    van = replace(day().vehicles[0], breaks=[lunch], shift=(6 * HOUR, 12 * HOUR))
    problem = day(vehicles=[replace(van, depart="at_shift_start")])
    steps = [Step("delivery", 1), Step("break", 0), Step("delivery", 0)]
    table = table_of(problem, evaluate(problem, [Route(0, steps)]), path)
    assert read(problem, table, path) == [["books", "break", "flour"]]
    table[2][4], table[4][4] = table[4][4], table[2][4]
    with pytest.warns(InputWarning, match="the breaks of tour 1 were placed anew"):
        assert read(problem, table, path) == [["break", "flour", "books"]]


def test_an_earlier_plan_may_have_items_that_are_gone(path):
    table = table_of(day(), plan_of(day()), path)
    with pytest.warns(InputWarning, match="the problem has no flour"):
        assert read(day(items=day().items[1:]), table, path, earlier=True) == [["books"]]


@pytest.mark.parametrize(
    ("row", "column", "cell", "message"),
    [
        (2, 4, "floor", "row 3: the problem has no item 'floor'; did you mean 'flour'"),
        (1, 1, "vam", "row 2: the problem has no vehicle 'vam'"),
        (2, 3, "pickup", "row 3: 'flour' has no pickup"),
        (2, 3, "position", "row 3: this row is in the past of a day that was planned again"),
        (2, 3, "drop", "row 3: action must be one of"),
        (2, 3, "reload", "row 3: vehicle 'van' cannot reload"),
        (0, 0, "trip", "no table with the columns tour, vehicle and item"),
    ],
)
def test_refusals_name_the_row(path, row, column, cell, message):
    table = table_of(day(), plan_of(day()), path)
    table[row][column] = cell
    with pytest.raises(InputError, match=message):
        read(day(), table, path)


@pytest.mark.filterwarnings("ignore::tdvrp.errors.InputWarning")
def test_any_damage_ends_in_routes_or_a_refusal(path):
    problem, plan = patient_transport()
    write_stops(problem, plan, path)
    assert refused_share(path.read_bytes(), path, lambda: read_stops(problem, path)) > 0.05


@pytest.mark.parametrize("seed", range(40))
def test_a_solved_plan_under_any_rules_comes_back_at_its_cost(path, seed):
    problem = random_problem(seed, features=mixed_features(seed))
    plan = tdvrp.solve(problem, iterations=50, workers=1).plan
    write_stops(problem, plan, path)
    again = evaluate(problem, read_stops(problem, path))
    assert (again.violations, again.cost) == ([], pytest.approx(plan.cost, abs=1e-3))


def test_a_doubled_row_is_a_broken_rule(path):
    problem, plan = patient_transport()
    table = table_of(problem, plan, path)
    assert read(problem, [*table[:3], *table[2:]], path)[0].count("patient") == 3
    assert evaluate(problem, read_stops(problem, path)).violations
