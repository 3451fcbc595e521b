import json
import shutil
from pathlib import Path

ROOT = Path(__file__).parents[2]
QUICK = ("iterations=50", "workers=1")


def test_a_plan_that_is_replaced_in_place_can_be_checked_resumed_and_quoted_for(tdvrp):
    shutil.copytree(ROOT / "examples/dispatch", "day")
    order = "order=x", "delivery=47.61,3.27", "windows=14:00-16:00", "book=1"
    for command in (
        ("solve", "day/morning.yaml", *QUICK, "out=plan"),
        ("solve", "day/eleven.yaml", "initial=plan", *QUICK, "out=plan"),
        ("check", "day/eleven.yaml", "plan"),
        ("quote", "day/eleven.yaml", "plan", *order, "now=11:30", "out=plan"),
        ("solve", "day/eleven.yaml", "resume=plan", *QUICK, "out=plan"),
        ("solve", "day/eleven.yaml", "initial=plan", "lock_until=12:00", *QUICK, "out=plan"),
        ("check", "day/eleven.yaml", "plan", "initial=plan"),
        ("check", "day/eleven.yaml", "plan/stops.csv"),
    ):
        code, out, err = tdvrp(*command)
        assert code == 0, (command, out, err)
    plan = json.loads(Path("plan/solution.json").read_text())
    assert "x" in [stop["item"] for tour in plan["tours"] for stop in tour["stops"]]
    assert plan["tours"][1]["stops"][-1]["outcome"] == "broken"


def test_a_new_day_keeps_customers_with_their_vans(tdvrp):
    folder, quick = ROOT / "examples/dispatch", QUICK
    morning = folder / "morning.yaml"
    assert tdvrp("solve", morning, *quick, "out=1").code == 0
    assert tdvrp("solve", morning, *quick, "initial=1", "lock_until=12:00", "out=2").code == 0
    keys = "initial=2", "new_day=true", "change_cost=1000"
    assert tdvrp("solve", morning, *quick, *keys, "out=3").code == 0
    old, new = (json.loads(Path(k, "solution.json").read_text()) for k in "23")
    assert "now" not in new and not any("changes" in tour["costs"] for tour in new["tours"])
    work = [
        {(t["name"], s["item"]) for t in p["tours"] for s in t["stops"] if s["item"]}
        for p in (old, new)
    ]
    assert work[0] == work[1] and tdvrp("check", morning, "3").code == 0
