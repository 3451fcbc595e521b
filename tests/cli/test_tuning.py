import pytest
import yaml

from tdvrp.conf_folder import examples_folder
from tests.support.commands import Process
from tests.support.days import write_town


def test_the_tuning_example_ends_in_a_preset(tdvrp, tmp_path):
    pytest.importorskip("optuna")
    arguments = ["--trials", 2, "--seeds", 1, "--iterations", 50]
    script = examples_folder() / "tuning" / "tune.py"
    with Process(tmp_path, script, write_town(tmp_path / "town.yaml"), *arguments) as process:
        assert process.wait() == 0, process.said
        assert process.survivors() == []
    assert len(list(tmp_path.glob("tuning/runs/*/solution.json"))) == 3
    best = yaml.safe_load((tmp_path / "tuning/conf/operators/best.yaml").read_text())
    config = tdvrp("solve", "--cfg", "--config-dir", "tuning/conf", "operators=best").out
    assert yaml.safe_load(config)["operators"]["acceptance"]["hot"] == best["acceptance"]["hot"]
