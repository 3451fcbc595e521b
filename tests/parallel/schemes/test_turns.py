"""Teams that take turns, so that their shared walk repeats."""

import random
import time
from dataclasses import replace

import pytest

from tdvrp.parallel.options import Parallel
from tdvrp.parallel.ray.remote_workers import RemoteWorkers, WorkerHandle
from tdvrp.parallel.schemes.cooperation import cooperate
from tdvrp.parallel.schemes.master import MasterSearch
from tdvrp.parallel.schemes.rounds import Rounds
from tdvrp.parallel.worker import log_memory, waiting
from tdvrp.search.config.options import Operators
from tdvrp.search.config.presets import resolve
from tdvrp.search.mix import Mix
from tests.support.simulated_workers import SimulatedWorkers, simulate
from tests.support.towns import actions_in, task_of, town


@pytest.fixture(autouse=True)
def own_shared_memory(tmp_path, monkeypatch):
    monkeypatch.setattr(log_memory, "FOLDER", tmp_path)


def tours_of(run):
    return [each.actions.tolist() for each in run.best.tours]


@pytest.mark.parametrize(("workers", "capacity"), [(4, 30), (9, 7)])
def test_the_plan_is_the_same_however_the_members_are_held_up(workers, capacity, monkeypatch):
    task = task_of(town(capacity=capacity, fixed_cost=3000), 600)
    task = replace(task, options=resolve(Operators, "operators", "default"))
    smooth, step = simulate(task, workers, Parallel("shared")), Mix.step

    def held_up(mix, most):
        time.sleep(random.choice([0, 0, 0, 0.003]))
        step(mix, most)

    monkeypatch.setattr(Mix, "step", held_up)
    uneven = simulate(task, workers, Parallel("shared"))
    assert tours_of(uneven) == tours_of(smooth) and uneven.steps == smooth.steps
    assert tours_of(simulate(task, workers, Parallel("decomposition"))) != tours_of(smooth)
    assert not smooth.notices and not uneven.notices


def test_members_that_take_turns_beat_workers_with_small_parts(tmp_path):
    tasks = [task_of(town(200, capacity=25), 200, seed) for seed in range(4)]
    shared, alone = (
        sum(simulate(task, 8, Parallel(scheme)).best.cost for task in tasks)
        for scheme in ("shared", "decomposition")
    )
    assert shared < alone and not list(tmp_path.iterdir())


def test_a_team_outlasts_a_member_that_never_comes_and_meets_again(monkeypatch):
    class OneAbsent(SimulatedWorkers):
        def run(self, jobs, allowance):
            is_first = len(left) == 1
            with monkeypatch.context() as patch:
                if is_first:
                    patch.setattr(waiting, "_PATIENCE_SECONDS", 0.05)
                outcomes = super().run(jobs[:-1] if is_first else jobs, allowance)
            left.append(sum(each.left_team for each in outcomes))
            return outcomes + [None] * is_first

    task, left = task_of(town(), 200), []
    rounds = Rounds(task, OneAbsent(task, 4), 4)
    cooperate(rounds, MasterSearch(task.instance, task.options), Parallel("shared"))
    assert left == [0, 3, 0, 0, 0]
    assert rounds.notices == ["a worker has lost its team, so this run may not repeat"]
    assert actions_in(rounds.best.tours) == list(range(120))


@pytest.mark.parametrize(
    ("nodes", "repeats", "machines"),
    [("aaaa", True, [4]), ("aaa", True, []), ("abab", True, []), ("abab", False, [2, 2])],
)
def test_turns_are_for_four_or_more_workers_on_one_machine(nodes, repeats, machines):
    handles = {k: WorkerHandle(None, node=node) for k, node in enumerate(nodes)}
    workers = RemoteWorkers(handles, repeats, lambda: None)
    assert Rounds(task_of(town(), 1), workers, len(nodes)).machines() == machines
