"""Command lines that were written for the first release."""

import json
from pathlib import Path

import pytest
import yaml

import tdvrp

KEYS = Path(__file__).with_name("keys.txt").read_text("utf-8").split()
"""Every config key, those of all operators included, with a value."""

SOLVE = "solve morning.yaml iterations=30 workers=1 out=plan"
PRESETS = {
    "effort": "quick default high",
    "operators": "default paper",
    "parallel": "default decomposition shared pool population paper",
    "assume": "default",
}


def test_every_key_is_accepted_and_recorded(command):
    command(f"solve morning.yaml out=plan {' '.join(KEYS)}")
    config = yaml.safe_load(Path("plan/resolved_config.yaml").read_text("utf-8"))
    for line in KEYS:
        key, value = line.split("=")
        found = config
        for name in key.split("."):
            found = found[name]
        assert found == yaml.safe_load(value), key
    for name in "solution.json stops.csv report.html tours.geojson history.csv".split():
        assert Path("plan", name).stat().st_size


@pytest.mark.parametrize(
    "keys",
    [
        *(f"{group}={name}" for group, names in PRESETS.items() for name in names.split()),
        *(f"parallel.scheme={name}" for name in ("decomposition", "pool")),
        "operators.acceptance.criterion=threshold assume.times=worst assume.margin=5 shrink=0.01",
        "operators.acceptance.criterion=descent assume.times=average assume.caution=1",
        "~operators.mix.tails assume.times=mixed time_limit=600 seed=3",
        "initial=runs/morning/solution.json keep_vehicles=true",
        "initial=runs/morning keep_vehicles=[oven,beds]",
        "+operators.mix.mine.file=reverse.py",
        "+operators.mix.mine.file=neighbours.py +operators.mix.mine.friends=3",
    ],
)
def test_solve_takes(command, keys):
    command(f"{SOLVE} {keys}")
    assert tdvrp.read_plan("plan/solution.json").tours


def test_a_users_preset_and_root_config(command):
    Path("conf/operators").mkdir(parents=True)
    Path("conf/operators/mine.yaml").write_text(
        "defaults: [default]\nmix:\n  mine: {file: reverse.py, weight: 100}\n"
    )
    Path("conf/study.yaml").write_text("defaults: [config, _self_]\nseed: 7\n")
    command(f"{SOLVE} --config-dir conf --config-name study operators=mine")
    assert "mine" in Path("plan/operators.csv").read_text("utf-8")
    assert json.loads(Path("plan/run.json").read_text("utf-8"))["seed"] == 7
    assert "recombinations" in command("solve --cfg")


def test_check_rejects_a_plan_and_times_it_again(command):
    Path("slower.yaml").write_text(Path("morning.yaml").read_text().replace("kmh: 25", "kmh: 26"))
    command("check slower.yaml runs/morning", code=1)
    command("check instance=slower.yaml plan=runs/morning retime=true out=retimed")
    assert len(tdvrp.read_plan("retimed/solution.json").tours) == 2


@pytest.mark.parametrize(
    ("line", "result"),
    [
        ("matrix mapped.yaml out=new.npz", "new.npz"),
        (
            "matrix map=town.osm locations=corners.csv span=07:00-08:00 kind=car traffic=none "
            "out=new.atf.json.gz",
            "new.atf.json.gz",
        ),
        (
            "generate map=town.osm customers=3 seed=1 pickups=shops depot=48.005,10.005 out=new",
            "new/problem.yaml",
        ),
        ("examples copied", "copied/city.yaml"),
        ("schema schema.json", "schema.json"),
    ],
)
def test_a_command_writes_its_file(command, line, result):
    command(line)
    assert Path(result).stat().st_size
