"""Each form of plan is told from the others by its content."""

import openpyxl
import pytest

from tdvrp.checker.evaluation import evaluate
from tdvrp.formats.plans.detect import claims_times, read_any_plan
from tdvrp.formats.plans.sol import stated_cost
from tdvrp.model.plan import Route
from tdvrp.model.problem import Step
from tdvrp.report.folder import write_results
from tests.support.benchmark_files import sample


@pytest.mark.parametrize(
    ("instance", "name"),
    [
        ("cvrp.vrp", "solution.json"),
        ("cvrp.vrp", "solution.sol"),
        ("cvrp.vrp", "stops.csv"),
        ("vroom.json", "solution.json"),
        ("vroom.json", "vroom.json"),
        ("vroom.json", "stops.csv"),
    ],
)
def test_every_plan_that_a_run_writes_is_read_back(tmp_path, instance, name):
    problem = sample(instance)
    plan = evaluate(problem, [Route(0, [Step("delivery", 0)])])
    write_results(problem, plan, tmp_path)
    path = (tmp_path / name).rename(tmp_path / "plan")
    assert read_any_plan(problem, path).cost == plan.cost
    assert claims_times(path) == (name == "solution.json")


def test_a_workbook_is_a_table_of_stops(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "stops.xlsx"
    for row in (["tour", "vehicle", "item"], [1, "vehicle", 2], [1, "vehicle", 1]):
        book.active.append(row)
    book.save(path)
    assert (read_any_plan(sample("cvrp.vrp"), path).cost, stated_cost(path)) == (4 + 2 + 3, None)
