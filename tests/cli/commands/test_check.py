import json
from pathlib import Path

import pytest

from tdvrp.checker.evaluation import evaluate
from tdvrp.formats.detect import read_problem
from tdvrp.formats.plans.plan_json import write_plan
from tdvrp.model.plan import Route
from tdvrp.model.problem import Step
from tests.support.commands import read_json
from tests.support.days import write_round_trip, write_town

LINE = """NAME : line
TYPE : CVRP
DIMENSION : 3
EDGE_WEIGHT_TYPE : EUC_2D
CAPACITY : 10
NODE_COORD_SECTION
1 0 0
2 3 0
3 7 0
DEMAND_SECTION
1 0
2 6
3 6
DEPOT_SECTION
1
-1
EOF
"""


@pytest.fixture(autouse=True)
def planned(tmp_path):
    problem = read_problem(write_round_trip(tmp_path / "day.yaml"))
    plan = evaluate(problem, [Route(0, [Step("delivery", 0), Step("delivery", 1)])])
    write_plan(problem, plan, tmp_path / "plan" / "solution.json")


@pytest.mark.parametrize("plan", ["plan", "plan/solution.json"])
def test_a_sound_plan_is_accepted(tdvrp, plan):
    assert tdvrp("check", "day.yaml", plan) == (0, "Valid: cost 70.00, 1 tour\n", "")


def test_a_false_cost_is_rejected(tdvrp):
    Path("false.json").write_text(json.dumps(read_json("plan/solution.json") | {"cost": 60}))
    code, out, _ = tdvrp("check", "day.yaml", "false.json")
    assert code == 1 and "claims to cost 60" in out


def test_a_plan_of_another_problem_is_rejected(tdvrp):
    code, out, _ = tdvrp("check", write_town(Path("town.yaml")), "plan")
    assert code == 1 and "first" in out


def test_a_damaged_plan_is_bad_input(tdvrp):
    Path("cut.json").write_text(Path("plan/solution.json").read_text()[:200])
    code, _, err = tdvrp("check", "day.yaml", "cut.json")
    assert code == 2 and "cut.json" in err


def test_retiming_shows_what_slower_traffic_costs(tdvrp):
    """At half the speed, a is reached at 08:40 and b at 09:20."""
    write_round_trip(Path("slow.yaml"), slowness=2)
    code, out, _ = tdvrp("check", "slow.yaml", "plan", "retime=true", "out=real")
    assert code == 1
    for fact in ("2 late stops", "first at 08:40", "second at 09:20", "+70.00"):
        assert fact in out
    assert read_json("real/solution.json")["cost"] == pytest.approx(140)
    assert Path("real/report.html").exists()


def test_the_plan_is_never_replaced(tdvrp):
    code, _, err = tdvrp("check", "day.yaml", "plan/solution.json", "out=plan")
    assert code == 2 and "would replace the plan" in err


@pytest.mark.parametrize(
    ("routes", "code", "said"),
    [
        ("Route #1: 1\nRoute #2: 2\n", 0, "cost 20.00, 2 tours"),
        ("Route #1: 1\nRoute #2: 2\nCost 15\n", 0, "says 15.00, but the routes cost 20.00"),
        ("Route #1: 1 2\n", 1, "Rejected"),
        ("Route #1: 1\n", 1, "leaves out"),
    ],
)
def test_sol_files(tdvrp, routes, code, said):
    Path("line.vrp").write_text(LINE)
    Path("other.sol").write_text(routes)
    outcome = tdvrp("check", "line.vrp", "other.sol")
    assert outcome.code == code and said in outcome.out
