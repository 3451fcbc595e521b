"""The report in a real browser. A script that is added to the page works it and reports back."""

import html
import json
import os
import re
import shutil
import subprocess
from dataclasses import replace
from datetime import datetime

import numpy as np
import pytest

from tdvrp.checker.evaluation import evaluate
from tdvrp.model.plan import Route
from tdvrp.model.problem import Item, Location, Problem, Step, Vehicle
from tdvrp.model.travel.matrices import Travel
from tdvrp.report.page import write_report
from tdvrp.search.statistics import Progress, Statistics
from tests.support.planned_day import HOUR, ROAD, day, plan_of

FLAGS = """--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
--disable-component-update --disable-sync --window-size=1300,900 --dump-dom""".split()
WATCH = """<script>
const faults = [];
addEventListener("error", (event) => faults.push(event.message));
addEventListener("securitypolicyviolation", (event) => faults.push(event.blockedURI));
</script>"""
PROBE = """<script>
const seen = {};
const text = (selector) => document.querySelector(selector).innerText;
const all = (selector) => document.querySelectorAll(selector);
const painted = (canvas) =>
  canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data.some(Boolean);
const pointAt = (stop, type) => {
  const [[x, y], frame] = [onScreen(stop.point), find("#routes").getBoundingClientRect()];
  const place = { clientX: frame.left + x, clientY: frame.top + y };
  find("#routes").dispatchEvent(new PointerEvent(type, place));
};
try { %s } catch (error) { faults.push(String(error)); }
document.body.textContent = JSON.stringify({ ...seen, faults });
</script>"""


@pytest.fixture
def browse(tmp_path):
    browser = shutil.which("chromium") or shutil.which("chromium-browser")
    if not browser:
        pytest.skip("chromium is not on the PATH")
    as_root = hasattr(os, "geteuid") and os.geteuid() == 0

    def run(script, problem, plan, **more):
        path = tmp_path / "report.html"
        write_report(problem, plan, path, **more)
        page = path.read_text("utf-8").replace("<body>", f"<body>{WATCH}")
        path.write_text(page.replace("</body>", f"{PROBE % script}</body>"), "utf-8")
        command = [browser, *FLAGS, f"--user-data-dir={tmp_path / 'profile'}", path.as_uri()]
        command += ["--no-sandbox"] * as_root
        shown = subprocess.run(command, capture_output=True, check=True, timeout=180).stdout
        seen = json.loads(html.unescape(re.search(r"<body>(\{.*\})", shown.decode())[1]))
        assert seen.pop("faults") == []
        return seen

    return run


def test_a_day_is_shown_and_users_text_stays_text(browse):
    markup = "</script><img src=x onerror=faults.push(1)> $title <!--"
    items = [*day().items[:2], replace(day().items[2], id=markup)]
    problem = day(name=markup, items=items, date=datetime(2026, 3, 2))
    statistics = Statistics([Progress("searching", k, cost=200 - k) for k in range(21)], seconds=21)
    script = """
        for (const id of ["totals", "costs", "unserved", "stops", "history", "credit", "subtitle"])
          seen[id] = text("#" + id);
        Object.assign(seen, { title: text("h1"), legend: text(".legend") });
        Object.assign(seen, { streets: painted(find("#streets")), images: all("img").length });
        pointAt(allStops[1], "pointermove");
        seen.tip = text("#tip");"""
    seen = browse(script, problem, plan_of(problem), statistics=statistics, streets=[ROAD])
    assert (seen["title"], seen["images"], seen["streets"]) == (markup, 0, True)
    expected = {
        "subtitle": ["Mon, 02 Mar 2026", "08:00 to 09:01"],
        "totals": ["161.00", "1 h 01", "15 km"],
        "costs": ["Items left out\n70.00", "Working time\n61.00", "Vehicles\n30.00"],
        "unserved": [markup, "900"],
        "stops": ["Bäckerei\t08:10\t10 min\t08:25", "40 min\t4.5 kg", "ring twice"],
        "history": ["10% below the first plan"],
        "legend": ["Driving", "Waiting", "Service", "Rush hour"],
        "credit": ["OpenStreetMap contributors"],
        "tip": ["Delivery flour", "waits 10 min", "slack 40 min"],
    }
    for part, words in expected.items():
        assert all(word in seen[part] for word in words), seen[part]


def test_tours_are_picked_from_list_and_map_at_2000_stops(browse):
    points = np.random.default_rng(0).random((2001, 2)) * 100
    problem = Problem(
        Travel(times=np.full((2001, 2001), 60.0)),
        [Vehicle("van", count=40)],
        [Item(f"order {k}", delivery=k + 1) for k in range(2000)],
        [Location(str(k), x=x, y=y) for k, (x, y) in enumerate(points.tolist())],
    )
    steps = [Step("delivery", k) for k in range(2000)]
    plan = evaluate(problem, [Route(0, steps[k::40], 0.0) for k in range(40)])
    script = """
        Object.assign(seen, { elements: all("*").length, routes: painted(find("#routes")) });
        const before = find("#routes").toDataURL();
        pointAt(plan.tours[7].stops[5], "click");
        seen.byMap = text("#stops h2 span");
        seen.redrawn = before !== find("#routes").toDataURL();
        all("#tours tbody tr")[2].click();
        seen.byList = [text("#stops h2 span"), text(".lane.picked span")];
        dispatchEvent(new KeyboardEvent("keydown", { key: "Escape" }));
        Object.assign(seen, { picked: all(".picked").length, credit: !find("#credit").hidden });"""
    seen = browse(script, problem, plan)
    assert seen.pop("elements") < 2000
    assert seen == {
        **{"routes": True, "redrawn": True, "picked": 0, "credit": False},
        **{"byMap": "Stops of van #8", "byList": ["Stops of van #3", "van #3"]},
    }


def test_a_late_plan_without_coordinates_or_a_road_home(browse):
    times = np.full((3, 3), 600.0)
    times[2, 0] = np.inf
    problem = day(locations=(), travel=Travel(times=times))
    script = """seen.rules = text("#violations"); seen.totals = text("#totals");
        seen.map = !find("#map").hidden;"""
    seen = browse(script, problem, plan_of(problem, 9 * HOUR))
    assert "flour" in seen["rules"]
    assert "1 late stop" in seen["totals"]
    assert not seen["map"]


def test_a_plan_without_tours(browse):
    seen = browse('seen.page = text("body");', day(), evaluate(day(), []))
    assert "2 required items unserved" in seen["page"]
    assert not re.search("NaN|undefined|Infinity", seen["page"])
