import json
import re
import shlex
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[3]
NOON = ROOT / "examples/noon/morning.yaml"
QUICK = ("iterations=300", "workers=1")
ORDER = ("order=sofa", "delivery=47.62,3.26", "service=10min")


@pytest.fixture
def morning(tdvrp):
    assert tdvrp("solve", NOON, *QUICK, "out=morning").code == 0
    return "morning"


def test_the_page_on_a_dispatchers_day_runs(tdvrp):
    shutil.copytree(ROOT / "examples/dispatch", "examples/dispatch")
    page = (ROOT / "docs/dispatching.md").read_text("utf-8")
    for command in re.findall(r"```sh\ntdvrp (.*?)```", page, re.DOTALL):
        words = shlex.split(command.replace("\\\n", ""))
        code, out, err = tdvrp(*words, *(QUICK if words[0] == "solve" else ()))
        assert code == 0, out + err
    plan = json.loads(Path("outputs/booked/solution.json").read_text())
    assert ("A101", "failed") in [(entry["item"], entry["kind"]) for entry in plan["unserved"]]
    assert any(stop["action"] == "pickup" for tour in plan["tours"] for stop in tour["stops"])
    (code,), names = re.findall(r"```python\n(.*?)```", page, re.DOTALL), {}
    exec(code, names)
    assert "A131" in {stop.item for tour in names["plan"].tours for stop in tour.stops}


def test_the_booked_entry_makes_the_plan_valid_for_the_file(tdvrp, morning):
    windows = "windows=05:00-06:00,08:00-16:00"
    code, out, _ = tdvrp("quote", NOON, morning, *ORDER, windows, "book=2", "out=booked")
    assert code == 0
    assert re.match(r" 1  05:00-06:00  no: .*\n 2  08:00-16:00  \+\d.* by van \(tour \d\)", out)
    later = shutil.copytree(NOON.parent, Path("later")) / NOON.name
    later.write_text(later.read_text() + "  - " + Path("booked/order.json").read_text())
    assert tdvrp("check", later, "booked").code == 0


def test_no_possible_window_is_exit_code_one(tdvrp, morning):
    code, out, _ = tdvrp("quote", NOON, morning, *ORDER, "windows=09:00-10:00", "now=12:00")
    assert code == 1 and "The window is over" in out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("windows=soon", "windows=soon"),
        ("windows=10:00-09:00", "ends before it starts"),
        ("windows=09:00-10:00 size=much", "size=much"),
        ("windows=09:00-10:00 service=long", "service=long"),
        ("windows=09:00-10:00 book=1", "go together"),
        ("windows=09:00-10:00 book=2 out=new", "expected 1 to 1"),
        ("windows=09:00-10:00 delivery=moon", "no such location"),
        ("windows=09:00-10:00 order=oven", "in the plan already"),
    ],
)
def test_bad_arguments_are_named(tdvrp, morning, arguments, message):
    code, _, err = tdvrp("quote", NOON, morning, *ORDER, *arguments.split())
    assert code == 2 and message in err
