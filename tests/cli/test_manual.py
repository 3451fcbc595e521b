"""The manual's commands and files run as printed, but briefly and on one worker."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

from tdvrp.analysis import read_study
from tdvrp.parallel.runtime import ray_runtime
from tdvrp.solver.record import read_record
from tests.support.benchmark_files import SAMPLES
from tests.support.maps import own_cache  # noqa: F401

ROOT = Path(__file__).parents[2]
PAGES = "comparing configuration extending on-time parallel roads search sweeps".split()
PAGES += ["writing-an-operator"]
COMMANDS = "solve|check|compare|table|generate|matrix|examples|schema"
PLACEHOLDER = re.compile(r"DIR|PLAN|key=|tuning/")  # the last has a test of its own
BRIEFLY = ["workers=1", "iterations=200"]


@pytest.fixture(scope="module", autouse=True)
def running_ray():
    with ray_runtime(2):
        yield


@pytest.fixture(autouse=True)
def readers_files(tdvrp):
    """What the pages have their reader write or download."""
    shutil.copytree(ROOT / "examples", "examples")
    shutil.copy("examples/operators/reverse.py", "my.py")
    for preset in blocks("docs/configuration.md", "yaml"):
        write(preset.splitlines()[0].removeprefix("# "), preset)
    write("best_known.csv", *blocks("docs/sweeps.md", "csv"))
    write("data/x/X-n101-k25.vrp", (SAMPLES / "cvrp.vrp").read_text())
    day, _ = blocks("docs/roads.md", "yaml")
    points = re.findall(r"id: (\w+), lat: ([\d.]+), lon: ([\d.]+)", day)
    write("day.yaml", day)
    write("places.csv", "\n".join(["id,lat,lon", *map(",".join, points)]))
    for name in ("monaco.osm", "city.osm"):
        write(name, ring_road(points))


def write(name, content):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(content)


def ring_road(points):
    nodes = [f'<node id="{k}" lat="{y}" lon="{x}"/>' for k, (_, y, x) in enumerate(points, 1)]
    way = "".join(f'<nd ref="{k}"/>' for k in [*range(1, len(points) + 1), 1])
    way = f'<way id="1">{way}<tag k="highway" v="primary"/></way>'
    return f'<osm version="0.6">{"".join(nodes)}{way}</osm>'


def text_of(page):
    text = (ROOT / page).read_text("utf-8").replace("\\\n", "").replace(".osm.pbf", ".osm")
    return text.replace("solve FILE ", "solve examples/city.yaml ").replace("=500", "=2")


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", text_of(page), re.DOTALL)


def commands(page):
    pattern = rf"^tdvrp ((?:{COMMANDS}) [^#\n]*)|`tdvrp (solve examples/[^`]*)"
    lines = map("".join, re.findall(pattern, text_of(page), re.MULTILINE))
    return [shlex.split(line) for line in lines if not PLACEHOLDER.search(line)]


@pytest.mark.parametrize(
    "page", ["README.md", "examples/README.md", *(f"docs/{name}.md" for name in PAGES)]
)
def test_a_pages_commands_run(tdvrp, page):
    assert commands(page)
    for words in commands(page):
        if words[0] == "solve":
            words = [word for word in words if not word.startswith(("workers=", "time_limit="))]
            words += BRIEFLY
        code, out, err = tdvrp(*words)
        assert code == 0 or ("retime=true" in words and "late stop" in out), (words, out, err)


def test_the_root_config_is_a_sweep(tdvrp):
    study = ["--config-dir", "my_conf", "--config-name", "study", "out=study"]
    assert tdvrp("solve", "examples/noon/morning.yaml", *study, *BRIEFLY).code == 0
    assert [read_record(run.parent).status for run in Path("study").rglob("run.json")] == [
        "done"
    ] * 6


def test_the_code_for_planning_again_runs(tdvrp):
    shutil.copytree("examples/noon", ".", dirs_exist_ok=True)
    shutil.copy("morning.yaml", "rush-hour.yaml")
    assert tdvrp("solve", "morning.yaml", "out=outputs/morning", *BRIEFLY).code == 0
    names = {}
    for code in blocks("docs/replanning.md", "python"):
        exec(code.replace("time_limit=10", ", ".join(BRIEFLY)), names)
    assert not names["plan"].unserved and not names["late"]
    assert "o99" in [stop.item for tour in names["plan"].tours for stop in tour.stops]
    assert names["timed"].cost == pytest.approx(names["earlier"].cost)


def test_the_tutorial_ends_in_a_test_a_plot_and_a_table_of_three_methods(tdvrp):
    page = "docs/tutorial.md"
    operator, criterion, analysis = blocks(page, "python")
    assert operator == Path("examples/parts/tight_first.py").read_text()
    assert criterion == Path("examples/parts/record_to_record.py").read_text()
    for preset in blocks(page, "yaml"):
        write(preset.splitlines()[0].removeprefix("# "), preset)
    for words in commands(page):
        code, out, err = tdvrp(*(word.replace("=20000", "=200") for word in words))
        assert code == 0, (out, err)
    names = {}
    exec(analysis, names)
    assert names["pairs"].instances.tolist() == [3, 3, 3] and names["pairs"].p_holm.min() >= 0.75
    assert Path("profile.png").exists() and Path("results/pairs.tex").exists()
    usage = [path.read_text() for path in Path("results").rglob("operators.csv")]
    assert sum("tight+greedy" in text for text in usage) == 6
    table = Path("traffic/comparison.tex").read_text()
    assert all(word in table for word in ("rush-hour", "BonnTour", "pyvrp", "laundry", r"\textbf"))
    others = (
        read_study("traffic", others=["examples/study/pyvrp"]).runs().query("setting == 'pyvrp'")
    )
    assert others.status.tolist() == ["done"] * 6 and not others.broken_rules.any()
