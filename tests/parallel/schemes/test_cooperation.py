"""Whole runs of each scheme, simulated."""

from dataclasses import replace

import pytest

from tdvrp.model.packing.instance import pack
from tdvrp.parallel.options import Parallel
from tdvrp.parallel.schemes.cooperation import choose_scheme, cooperate
from tdvrp.parallel.schemes.master import MasterSearch
from tdvrp.parallel.schemes.rounds import Rounds
from tdvrp.parallel.schemes.teams import Teams
from tdvrp.parallel.worker import log_memory
from tdvrp.search.config.presets import resolve
from tdvrp.search.state.translation import Translator
from tests.support.random_problems import mixed_features, random_features, random_problem
from tests.support.simulated_workers import SimulatedWorkers, simulate
from tests.support.towns import STRINGS, master_of, task_of, town

SCHEMES = ["paper", "decomposition", "pool", "population"]


@pytest.fixture(autouse=True)
def own_shared_memory(tmp_path, monkeypatch):
    monkeypatch.setattr(log_memory, "FOLDER", tmp_path)


def checked_plan(problem, candidate):
    """The checker accepts the plan, which has the cost and the gaps that the run claims."""
    instance = pack(problem)
    plan = Translator(problem, instance).plan(candidate)
    afresh = MasterSearch(instance, STRINGS).move(candidate.tours)
    assert afresh.rank == pytest.approx(candidate.rank, rel=1e-7, abs=1e-6)
    return plan


@pytest.mark.parametrize("workers", [2, 9])
@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_scheme_improves_uses_its_iterations_and_repeats(scheme, workers):
    problem = town(fixed_cost=300)
    task, options = task_of(problem, 600), resolve(Parallel, "parallel", scheme)
    run, again = simulate(task, workers, options), simulate(task, workers, options)
    assert not checked_plan(problem, run.best).unserved
    assert run.usage["strings"].gain > 0
    assert run.work == 600 and run.usage["strings"].work == 600 * workers
    assert [each.actions.tolist() for each in run.best.tours] == [
        each.actions.tolist() for each in again.best.tours
    ]


@pytest.mark.parametrize("seed", range(60))
def test_every_constraint_holds_under_every_scheme(seed):
    problem = random_problem(seed, items=[1, 5, 24][seed % 3])
    options = Parallel(SCHEMES[seed % 4] if seed < 32 else "decomposition")
    checked_plan(problem, simulate(task_of(problem, 500, seed), 2 + seed % 7, options).best)


@pytest.mark.parametrize("seed", range(20))
def test_priorities_and_groups_hold_among_other_constraints(seed):
    rules = {"priority", "all_or_none", "one_of", "same_vehicle", "in_order"}
    problem = random_problem(seed, 24, random_features(seed) | rules)
    checked_plan(
        problem, simulate(task_of(problem, 200, seed), 3, Parallel(SCHEMES[seed % 4])).best
    )


@pytest.mark.parametrize("seed", range(24))
def test_every_constraint_holds_in_a_shared_walk(seed):
    problem, options = (
        random_problem(seed, [5, 24][seed % 2], mixed_features(seed)),
        Parallel("shared", team_tours=2),
    )
    run = simulate(task_of(problem, 150, seed), 2 + seed % 7, options, sharing=True)
    checked_plan(problem, run.best)


def test_workers_that_share_a_walk_beat_those_with_small_parts_and_leave_no_file(tmp_path):
    tasks = [task_of(town(200, capacity=25), 200, seed) for seed in range(4)]
    shared, alone = (
        [simulate(task, 8, Parallel(scheme), sharing=True) for task in tasks]
        for scheme in ("shared", "decomposition")
    )
    assert sum(run.best.cost for run in shared) < sum(run.best.cost for run in alone)
    assert not shared[0].notices and not list(tmp_path.iterdir())


