"""Destroy and repair operators, and the methods of `PlanView` that remove and insert at once."""

import sys

import numpy as np
import pytest

import tdvrp
from tdvrp.errors import InputError, OperatorError
from tdvrp.plugins import ACCEPTED, BEST, NEW, REJECTED
from tdvrp.search.config.options import Operators
from tdvrp.search.mix import Mix
from tdvrp.search.state.candidate import current_of
from tests.operators.plugins.test_plugins import TOURS, standing_search, tours_of
from tests.support.random_problems import random_problem
from tests.support.walks import Trial

HOUR = 3600


def one_step(step=None, **options):
    search = standing_search(Operators(**options) if options else Operators(mix={"mine": step}))
    search.mix.step(1e-9)
    return search


def cheapest_tour(plan):
    for item in plan.waiting():
        costs = {tour: plan.insertion_cost(item, tour) for tour in range(NEW, plan.tour_count())}
        plan.insert(item, min(costs, key=costs.get))


def whole_tour(plan):
    for action in plan.actions(plan.below(plan.tour_count())) if plan.tour_count() else ():
        if action >= 0:
            plan.remove(plan.item(action))


def test_every_destroy_operator_pairs_with_every_repair_operator_and_keeps_the_plan_sound():
    options = Operators(
        destroy={"strings": {}, "related": {"most": 5}, "random": {}, "tour": whole_tour},
        repair={"greedy": {}, "regret": {}, "mine": cheapest_tour},
    )
    changed = set()
    for seed in range(12):
        trial = Trial(random_problem(seed, 10), seed=seed)
        trial.fill()
        trial.walk.temperature = 5 * trial.walk.scale
        mix = Mix(trial.walk, options)
        for name in mix.entries:
            before = trial.tours
            for _ in range(3):
                mix.run(name, 1)
            changed |= {name} if trial.tours != before else set()
        trial.verify()
        assert {usage.work for usage in mix.usage.values()} == {3}
    assert len(changed) == 12


def test_a_compiled_pair_runs_no_python_between_its_steps():
    search = standing_search(Operators(destroy={"strings": {}}))
    search.mix.run("strings+greedy", 1)

    def python_calls(steps):
        calls = []
        sys.setprofile(lambda *event: calls.append(event))
        search.mix.run("strings+greedy", steps)
        sys.setprofile(None)
        return len(calls)

    assert python_calls(200) == python_calls(1)
    assert search.mix.usage["strings+greedy"].calls == 202


def test_times_slack_and_loads_are_those_worked_out_by_hand():
    """Legs take ten minutes for each place passed. The pair is picked up from 9:00 to 10:00."""
    seen = {}

    def step(plan):
        seen.update(earliest=plan.earliest(1), latest=plan.latest(1), slack=plan.slack(1))
        seen.update(stock=plan.loads(0), pair=plan.loads(1), position=plan.position(1))

    one_step(step)
    assert seen["earliest"] == pytest.approx([9 * HOUR, 9.5 * HOUR])
    assert seen["latest"][0] == pytest.approx(10 * HOUR)
    assert seen["slack"][0] == pytest.approx(HOUR)
    assert seen["stock"].tolist() == [[2], [1], [0]] and seen["position"] == 2
    assert seen["pair"].shape == (2, 1)


def test_times_and_loads_are_also_known_where_the_search_needs_none():
    from tdvrp.model.problem import Item
    from tests.support.small_problems import road

    seen = []

    def step(plan):
        places = [plan.location(action) for action in plan.actions(0)]
        seen.append((places, np.diff(plan.earliest(0)), np.diff(plan.latest(0)), plan.loads(0)))

    items = [Item(f"i{place}", delivery=place, size={"kg": 1}) for place in (1, 2, 3)]
    problem = road(items, capacity={"kg": 4})
    tdvrp.solve(problem, iterations=1, workers=1, operators={"mix": {"mine": step}})
    places, earliest, latest, loads = seen[0]
    assert earliest == pytest.approx(600 * np.abs(np.diff(places))) == latest
    assert loads.tolist() == [[2], [1], [0]]


def test_insertion_costs_are_the_detours_and_insert_carries_one_out():
    costs = []

    def repair(plan):
        assert plan.waiting().tolist() == [2] and plan.actions(0).tolist() == [0, 1]
        costs.extend(plan.insertion_cost(2, tour) for tour in (0, 1, NEW))
        assert plan.insert(2, 1) and plan.tour_of(2) == 1 and not len(plan.waiting())

    search = one_step(destroy={"d": lambda plan: plan.remove(2)}, repair={"r": repair})
    assert costs == pytest.approx([20, 0, 60])
    assert current_of(search.walk).cost == pytest.approx(40 + 80 + 5)


def test_an_operator_learns_the_fate_of_its_last_step_and_keeps_its_memory():
    fates = []
    orders = [[0, 1, 2], [2, 0, 1], [2, 1, 0], [2, 1, 0]]  # cheaper, dearer, alike

    def step(plan):
        fates.append(plan.fate())
        plan.replace_tour(0, 0, orders[int(plan.memory()[0])])
        plan.memory()[0] += 1

    search = standing_search(Operators(mix={"mine": step}))
    search.walk.temperature = 1e-3
    for _ in orders:
        search.mix.step(1e-9)
    assert fates[1:] == [BEST, REJECTED, ACCEPTED]


@pytest.mark.parametrize(
    ("repair", "message"),
    [
        (lambda plan: plan.insert(0, 1), "must be in no tour"),
        (lambda plan: plan.insertion_cost(0, 0), "already has the item 0"),
        (lambda plan: plan.insert(2, 5), "there is no tour 5"),
        (lambda plan: plan.replace_tour(0, 0, [0]), "action 1 is lost"),
        (lambda plan: [0], "must return nothing"),
    ],
)
def test_a_failing_repair_is_named_and_its_step_undone(repair, message):
    options = Operators(destroy={"d": lambda plan: plan.remove(2)}, repair={"r": repair})
    search = standing_search(options)
    with pytest.raises(OperatorError, match=f"operators.repair.r.*{message}"):
        search.mix.step(1)
    assert tours_of(search) == TOURS


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"repair": {"regret": {}}}, "operators.destroy: a pair needs one"),
        ({"destroy": {"string": {}}}, "did you mean 'strings'"),
        ({"destroy": {"strings": {"longst": 3}}}, "did you mean 'longest'"),
        ({"destroy": {"related": {"most": 2.5}}}, "most=2.5: expected a whole number"),
        ({"destroy": {"strings": {}}, "repair": {"greedy": {"weight": 0}}}, "operators.repair: "),
    ],
)
def test_bad_pairs_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        standing_search(Operators(**options))
