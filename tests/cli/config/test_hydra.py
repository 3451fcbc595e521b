"""What the users of other Hydra programs expect."""

import logging
from dataclasses import asdict
from pathlib import Path

import pytest
import yaml
from hydra import compose, initialize_config_dir

from tdvrp import read, solve
from tdvrp.conf_folder import conf_folder
from tdvrp.solver.config import SolveConfig
from tdvrp.solver.record import read_record
from tests.support.callbacks import listening
from tests.support.days import write_round_trip


@pytest.fixture(autouse=True)
def own_log_handlers(monkeypatch):
    """`--info` prints through the root logger."""
    root, level = logging.getLogger(), logging.getLogger().level
    monkeypatch.setattr(root, "handlers", [])
    yield
    root.setLevel(level)


def printed(tdvrp, *arguments):
    code, out, err = tdvrp("solve", *arguments)
    assert code == 0, err
    return out


def test_the_base_config_has_every_key_with_its_default():
    base = yaml.safe_load((conf_folder() / "base.yaml").read_text())
    del base["defaults"], base["hydra"]
    assert base == asdict(SolveConfig())


def test_parts_of_the_config_are_printed(tdvrp):
    keys = ("day.yaml", "+n=3", "seed=${n}")
    assert yaml.safe_load(printed(tdvrp, *keys, "--cfg", "job"))["seed"] == "${n}"
    assert yaml.safe_load(printed(tdvrp, "-c", "job", *keys, "--resolve"))["seed"] == 3
    assert list(yaml.safe_load(printed(tdvrp, "--cfg", "hydra"))) == ["hydra"]
    assert printed(tdvrp, "--cfg", "job", "-p", "parallel.breeding") == "True\n"
    assert tdvrp("solve", "--resolve").code == 2


def test_information_is_printed(tdvrp):
    assert "effort: high" in printed(tdvrp, "day.yaml", "--info", "defaults-tree", "effort=high")
    assert "SideBySideLauncher" in printed(tdvrp, "--info", "day.yaml")
    assert "--multirun" in printed(tdvrp, "--hydra-help")


def test_every_printed_key_can_be_interpolated(tdvrp):
    def leaves(node, prefix=""):
        for key, value in node.items():
            if isinstance(value, dict) and value:
                yield from leaves(value, f"{prefix}{key}.")
            else:
                yield prefix + key, value

    values = dict(leaves(yaml.safe_load(printed(tdvrp, "FILE", "--cfg"))))
    del values["defaults"]
    echo = f"+echo=[{','.join(f'${{{key}}}' for key in values)}]"
    found = printed(tdvrp, "FILE", echo, "--cfg", "job", "--resolve", "-p", "echo")
    assert len(values) > 40 and yaml.safe_load(found) == list(values.values())


def test_a_run_has_callbacks_and_hydras_values(tdvrp):
    write_round_trip(Path("day.yaml"))
    keys = ["+name=day", "instance=${hydra:runtime.cwd}/${name}.yaml", "iterations=20", "workers=1"]
    keys += ["out=${hydra:job.name}-${parallel.recombinations}", "hydra.job.chdir=true"]
    with listening() as (key, heard):
        printed(tdvrp, *keys, "hydra.output_subdir=.hydra", key)
    assert heard == ["run start", "job start", (str(Path("solve-4").absolute()), 70), "run end"]
    assert read_record(Path("solve-4")).status == "done"
    assert Path("solve-4/.hydra/overrides.yaml").exists()


def test_a_root_config_may_have_free_keys_but_no_slips(tdvrp):
    Path("own.yaml").write_text("defaults: [config, _self_]\nseeds: [4]\nseed: ${seeds[0]}")
    assert "seed: 4" in printed(tdvrp, "-cd", ".", "-cn", "own", "--cfg")
    Path("own.yaml").write_text("defaults: [config, _self_]\nseeds: 4")
    assert "did you mean 'seed'" in tdvrp("solve", "-cd", ".", "-cn", "own", "--cfg").err


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("tdvrp s", "solve serve schema"),
        ("tdvrp solve a/day.yaml time", "time_limit="),
        ("tdvrp solve -m day.yaml seed=1,2 effort=h", "effort=high"),
        ("tdvrp solve parallel.breeding=false parallel.bre", "parallel.breeding="),
        ("tdvrp solve -cd . effort=m", "effort=mine"),
        ("tdvrp solve --wrong seed=( ", ""),
        ("tdvrp check ", ""),
    ],
)
def test_tab_completion(tdvrp, monkeypatch, line, words):
    Path("effort").mkdir()
    Path("effort/mine.yaml").touch()
    monkeypatch.setenv("COMP_LINE", line)
    code, out, _ = tdvrp("-sc", "query=bash")
    assert (code, out.split()) == (0, words.split())


def test_tab_completion_is_installed(tdvrp):
    assert "-sc query=bash" in tdvrp("-sc", "install=bash").out
    assert tdvrp("-sc", "install=dos").code == 2


def test_a_composed_config_is_solved(tmp_path):
    with initialize_config_dir(str(conf_folder()), version_base="1.3"):
        config = compose("config", ["operators=paper", "iterations=20", "workers=1"])
    write_round_trip(tmp_path / "day.yaml")
    keys = ("iterations", "workers", "effort", "operators", "parallel")
    result = solve(read(tmp_path / "day.yaml"), **{key: config[key] for key in keys})
    assert result.plan.cost == pytest.approx(70) and "sequences" in result.statistics.operators
