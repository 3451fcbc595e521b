import csv
import warnings

import numpy as np
import pytest

from tdvrp.analysis import read_study, write_table
from tdvrp.analysis.best_known import SHIPPED
from tdvrp.analysis.measures import holm
from tdvrp.errors import InputError, InputWarning
from tdvrp.search.statistics import Progress
from tdvrp.solver.record import Judgement, RunRecord, write_record


@pytest.fixture
def add(tmp_path):
    def add(name, instance, cost, tours=3, status="done", **others):
        fields = {"overrides": {"s": name}, "unserved": 0, "seconds": 10.0} | others
        record = RunRecord(status, instance, 0, cost=cost, tours=tours, **fields)
        write_record(record, tmp_path / str(len(list(tmp_path.iterdir()))))

    return add


def test_settings_are_compared_on_the_instances_that_they_share(add, tmp_path):
    """Over all its runs, a would seem dearer: only it reached the large instance."""
    add("a", "small", 10.0), add("a", "large", 1000.0)
    add("b", "small", 11.0), add("b", "large", None, None, "waiting")
    table = read_study(tmp_path).settings()
    columns = ["setting", "runs", "done", "instances", "mean_cost", "mean_rank"]
    assert table[columns].values.tolist() == [["s=a", 2, 2, 1, 10, 1], ["s=b", 2, 1, 1, 11, 2]]


def test_tours_rank_first_where_the_problem_says_so(add, tmp_path):
    add("a", "x", 95.0, 7, tours_first=True), add("b", "x", 102.0, 6, tours_first=True)
    (tmp_path / "best.csv").write_text("instance,tours,cost\nx,6,100\n")
    study = read_study(tmp_path, tmp_path / "best.csv")
    assert list(study.runs().gap_percent) == pytest.approx([np.nan, 2], nan_ok=True)
    assert list(study.runs().extra_tours) == [1, 0]
    assert list(study.settings().setting) == ["s=b", "s=a"]
    assert list(study.pairs().losses) == [1]
    assert study.scores(against="s=b")["s=a"] > 1000 and study.pairs().cost_percent.isna().all()
    assert study.comparison().attrs["bold"] == [(0, "s=b")]
    assert study.profile().to_dict("list") == {"s=a": [0], "s=b": [1]}


def test_optional_items_that_are_left_out_count_only_by_their_penalties(add, tmp_path):
    add("a", "x", 5.0, unserved=2, required_unserved=0), add("b", "x", 6.0)
    assert list(read_study(tmp_path).settings().setting) == ["s=a", "s=b"]


def test_root_configs_without_overrides_are_told_apart(add, tmp_path):
    for limit in ("1", "2", "2"):
        add("", "x", 5.0, overrides={}, setting={"code": "c", "time_limit": limit})
    add("", "x", 5.0, overrides={})
    table = read_study(tmp_path).settings()
    assert dict(zip(table.setting, table.runs, strict=True)) == {
        "code=c time_limit=1": 1,
        "code=c time_limit=2": 2,
        "default": 1,
    }


def test_items_rank_by_their_priorities(add, tmp_path):
    add("a", "x", 5.0, required_unserved=1, shortfall=[1, 0])
    add("b", "x", 6.0, required_unserved=3, shortfall=[0, 3])
    assert list(read_study(tmp_path).settings().setting) == ["s=b", "s=a"]


@pytest.mark.parametrize(
    ("change", "digest", "name"),
    [
        ({"assume.times": "average"}, "2", "x (assume.times=average)"),
        ({"rounding": "none"}, "2", "x (rounding=none)"),
        ({"operators.rules.mine.file": "a.py"}, "1", "x (operators.rules.mine.file=a.py)"),
        ({"shrink": "1"}, "2", "x (default, problem 2)"),  # the file was edited
    ],
)
def test_different_problems_are_not_compared(add, tmp_path, change, digest, name):
    add("a", "x", 6.0, fingerprint="1", setting={"assume.times": "real"})
    add("b", "x", 5.0, fingerprint=digest, setting={"assume.times": "real"} | change)
    (best := tmp_path / "best.csv").write_text("instance,cost\nx,4\n")
    with pytest.warns(InputWarning, match="different problems.*: x"):
        study = read_study(tmp_path, best)
    assert study.runs().set_index("setting").instance["s=b"] == name
    assert study.runs().gap_percent.isna().all() and study.settings().mean_rank.isna().all()
    assert list(study.pairs().instances) == [0]


def test_a_run_under_assumptions_counts_as_on_the_real_problem(add, tmp_path):
    add("real", "x", 6.0, fingerprint="1")
    for name, judged in (("late", Judgement("1", 5.5, 2, 2)), ("slow", Judgement("1", 8.0, 0, 0))):
        add(name, "x", 5.0, fingerprint="2", judged=judged, setting={"assume.times": name})
    (best := tmp_path / "best.csv").write_text("instance,cost\nx,4\n")
    with warnings.catch_warnings(action="error"):
        study = read_study(tmp_path, best)
    assert list(study.settings().setting) == ["s=real", "s=slow", "s=late"]
    assert list(study.runs().gap_percent) == pytest.approx([np.nan, 50, 100], nan_ok=True)