def test_without_shared_memory_a_run_says_so_and_splits_the_plan(tmp_path, monkeypatch):
    monkeypatch.setattr(log_memory, "FOLDER", tmp_path / "missing")
    problem, rounds_with_a_log = town(capacity=20), []

    class Watched(SimulatedWorkers):
        def run(self, jobs, allowance):
            rounds_with_a_log.append(bool(getattr(jobs[0], "log", None)))
            return super().run(jobs, allowance)

    task = task_of(problem, 300)
    rounds = Rounds(task, Watched(task, 2, sharing=True), 2)
    cooperate(rounds, MasterSearch(task.instance, task.options), Parallel("shared"))
    assert rounds_with_a_log == [False, True] + [False] * 5
    assert len(rounds.notices) == 1 and "parallel=decomposition" in rounds.notices[0]
    assert not checked_plan(problem, rounds.best).unserved


@pytest.mark.parametrize(
    ("short", "long"),
    [
        ("pool", Parallel("population", breeding=False)),
        ("decomposition", Parallel("shared", team_tours=0)),
    ],
)
def test_two_schemes_are_settings_of_others(short, long):
    task = task_of(town(), 300)
    runs = (simulate(task, 3, each, sharing=True) for each in (Parallel(short), long))
    assert len({run.best.cost for run in runs}) == 1


@pytest.mark.parametrize(
    ("machines", "tours", "sizes"),
    [([2], 40, [1, 1]), ([2], 20, [2]), ([7], 32, [3, 4]), ([8, 0, 4], 30, [8, 4])],
)
def test_a_team_is_on_one_machine_and_has_enough_tours(machines, tours, sizes):
    teams = Teams(16)
    teams.form(machines, tours)
    assert teams.sizes == sizes


class Unreliable(SimulatedWorkers):
    """Its size changes with each round, and every third outcome comes too late."""

    rounds = outcomes = 0

    def available(self):
        self.rounds += 1
        return 1 + self.rounds % len(self.workers)

    def run(self, jobs, allowance):
        first, self.outcomes = self.outcomes, self.outcomes + len(jobs)
        done = super().run(jobs, allowance)
        return [each if k % 3 else None for k, each in enumerate(done, first)]


@pytest.mark.parametrize("scheme", SCHEMES)
def test_late_outcomes_lose_no_item(scheme):
    problem = town(fixed_cost=300)
    task = task_of(problem, 1500)
    rounds = Rounds(task, Unreliable(task, 8), 8)
    cooperate(rounds, MasterSearch(task.instance, task.options), Parallel(scheme))
    assert not checked_plan(problem, rounds.best).unserved


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_scheme_dissolves_tours(scheme):
    problem = town(items=40, capacity=10, fixed_cost=1000)
    singles = [
        tour._replace(actions=tour.actions[k : k + 5])
        for tour in master_of(problem).best.tours
        for k in range(0, len(tour.actions), 5)
    ]
    task = replace(task_of(problem, 2000), initial=singles)
    assert len(simulate(task, 2, Parallel(scheme)).best.tours) == 4 < len(singles)


def test_auto_splits_large_plans_and_pools_short_tours():
    large, small = master_of(town(600)).best, master_of(town(60, capacity=6)).best
    assert choose_scheme(Parallel(), large, 2).scheme == "shared"
    assert choose_scheme(Parallel(), small, 2).scheme == "population"
    assert choose_scheme(Parallel(), large, 48).scheme == "population"
    assert choose_scheme(Parallel(), large, 48, may_share=True).scheme == "shared"
    assert choose_scheme(Parallel(), small, 2).recombinations > 0
    assert choose_scheme(Parallel("paper"), large, 2) == Parallel("paper")


def test_the_default_preset_states_the_defaults():
    assert resolve(Parallel, "parallel", "default") == Parallel()


def test_a_scheme_of_ones_own_decides_what_the_workers_walk_on():
    seen = []

    def all_follow_the_best(run):
        for plans in run.walks():
            seen.append((run.progress, len({plan.rank for plan in plans})))
            plans[:] = [min(plans, key=lambda plan: plan.rank)] * len(plans)

    def independent(run):
        for _ in run.walks():
            pass

    problem = town()
    following, apart = (
        simulate(task_of(problem, 600), 3, resolve(Parallel, "parallel", {"scheme": scheme}))
        for scheme in (all_follow_the_best, independent)
    )
    assert not checked_plan(problem, following.best).unserved and following.work == 600
    assert len(seen) > 2 and seen == sorted(seen) and max(count for _, count in seen) == 3
    assert following.best.rank != apart.best.rank
