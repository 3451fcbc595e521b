import json
import subprocess
import sys

import pytest

from tdvrp.cli.main import COMMANDS
from tdvrp.conf_folder import examples_folder
from tests.support.maps import Town, place


@pytest.mark.parametrize("command", COMMANDS)
def test_each_command_is_listed_and_has_help(tdvrp, command):
    assert command in tdvrp("--help").out
    code, out, _ = tdvrp(command, "--help")
    assert code == 0 and f"tdvrp {command}" in out


def test_a_mistyped_command_gets_a_suggestion(tdvrp):
    assert tdvrp("slove") == (2, "", "error: unknown command 'slove'; did you mean 'solve'?\n")


def test_reading_the_arguments_imports_nothing_slow():
    slow = "{'ray', 'numba', 'matplotlib', 'rich', 'osmium', 'highspy', 'hydra'}"
    script = (
        f"import sys, tdvrp.cli.commands.solve; sys.exit(sorted({slow} & set(sys.modules)) or 0)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


def test_a_warm_run_compiles_nothing_and_imports_nothing_slow(tdvrp):
    arguments = ["solve", str(examples_folder() / "city.yaml"), "iterations=10", "workers=1"]
    assert tdvrp(*arguments).code == 0
    script = f"import sys, tdvrp.cli.main as m; m.main({arguments}); print(*sys.modules)"
    ran = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert "Results are in" in ran.stdout and "Compiling" not in ran.stderr
    assert not {"hydra", "numba", "pandas", "ray", "scipy"} & set(ran.stdout.split())


def test_after_compiling_ahead_a_day_on_a_new_map_compiles_nothing(tdvrp, tmp_path):
    assert tdvrp("compile").code == 0
    town = Town(tmp_path)
    town.grid(3)
    places = [
        {"id": str(node), "lat": place(node)[0], "lon": place(node)[1]} for node in (101, 303)
    ]
    problem = {
        "travel": {"map": str(town.source().map)},
        "locations": places,
        "vehicles": [{"id": "van", "start": "101", "shift": "08:00-12:00"}],
        "items": [{"id": "parcel", "delivery": "303"}],
    }
    (tmp_path / "day.json").write_text(json.dumps(problem))
    script = "import tdvrp.cli.main as m; m.main(['solve', 'day.json', 'workers=1'])"
    ran = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert "Results are in" in ran.stdout and "Compiling" not in ran.stderr


def test_the_schema_is_printed_or_written(tdvrp, tmp_path):
    schema = json.loads(tdvrp("schema").out)
    assert "vehicles" in schema["properties"]
    assert tdvrp("schema", "schema.json").code == 0
    assert json.loads((tmp_path / "schema.json").read_text()) == schema


def test_examples_are_copied_but_never_over_a_change(tdvrp, tmp_path):
    city = tmp_path / "examples" / "city.yaml"
    assert tdvrp("examples").code == tdvrp("examples").code == 0
    assert city.read_bytes() == (examples_folder() / "city.yaml").read_bytes()
    city.write_text("mine")
    code, _, err = tdvrp("examples")
    assert code == 2 and "city.yaml" in err
    assert city.read_text() == "mine"
