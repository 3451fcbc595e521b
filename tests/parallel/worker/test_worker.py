import os
from dataclasses import replace

import numpy as np
import pytest

from tdvrp.conf_folder import examples_folder
from tdvrp.operators.catalogue import names
from tdvrp.parallel.schemes.splits import ByTime, ByTours
from tdvrp.parallel.worker import shared_walk as meetings
from tdvrp.parallel.worker.confinement import Confinement, private_copy
from tdvrp.parallel.worker.jobs import Allowance, Climate, Improve, Meeting, Start
from tdvrp.parallel.worker.worker import Worker
from tdvrp.search.config.options import Operators
from tdvrp.search.mix import embed_files
from tdvrp.search.search import Search
from tests.support.towns import STRINGS, actions_in, pilot_of, town

OWN = {"mine": {"file": str(examples_folder() / "operators" / "reverse.py")}}


@pytest.mark.parametrize("count", [2, 8])
def test_a_parts_friends_are_its_own_and_begin_with_the_nearest(count):
    pilot = pilot_of(town(200, capacity=10))
    search = Search(private_copy(pilot.instance), STRINGS, 0)
    search.begin()
    confinement = Confinement(search.walk)
    for part in ByTours(pilot.walk, pilot.best.tours, count, np.random.default_rng(0)).parts:
        confinement.enter(part)
        for action in part.items:
            friends = search.walk.friends[action].tolist()
            nearest = [each for each in pilot.walk.friends[action] if each in part.items]
            assert friends[: len(nearest)] == nearest
            assert len(set(friends)) == len(friends) and set(friends) <= set(part.items) - {action}


def test_no_operator_leaves_a_part_or_its_fleet():
    pilot, random = pilot_of(town(capacity=20)), np.random.default_rng(0)
    everything = Operators(mix={name: {} for name in names()} | OWN)
    worker = Worker(pilot.instance, embed_files(everything), 0, 0)
    tours, hot = pilot.move(pilot.best.tours[1:]).tours, Climate(pilot.walk.scale, 0, 0, 0)
    parts = ByTours(pilot.walk, tours, 2, random).parts
    parts += ByTime(pilot.walk, tours, 1, 2, random).parts
    for part in parts:
        outcome = worker.do(Improve(part, hot), Allowance(None, 2000))
        served = actions_in(outcome.current.tours)
        assert len(set(served)) == len(served) and set(served) <= set(part.items)
        assert outcome.current.missing == len(part.items) - len(served)
        assert outcome.current.cost == pytest.approx(sum(t.cost for t in outcome.current.tours))
        assert len(outcome.current.tours) <= min(part.fleet.sum(), part.tour_limit)
    assert pilot.instance.wanted.all() and pilot.instance.vehicles[0].count == 20


def test_a_meeting_removes_abandoned_files_and_goes_on_without_a_folder(tmp_path, monkeypatch):
    pilot = pilot_of(town())
    worker = Worker(pilot.instance, STRINGS, 0, 0)
    for name in ("tdvrp-walk-old", "tdvrp-walk-new", "other"):
        (tmp_path / name).touch()
        os.utime(tmp_path / name, None if name.endswith("new") else (0, 0))
    for room, folder in (("a", tmp_path), ("b", tmp_path / "missing")):
        monkeypatch.setattr(meetings, "meeting_folder", lambda folder=folder: folder)
        job = Improve(pilot.whole, pilot.climate, meeting=Meeting(room, 0, 2))
        assert worker.do(job, Allowance(None, 200)).current.cost < pilot.best.cost
    assert {path.name for path in tmp_path.iterdir()} == {"tdvrp-walk-new", "other"}


def test_a_workers_first_steps_in_a_part_begin_anywhere_in_it():
    pilot = pilot_of(town())
    worker, focuses = Worker(pilot.instance, STRINGS, 0, 0), set()
    for _ in range(10):
        worker.do(Improve(pilot.whole, pilot.climate), Allowance(None, 0))
        focuses.add(worker._search.walk.focus)
    assert len(focuses) > 5


def test_a_start_after_a_part_covers_the_whole_problem():
    pilot = pilot_of(town())
    worker, whole = Worker(pilot.instance, STRINGS, 0, 0), pilot.whole
    one = replace(whole, tours=whole.tours[:1], items=whole.tours[0].actions.astype(int))
    worker.do(Improve(one, pilot.climate), Allowance(None, 1))
    assert actions_in(worker.do(Start([]), Allowance(None, 0)).best.tours) == list(range(120))