def test_a_shipped_value_holds_for_its_problem_under_any_name_and_for_no_other(add, tmp_path):
    with SHIPPED.open() as file:
        row = next(row for row in csv.DictReader(file) if row["instance"] == "x/X-n101-k25.vrp")
    add("a", "renamed.vrp", 27591 * 1.01, fingerprint=row["fingerprint"] + "0" * 16)
    add("a", "x/X-n101-k25.vrp", 5.0, fingerprint="edited")
    runs = read_study(tmp_path).runs()
    assert list(runs.gap_percent) == pytest.approx([1, np.nan], nan_ok=True)
    assert "PyVRP" in runs.best_known_source[0]


def test_a_name_or_chosen_keys_keep_a_setting_whole_across_budgets(add, tmp_path):
    for instance, limit in (("small", "1"), ("large", "60")):
        named = {"time_limit": limit, "setting": "mine"}
        add("", instance, 5.0, overrides=named | {"s": "a"}, setting=named)
        add("", instance, 6.0, overrides={"time_limit": limit, "s": "b"})
    table = read_study(tmp_path).settings().set_index("setting")
    assert (table.runs["mine"], len(table)) == (2, 3)
    table = read_study(tmp_path, by=["s"]).settings()
    assert table[["setting", "instances"]].values.tolist() == [["s=a", 2], ["s=b", 2]]
    with pytest.raises(InputError, match="did you mean 'time_limit'"):
        read_study(tmp_path, by=["time_limt"])
    add("", "small", 4.0, setting={"time_limit": "9", "setting": "mine"})
    with pytest.warns(InputWarning, match="mix different configs on one instance: mine"):
        read_study(tmp_path).settings()


def test_best_mean_and_deviation(add, tmp_path):
    for cost in (12.0, 10.0, 14.0):
        add("a", "x", cost)
    (row,) = read_study(tmp_path).instances().itertuples()
    assert (row.runs, row.best_seed_cost, row.mean_cost, row.deviation) == (3, 10, 12, 2)
    assert row.cost_margin == pytest.approx(4.303 * 2 / 3**0.5, abs=1e-3)  # t of two degrees


def test_six_wins_in_six_have_the_chance_of_six_equal_coins(add, tmp_path):
    for number in range(1, 7):
        for setting, cost in (("a", 100.0), ("b", 100.0 + number), ("c", 100.0)):
            add(setting, f"x{number}", cost)
    study = read_study(tmp_path)
    assert study.pairs().cost_percent[2] == pytest.approx(3.5)
    assert study.pairs().cost_margin[2] == pytest.approx(2.571 * (3.5 / 6) ** 0.5, abs=1e-3)
    assert study.pairs().iloc[:, :8].values.tolist() == [
        ["s=a", "s=b", 6, 6, 0, 0, 2 / 64, 6 / 64],
        ["s=a", "s=c", 6, 0, 6, 0, 1, 1],
        ["s=b", "s=c", 6, 0, 0, 6, 2 / 64, 6 / 64],
    ]
    assert list(study.settings().mean_rank) == [1.5, 1.5, 3]
    assert list(study.profile()["s=b"]) == pytest.approx(np.arange(7) / 6)
    assert list(holm([0.04, 0.01, 0.03])) == pytest.approx([0.06, 0.03, 0.06])


def test_the_primal_integral(add, tmp_path):
    """The gap is 1 for two seconds without a plan, and a half for four more."""
    history = [Progress("", 2.0, cost=200.0), Progress("", 6.0, cost=100.0)]
    add("a", "x", 100.0, history=history)
    (best := tmp_path / "best.csv").write_text("instance,cost\nx,100\n")
    assert list(read_study(tmp_path, best).instances().primal_integral) == [0.4]
    add("b", "x", 50.0, history=[Progress("", 50.0, cost=50.0)], seconds=100.0)
    assert list(read_study(tmp_path, best).instances().primal_integral) == [0.4, 0.5]
    assert read_study(tmp_path).instances().primal_integral.isna().all()


def test_a_sweep_with_nothing_done_has_tables_too(add, tmp_path):
    add("a", "x", None, None, "waiting"), add("b", "x", None, None, "failed")
    study = read_study(tmp_path)
    assert list(study.settings().done) == [0, 0]
    assert study.instances().empty and study.pairs().empty and study.profile().empty
    write_table(study.pairs(), tmp_path / "pairs.md")
    assert "Wins" in (tmp_path / "pairs.md").read_text()


@pytest.mark.parametrize(
    ("form", "text"),
    [("csv", "'=a_|<b>"), ("md", r"=a\_\|\<b\>"), ("tex", r"=a\_\textbar{}\textless{}b")],
)
def test_text_stays_text_in_a_written_table(add, tmp_path, form, text):
    add("a", "=a_|<b>", 5.0)
    write_table(read_study(tmp_path).instances(), tmp_path / f"table.{form}")
    assert text in (tmp_path / f"table.{form}").read_text()
