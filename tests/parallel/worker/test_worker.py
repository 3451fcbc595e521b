import os
from dataclasses import replace

import numpy as np
import pytest

from tdvrp.conf_folder import examples_folder
from tdvrp.operators.catalogue import names
from tdvrp.parallel.worker import log_memory
from tdvrp.parallel.worker.confinement import Confinement, private_copy
from tdvrp.parallel.worker.jobs import Annealing, Improve, Start, TeamLog
from tdvrp.parallel.worker.worker import Worker
from tdvrp.search.budget import Limits
from tdvrp.search.config.options import Operators
from tdvrp.search.config.parts import embed_files
from tdvrp.search.search import Search
from tests.support.towns import STRINGS, actions_in, master_of, parts_of, town

OWN = {"mine": {"file": str(examples_folder() / "operators" / "reverse.py")}}


@pytest.mark.parametrize("count", [2, 8])
def test_a_parts_friends_are_its_own_and_begin_with_the_nearest(count):
    master = master_of(town(200, capacity=10))
    search = Search(private_copy(master.instance), STRINGS, 0)
    search.begin()
    confinement = Confinement(search.walk)
    for part in parts_of(master, count, np.random.default_rng(0)):
        confinement.enter(part)
        for action in part.items:
            friends = search.walk.friends[action].tolist()
            nearest = [each for each in master.walk.friends[action] if each in part.items]
            assert friends[: len(nearest)] == nearest
            assert len(set(friends)) == len(friends) and set(friends) <= set(part.items) - {action}


def test_no_operator_leaves_a_part_or_its_fleet():
    master, random = master_of(town(capacity=20)), np.random.default_rng(0)
    everything = Operators(mix={name: {} for name in names()} | OWN)
    worker = Worker(master.instance, embed_files(everything), 0, 0)
    master.move(master.best.tours[1:])
    hot = Annealing(master.walk.scale, 0, 0, 0)
    for part in parts_of(master, 2, random):
        outcome = worker.do(Improve(part, hot), Limits(None, 2000))
        served = actions_in(outcome.current.tours)
        assert len(set(served)) == len(served) and set(served) <= set(part.items)
        assert outcome.current.missing == len(part.items) - len(served)
        assert outcome.current.cost == pytest.approx(sum(t.cost for t in outcome.current.tours))
        assert len(outcome.current.tours) <= min(part.fleet.sum(), part.tour_limit)
    assert master.instance.wanted.all() and master.instance.vehicles[0].count == 20


def test_a_team_removes_abandoned_files_and_goes_on_without_a_folder(tmp_path, monkeypatch):
    master = master_of(town())
    worker = Worker(master.instance, STRINGS, 0, 0)
    for name in ("tdvrp-walk-old", "tdvrp-walk-new", "other"):
        (tmp_path / name).touch()
        os.utime(tmp_path / name, None if name.endswith("new") else (0, 0))
    for name, folder in (("a", tmp_path), ("b", tmp_path / "missing")):
        monkeypatch.setattr(log_memory, "FOLDER", folder)
        job = Improve(master.whole, master.annealing, log=TeamLog(name, 0, 2))
        outcome = worker.do(job, Limits(None, 200))
        assert outcome.work == 200 and outcome.lacked_memory == (folder != tmp_path)
    assert {path.name for path in tmp_path.iterdir()} == {"tdvrp-walk-new", "other"}


def test_a_workers_first_steps_in_a_part_begin_anywhere_in_it():
    master = master_of(town())
    worker, focuses = Worker(master.instance, STRINGS, 0, 0), set()
    for _ in range(10):
        worker.do(Improve(master.whole, master.annealing), Limits(None, 0))
        focuses.add(worker._search.walk.focus)
    assert len(focuses) > 5


def test_a_start_after_a_part_covers_the_whole_problem():
    master = master_of(town())
    worker, whole = Worker(master.instance, STRINGS, 0, 0), master.whole
    one = replace(whole, tours=whole.tours[:1], items=whole.tours[0].actions.astype(int))
    worker.do(Improve(one, master.annealing), Limits(None, 1))
    assert actions_in(worker.do(Start([]), Limits(None, 0)).best.tours) == list(range(120))
