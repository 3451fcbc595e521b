from pathlib import Path

import pytest
import yaml

from tdvrp.cli.config.groups import GROUPS, presets_of
from tdvrp.cli.config.overrides import to_overrides

AWKWARD = ["n=10/a.vrp", "K\xf6ln, S\xfcd (2).yaml", "it's [1].txt", "${seed}.txt", "007", "a\\b"]


def config(tdvrp, *arguments):
    code, out, err = tdvrp("solve", "--cfg", *arguments)
    assert code == 0, err
    return yaml.safe_load(out)


@pytest.mark.parametrize("name", AWKWARD)
def test_a_path_needs_no_quoting(tdvrp, name):
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).touch()
    assert config(tdvrp, name)["instance"] == name
    both = config(tdvrp, f"instance={name}", f"initial={name}")
    assert both["instance"] == both["initial"] == name


def test_quotes_are_understood_and_times_stay_text(tdvrp):
    found = config(tdvrp, "instance='n=5/a b.vrp'", "initial=plan.json", "lock_until=12:00")
    assert (found["instance"], found["lock_until"]) == ("n=5/a b.vrp", "12:00")


def test_a_key_that_the_preset_leaves_at_its_default_can_be_set(tdvrp):
    before = config(tdvrp)["operators"]
    before["stopping"]["patience"] = 17
    assert config(tdvrp, "operators.stopping.patience=17")["operators"] == before


def test_ids_stay_text(tdvrp):
    found = config(tdvrp, "initial=plan.json", "keep_vehicles=[007, K\xf6ln]")
    assert found["keep_vehicles"] == ["007", "K\xf6ln"]


def test_every_preset_composes_and_is_in_the_help(tdvrp):
    for group in GROUPS:
        presets = presets_of(group)
        assert "default" in presets
        for preset in presets:
            assert isinstance(config(tdvrp, f"{group}={preset}")[group], dict)
        assert ", ".join(presets) in tdvrp("solve", "--help").out


def test_an_operator_is_added_by_a_key_or_by_a_preset(tdvrp):
    Path("own/operators").mkdir(parents=True)
    Path("own/operators/mine.yaml").write_text("defaults: [default]\nmix: {mine: {file: my.py}}")
    by_key = config(tdvrp, "+operators.mix.mine.file=my.py")["operators"]
    assert by_key == config(tdvrp, "--config-dir", "own", "operators=mine")["operators"]
    assert by_key["mix"] == config(tdvrp)["operators"]["mix"] | {"mine": {"file": "my.py"}}


def test_globs_are_expanded_in_a_sweep(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("b.vrp", "a,1.vrp", "c.txt"):
        Path(name).touch()
    found = to_overrides(["instance=*.vrp,c.txt", "b.vrp", "seed=0,1"], sweep=True)
    assert found == ["instance='a,1.vrp','b.vrp','c.txt'", "seed=0,1"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("a time_limt=3", "unknown key 'time_limt'; did you mean 'time_limit'?"),
        ("a +time_limt=3", "unknown key 'time_limt'; did you mean 'time_limit'?"),
        ("-m a sed=1,2", "unknown key 'sed'; did you mean 'seed'?"),
        ("a operators.mixx.a=1", "'mixx' is unknown; did you mean 'mix'?"),
        ("-m a operators.acceptance.hto=1,2", "did you mean 'hot'?"),
        ("a hydra.sweep.dri=b", "did you mean 'hydra.sweep.dir'?"),
        ("a effort=hihg", "effort=hihg: there is no such preset; did you mean 'high'?"),
        ("a time_limit=soon", "time_limit: Value 'soon'"),
        ("a time_limit=nan", "time_limit=nan: expected a finite number"),
        ("a workers=0", "workers=0: expected a finite number, at least 1"),
        ("-m a workers=1,0", "workers=0: expected a finite number, at least 1"),
        ("a seed=0,1", "several values need -m"),
        ("a seed=(", "cannot read 'seed=('"),
        ("a out=", "out= needs a path"),
        ("a resume=", "resume= needs a path"),
        ("a b", "more than one problem"),
        ("a --time-limit 3", "time_limit=VALUE"),
        ("a lock_until=12:00", "lock_until needs initial=PLAN"),
        ("a --config-dir nowhere", "there is no such folder"),
        ("-m *.vrp", "instance=*.vrp: no file matches"),
        ("", "no problem is given"),
    ],
)
def test_a_bad_config_gets_one_line_and_leaves_nothing(tdvrp, arguments, message):
    code, out, err = tdvrp("solve", *arguments.split())
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert message in err
    assert not list(Path().rglob("*.json")) and not Path("outputs").exists()


def test_a_part_that_is_named_by_its_file_takes_further_keys(tdvrp):
    Path("my.py").write_text("def accept(step, share: float = 0.5):\n    return 0.0\n")
    key = "operators.acceptance.criterion"
    printed = tdvrp("solve", "FILE", f"{key}=my.py", f"{key}.share=0.1", "--cfg").out
    criterion = yaml.safe_load(printed)["operators"]["acceptance"]["criterion"]
    assert criterion == {"file": "my.py", "share": 0.1}
