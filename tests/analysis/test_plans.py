from pathlib import Path

from matplotlib.figure import Figure

import tdvrp
from tdvrp.analysis import plot_plan, stops
from tdvrp.checker.evaluation import evaluate
from tdvrp.formats.plans.sol import read_sol

SQUARE = """NAME: square
TYPE: CVRP
DIMENSION: 3
EDGE_WEIGHT_TYPE: EUC_2D
CAPACITY: 9
NODE_COORD_SECTION
1 0 0
2 0 30
3 40 30
DEMAND_SECTION
1 0
2 1
3 1
DEPOT_SECTION
1
-1
EOF
"""


def test_a_plan_is_tabled_plotted_and_written(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("a.vrp").write_text(SQUARE)
    Path("a.sol").write_text("Route #1: 1 2\n")
    problem = tdvrp.read("a.vrp")
    plan = evaluate(problem, read_sol(problem, Path("a.sol")))
    assert stops(problem, plan).distance.sum() == 120
    (line,) = plot_plan(problem, plan, Figure().add_subplot()).lines
    assert line.get_xydata().tolist() == [[0, 0], [0, 30], [40, 30], [0, 0]]
    tdvrp.write_plan(problem, plan, "plan.json")
    tdvrp.write_results(problem, plan, "results")
    assert tdvrp.read_plan("plan.json") == tdvrp.read_plan("results/solution.json")
    assert tdvrp.read_plan("plan.json").cost == 120 and Path("results/report.html").exists()
