from pathlib import Path

from matplotlib.figure import Figure

import tdvrp
from tdvrp.analysis import plot_plan, stops
from tdvrp.checker.evaluation import evaluate
from tdvrp.formats.plans.sol import read_sol
from tests.support.square import SQUARE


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
