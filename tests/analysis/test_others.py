"""Other solvers' results in a study of one small instance, whose best plan costs 120."""

from pathlib import Path

import pytest

import tdvrp
from tdvrp.analysis import read_study, write_table
from tdvrp.errors import InputError, InputWarning
from tdvrp.model.fingerprint import fingerprint
from tdvrp.solver.record import RunRecord, write_record
from tests.support.fuzzing import ROUNDS, refused_share
from tests.support.square import SQUARE


@pytest.fixture(autouse=True)
def sweep(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("a.vrp").write_text(SQUARE)
    digest = fingerprint(tdvrp.read("a.vrp"))
    record = RunRecord("done", "a.vrp", 0, {}, digest, cost=160.0, tours=2, unserved=0)
    write_record(record, Path("sweep/a"))


def solver(name, **files):
    Path(name).mkdir()
    for stem, text in files.items():
        Path(name, f"{stem}.sol").write_text(text)
    return name


def test_plans_are_priced_by_the_checker_and_not_by_their_cost_lines():
    rival = solver("rival", a_seed7="Route #1: 1 2\nCost 1\n", a_seed8="Route #1: 2\nRoute #2: 1\n")
    runs = read_study("sweep", others=rival).runs()
    assert runs[["setting", "seed", "cost", "tours"]].values.tolist() == [
        ["default", 0, 160, 2],
        ["rival", 7, 120, 1],
        ["rival", 8, 160, 2],
    ]


def test_a_plan_that_cheats_ranks_last_and_a_damaged_one_is_a_failed_run():
    others = [
        solver("short", a="Route #1: 1\n"),
        solver("twice", a="Route #1: 1 1 2\n"),
        solver("torn", a="Route #1: 1 x"),
    ]
    study = read_study("sweep", others=others)
    assert list(study.settings().setting) == ["default", "short", "twice", "torn"]
    assert list(study.settings().done) == [1, 1, 1, 0]


def test_a_table_of_results_is_one_setting_or_names_several():
    Path("paper.csv").write_text("Instance;Cost;Setting\nA;120,5;\nA;130;fast\nother;7;\n")
    table = read_study("sweep", others="paper.csv").comparison()
    assert table.to_dict("records") == [
        {"Instance": "a.vrp", "paper": 120.5, "fast": 130, "default": 160}
    ]
    for form, text in (("md", "**120.50**"), ("tex", r"\textbf{120.50}")):
        write_table(table, f"table.{form}")
        written = Path(f"table.{form}").read_text()
        assert text in written and " 130.00 " in written


def test_what_fits_no_instance_is_told():
    with pytest.warns(InputWarning, match=r"no instance for b\.sol"):
        read_study("sweep", others=solver("some", a="Route #1: 1 2\n", b="Route #1: 1 2\n"))
    with pytest.raises(InputError, match="no result for any instance"):
        read_study("sweep", others=solver("none", b="Route #1: 1 2\n"))
    with pytest.raises(InputError, match="setting called default already"):
        read_study("sweep", others=solver("default", a="Route #1: 1 2\n"))


def test_plans_are_not_priced_on_a_file_that_has_changed():
    Path("a.vrp").write_text(SQUARE.replace("3 40 30", "3 4 30"))
    with pytest.raises(InputError, match="not the problem that the sweep has solved"):
        read_study("sweep", others=solver("rival", a="Route #1: 1 2\n"))


def test_damage_to_a_table_of_results():
    text = b"instance,tours,cost,seed,seconds\na.vrp,1,120,0,1.5\na,2,160,1,2\n"
    path = Path("results.csv")
    share = refused_share(text, path, lambda: read_study("sweep", others=path).runs(), ROUNDS // 5)
    assert 0 < share < 1
