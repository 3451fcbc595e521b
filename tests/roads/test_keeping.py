"""Opening prepared files without reading them, and sharing them among calls and threads."""

import mmap
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import datetime

import numpy as np
import pytest

import tdvrp
from tdvrp.errors import InputError
from tdvrp.model.travel.arcs import curve
from tdvrp.roads import memory, notes
from tdvrp.roads.additions import add_locations
from tdvrp.roads.keeping import archive, folder
from tdvrp.roads.keeping.archive import read_archive, write_archive
from tdvrp.roads.keeping.maps import Maps
from tdvrp.roads.prepare import attach_roads
from tests.support.maps import place, problem_at


def test_a_sealed_file_is_mapped_until_somebody_touches_it(tmp_path):
    path = tmp_path / "a.npz"
    arrays = {"odd": np.arange(3, dtype="u1"), "none": np.empty((0, 2)), "text": np.array("ä")}
    arrays |= {"many": np.random.default_rng(0).random((1 << 17, 2))}
    write_archive(path, "test", 1, arrays, sealed=True)
    for opened in (read_archive(path, "test", 1), np.load(path)):
        assert all(np.array_equal(opened[name], array) for name, array in arrays.items())
    many = read_archive(path, "test", 1)["many"]
    assert isinstance(many.base.base.obj, mmap.mmap) and many.flags.aligned
    with path.open("r+b") as file:
        file.seek(1 << 20)
        file.write(b"damage")
    with pytest.raises(InputError, match="damaged"):
        read_archive(path, "test", 1)


def test_threads_prepare_a_map_once_and_get_the_same_times(town, monkeypatch):
    monkeypatch.setattr(archive, "_MAPPED_BYTES", 0)
    town.grid(4)
    source, maps, told = town.source(traffic="typical"), Maps(), []
    whole = problem_at(place(101), place(404), *(place(202, 203, k / 9) for k in range(8)))

    def call(k):
        with maps.used():
            problem = attach_roads(problem_at(place(101), place(404)), source, told.append)
        return curve(add_locations(problem, [whole.locations[k]])[0].travel, 1, 2)

    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(call, range(2, 10)))
    assert sum("kept for later runs" in text for text in told) == 1
    assert not any("using" in text for text in told)  # nothing was opened a second time
    travel = attach_roads(whole, source).travel
    assert found == [curve(travel, 1, k) for k in range(2, 10)]


def test_a_solver_opens_a_map_once_for_all_its_problems(town):
    town.grid(2)
    day = {
        "locations": [{"id": "a", "lat": 0.001, "lon": 10.001}],
        "vehicles": [{"id": "van", "start": "a"}],
        "items": [{"id": "x", "delivery": "a"}],
    }
    with tdvrp.Solver() as solver:
        first, second = (solver.read(day, map=town.source().map) for _ in range(2))
        assert first.travel.points is second.travel.points
        assert first.roads.prepared("van").network is second.roads.prepared("van").network


def test_a_slow_part_keeps_nobody_from_another_and_a_failure_is_not_kept():
    maps, done = Maps(most=2), threading.Event()
    slow = threading.Thread(target=maps.get, args=("slow", done.wait))
    slow.start()
    with pytest.raises(ZeroDivisionError):
        maps.get("quick", lambda: 1 / 0)
    assert [maps.get("quick", lambda k=k: k) for k in (1, 2)] == [1, 1]
    done.set()
    slow.join()
    assert [maps.get(key, lambda: 3) for key in ("a", "b", "quick")] == [3, 3, 3]


def test_a_map_that_changes_under_a_problem_is_not_kept_as_the_old_one(town, own_cache):
    town.grid(2)
    roads = attach_roads(problem_at(place(101), place(102)), town.source()).roads
    town.way(101, 202)
    town.source()
    roads.maps.clear()
    next(own_cache.rglob("network.npz")).unlink()
    with pytest.raises(InputError, match="changed while in use"):
        roads.prepared("van").snapper()


def test_only_the_last_variants_of_a_map_are_kept(town, own_cache, monkeypatch):
    monkeypatch.setattr(folder, "_MOST_FOLDERS", 2)
    town.way(101, 102, access__conditional="no @ (Mo 03:00-04:00; Tu 04:00-05:00)")
    for day in (9, 10, 11):
        attach_roads(replace(problem_at(place(101)), date=datetime(2031, 6, day)), town.source())
    assert len(list(own_cache.rglob("network.npz"))) == 2


def test_a_prepared_day_and_its_paths_need_no_heavy_library(town, own_cache):
    town.grid(2)
    script = f"""
import pathlib, sys
import tdvrp.roads.prepared
from tdvrp.checker.evaluation import evaluate
from tdvrp.model.plan import Route
from tdvrp.model.problem import Step
from tdvrp.roads.driven.paths import add_paths
from tdvrp.roads.prepare import MapSource, attach_roads
from tests.support.maps import place, problem_at

def plan():
    source = MapSource(pathlib.Path({str(town.source().map)!r}))
    problem = attach_roads(problem_at(place(101), place(202)), source)
    return add_paths(problem, evaluate(problem, [Route(0, [Step("delivery", 0)])]))
"""
    exec(script, scope := {})
    scope["plan"]()
    script += f"""
tdvrp.roads.prepared.cache_folder = lambda: pathlib.Path({str(own_cache)!r})
assert plan().tours[0].stops[1].path
print(*{{"numba", "scipy", "osmium", "opening_hours"}} & set(sys.modules))"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == ""


def test_too_little_memory_is_refused_with_both_figures(town, monkeypatch):
    town.grid(3)
    monkeypatch.setattr(memory, "usable_memory", lambda: 1000)
    with pytest.raises(InputError, match=r"hierarchy of \d+ arcs would take about .* GiB, but 0.0"):
        attach_roads(problem_at(place(101)), town.source())
    with pytest.raises(InputError, match=r"work takes more than the 0\.0 GiB"):
        with memory.refusing_shortage("work"):
            np.empty(1 << 58)


def test_progress_says_how_long_is_left(monkeypatch):
    clock, told = iter([0, 60, 64, 65, 360]), []
    monkeypatch.setattr(notes, "time", type("Clock", (), {"monotonic": lambda: next(clock)}))
    with notes.reporting_to(told.append):
        advance = notes.reporter("work")
        for share in (0.1, 0.11, 0.2, 0.3):
            advance(share)
    assert told == ["work", "work: 20%, about 40 s left", "work: 30%, about 18 min left"]
