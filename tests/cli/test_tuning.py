"""The tuner on made-up results, and once from end to end."""

from pathlib import Path

import pytest
import yaml

from tdvrp.analysis.tuning.task import Range, TuningTask, read_task
from tdvrp.analysis.tuning.tuner import Tuner
from tdvrp.conf_folder import examples_folder
from tdvrp.errors import InputError
from tdvrp.solver.record import RunRecord, write_record
from tests.support.days import write_town
from tests.support.fuzzing import ROUNDS, refused_share

pytest.importorskip("optuna")

NAMES = [f"i{k}" for k in range(6)]
TASK = TuningTask({"hot": Range(1, 9)}, NAMES, [f"held{k}" for k in range(6)], trials=8, seeds=1)


def tuner(folder, jobs, figures):
    """Its sweeps note their new jobs, whose tours and cost follow from `hot`: 5 by default."""

    def sweep(arguments):
        keys = dict(each.split("=") for each in arguments if "=" in each)
        for preset in keys["operators"].split(","):
            path = folder / "conf" / "operators" / f"{preset}.yaml"
            hot = yaml.safe_load(path.read_text())["hot"] if path.exists() else 5
            for instance in arguments[: arguments.index(f"operators={keys['operators']}")]:
                for seed in range(*map(int, keys["seed"][6:-1].split(","))):
                    if not (out := Path(keys["out"], f"{preset}-{instance}-{seed}")).exists():
                        jobs.append(out)
                        about = figures(hot, instance) | {"unserved": 0, "tours_first": True}
                        record = RunRecord("done", instance, seed, {"operators": preset}, **about)
                        write_record(record, out)

    return Tuner(TASK, folder, sweep)


def test_fewer_tours_win_over_less_cost_and_poor_trials_stop_early(tmp_path):
    def figures(hot, _):
        return {"tours": 4 if hot > 7 else 3, "cost": 100 - hot}

    first = tuner(tmp_path, jobs := [], figures)
    winner, tried = first.tune(), [trial["hot"] for trial in first.trials]
    assert max(tried) > 7 and first.presets[winner]["hot"] == max(h for h in tried if h <= 7)
    stopped = sum(trial["score"] is None for trial in first.trials)
    assert stopped >= 1 and len(jobs) == 6 * (9 - stopped) + 2 * stopped
    assert "wins 6, ties 0 and loses 0" in (text := first.verdict(winner)) and "better" in text
    assert tuner(tmp_path, again := [], figures).tune() == winner and again == []


def test_a_winner_that_loses_on_the_held_out_instances_is_told(tmp_path):
    def figures(hot, instance):
        return {"tours": 3, "cost": 100 + (hot if "held" in instance else -hot)}

    each = tuner(tmp_path, [], figures)
    assert "It is worse than default (p = 0.031)" in each.verdict(each.tune())


def test_the_base_stays_if_nothing_beats_it(tmp_path):
    each = tuner(tmp_path, [], lambda hot, _: {"tours": 3, "cost": 100 + abs(hot - 5)})
    assert each.verdict(each.tune()) == "No trial ranks before default."


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("space: {hot: {low: 2, high: 1}}", "space.hot: expected a low below its high"),
        ("space: {hot: {low: 1, hihg: 2}}", "did you mean 'high'"),
        ("space: {hot: {choices: [1]}}\nfixed: {seed: 3}", "seed is set by the tuner"),
        ("space: {hot: {choices: [1]}}\ninstances: [a*]", r"a\*: no file matches"),
        ("space: {hot: {choices: [1]}}\ninstances: [t*]\nheld_out: [task.yaml]", "both tuned on"),
    ],
)
def test_a_bad_task_is_refused(tmp_path, text, message):
    (tmp_path / "task.yaml").write_text(text)
    with pytest.raises(InputError, match=message):
        read_task(tmp_path / "task.yaml")


def test_damage_to_a_task(tmp_path):
    text, path = (examples_folder() / "tuning" / "space.yaml").read_bytes(), tmp_path / "task.yaml"
    assert 0 < refused_share(text, path, lambda: read_task(path), ROUNDS // 2) < 1


def test_tuning_ends_in_a_preset(tdvrp, tmp_path):
    write_town(tmp_path / "town.yaml")
    space = (examples_folder() / "tuning" / "space.yaml").read_text().replace("20000", "50")
    Path("space.yaml").write_text(space + "seeds: 1\n")
    code, out, err = tdvrp("tune", "space.yaml", "instances=town.yaml", "trials=2")
    assert code == 0 and "The winner is" in out, err
    assert len(list(tmp_path.glob("tuning/runs/*/*/solution.json"))) == 3
    trial = min(tmp_path.glob("tuning/conf/operators/trial-*.yaml"))
    configs = [
        yaml.safe_load(tdvrp("solve", "--cfg", "--config-dir", "tuning/conf", preset).out)
        for preset in (f"operators={trial.stem}", "operators=best")
    ]
    hot = yaml.safe_load(trial.read_text())["acceptance"]["hot"]
    assert configs[0]["operators"]["acceptance"]["hot"] == hot and configs[1]["operators"]["mix"]
