import warnings

import numpy as np
import pytest

from tdvrp.analysis import read_study, write_table
from tdvrp.analysis.measures import holm
from tdvrp.errors import InputWarning
from tdvrp.search.statistics import Progress
from tdvrp.solver.record import RunRecord, write_record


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


def test_a_problem_that_was_edited_between_runs_is_told(add, tmp_path):
    add("a", "x", 5.0, fingerprint="1", setting={"assume.margin": "0"})
    add("b", "x", 6.0, fingerprint="2", setting={"assume.margin": "5"})
    with warnings.catch_warnings(action="error"):
        read_study(tmp_path)
    add("c", "x", 4.0, fingerprint="3", setting={"assume.margin": "0", "shrink": "1"})
    with pytest.warns(InputWarning, match="changed between their runs.*: x"):
        read_study(tmp_path)


def test_best_mean_and_deviation(add, tmp_path):
    for cost in (12.0, 10.0, 14.0):
        add("a", "x", cost)
    (row,) = read_study(tmp_path).instances().itertuples()
    assert (row.runs, row.best_cost, row.mean_cost, row.deviation) == (3, 10, 12, 2)


def test_six_wins_in_six_have_the_chance_of_six_equal_coins(add, tmp_path):
    for number in range(1, 7):
        for setting, cost in (("a", 100.0), ("b", 100.0 + number), ("c", 100.0)):
            add(setting, f"x{number}", cost)
    study = read_study(tmp_path)
    assert study.pairs().values.tolist() == [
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
    assert list(read_study(tmp_path).settings().primal_integral) == [0.4]


def test_a_sweep_with_nothing_done_has_tables_too(add, tmp_path):
    add("a", "x", None, None, "waiting"), add("b", "x", None, None, "failed")
    study = read_study(tmp_path)
    assert list(study.settings().done) == [0, 0]
    assert study.instances().empty and study.pairs().empty and study.profile().empty
    write_table(study.pairs(), tmp_path / "pairs.md")
    assert "wins" in (tmp_path / "pairs.md").read_text()


@pytest.mark.parametrize(
    ("form", "text"),
    [("csv", "'=a_|<b>"), ("md", r"=a\_\|\<b\>"), ("tex", r"=a\_|\ensuremath{<}b")],
)
def test_text_stays_text_in_a_written_table(add, tmp_path, form, text):
    add("a", "=a_|<b>", 5.0)
    write_table(read_study(tmp_path).instances(), tmp_path / f"table.{form}")
    assert text in (tmp_path / f"table.{form}").read_text()
