"""A damaged file of an earlier run ends each command that reads it in a result or a refusal."""

import shutil
from pathlib import Path

import pytest

from tdvrp.cli.commands import check, solve, table
from tests.support.fuzzing import ROUNDS, refused_share

ROOT = Path(__file__).parents[2]
NOON = ROOT / "examples" / "noon"
BRIEFLY = ["workers=1", "iterations=20"]


@pytest.fixture
def morning(tdvrp, tmp_path):
    assert tdvrp("solve", NOON / "morning.yaml", *BRIEFLY, "out=morning").code == 0
    return tmp_path / "morning"


@pytest.mark.parametrize("retime", ["true", "false"])
def test_damage_to_a_plan_that_is_checked(morning, retime):
    path, words = morning / "solution.json", [f"retime={retime}", "out=timed"]

    def run():
        check.main([str(NOON / "morning.yaml"), str(path), *words])

    assert 0 < refused_share(path.read_bytes(), path, run, ROUNDS // 3) < 1


def test_damage_to_a_plan_that_is_locked(morning):
    path, words = morning / "solution.json", ["lock_until=12:00", "out=noon", *BRIEFLY]

    def run():
        assert solve.main([str(NOON / "noon.yaml"), f"initial={path}", *words]) == 0

    assert 0 < refused_share(path.read_bytes(), path, run, ROUNDS // 5) < 1


def test_a_plan_that_cannot_be_locked_is_named(tdvrp, morning):
    noon = shutil.copytree(NOON, Path("changed")) / "noon.yaml"
    noon.write_text(noon.read_text().replace("id: counter,", "id: counter, needs: [crane],"))
    code, _, err = tdvrp("solve", noon, f"initial={morning}", "lock_until=12:00")
    assert code == 2 and "solution.json: the van of tour 2 cannot go on" in err


def test_damage_to_the_record_of_a_run_that_is_resumed(morning):
    path, words = morning / "run.json", [f"resume={morning}", "out=later", *BRIEFLY]

    def run():
        assert solve.main([str(NOON / "morning.yaml"), *words]) == 0

    assert 0 < refused_share(path.read_bytes(), path, run, ROUNDS // 10) < 1


@pytest.mark.parametrize("name", ["run.json", "best.csv"])
def test_damage_to_the_files_of_a_table(tmp_path, name):
    shutil.copy(ROOT / "tests/samples/run/run.json", tmp_path)
    (tmp_path / "best.csv").write_text("instance,tours,cost\neast/a.vrp,3,100\nb,4,20.5\n")
    path = tmp_path / name

    def run():
        assert table.main([str(tmp_path), f"best={tmp_path / 'best.csv'}"]) == 0

    assert 0 < refused_share(path.read_bytes(), path, run, ROUNDS // 10) < 1
