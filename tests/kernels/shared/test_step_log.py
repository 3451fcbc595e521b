"""Walks that share a log, taking turns in a random order."""

import threading
from dataclasses import replace
from itertools import pairwise
from math import inf

import numpy as np
import pytest

from tdvrp.kernels.shared.log_entries import LENGTH
from tdvrp.kernels.shared.retaking import new_rewiring
from tdvrp.kernels.shared.step_log import PLACE_BITS, StepLog
from tdvrp.kernels.shared.turns import Turns
from tdvrp.kernels.solution.changes import apply
from tdvrp.kernels.walk.steps import catch_up, conclude
from tdvrp.parallel.worker.log_memory import LogMemory
from tdvrp.parallel.worker.waiting import Waiting
from tdvrp.search.state.candidate import Itinerary, current_of, load, price_actions
from tests.support.random_problems import mixed_features, random_features, random_problem
from tests.support.towns import town
from tests.support.walks import Trial

OPERATORS = ["strings", "strings", "tails", "vehicles", "shuffle", "chain", "swap_star"]
GROUPS = {"all_or_none", "one_of", "same_vehicle", "in_order"}  # under which no walk is shared


def team(problem, size, circumference=1 << 16, entries=1 << 12):
    """Hot walks at one plan, under penalties so low that items come and go."""
    first = Trial(problem)
    first.fill()
    trials = [Trial(problem, seed=seed) for seed in range(size)]
    written, index = np.zeros(1, np.int64), np.zeros(entries, np.int64)
    ring = np.zeros(circumference + (1 << 16), np.int64)
    for author, trial in enumerate(trials):
        walk = trial.walk
        if author % 2:  # so that its tours have other indices
            trial.fill()
        load(walk, current_of(first.walk).tours)
        walk.temperature = 5 * walk.scale
        walk.penalties[:] = np.minimum(walk.penalties, 20 * walk.scale)
        inbox, outbox = LogMemory(walk, Waiting()).entries()
        walk.log = StepLog(
            turns=Turns(),
            written=written,
            index=index,
            ring=ring,
            circumference=circumference,
            is_open=True,
            unread=1,
            author=author,
            inbox=inbox,
            outbox=outbox,
            clashed=new_rewiring(walk.solution),
        )
    return trials


def assert_agree(trials):
    for trial in trials:
        catch_up(trial.walk)
        trial.verify()
        assert trial.walk.log.is_open and trial.tours == trials[0].tours


@pytest.mark.parametrize("seed", range(40))
def test_all_end_at_one_valid_plan(seed):
    features = mixed_features(seed) - GROUPS if seed % 4 > 1 else random_features(seed)
    trials = team(random_problem(seed, [6, 24][seed % 2], features), 4)
    random = np.random.default_rng(seed)
    for _ in range(150):
        trials[random.integers(4)].run(random.choice(OPERATORS), 1)
    assert_agree(trials)


def in_one_tour(items, *orders):
    """Two walks at one tour, each of which has made it one of these orders before it hears more."""
    problem = town(items, capacity=items)
    free = [replace(item, delivery_window=[]) for item in problem.items]
    trials = team(replace(problem, items=free), 2)
    for trial in trials:
        load(trial.walk, [Itinerary(0, np.arange(items, dtype=np.int32))])
        trial.walk.log.inbox, trial.walk.log.outbox = LogMemory(trial.walk, Waiting()).entries()
    for trial, order in zip(trials, orders, strict=True):
        walk, trial.walk.threshold = trial.walk, 1e9
        assert price_actions(walk.trial, 0, order) < inf
        apply(walk.trial, walk.solution.tours[walk.solution.order[0]])
        conclude(walk)
    catch_up(trials[1].walk)
    assert_agree(trials)
    return current_of(trials[0].walk).tours[0].actions.tolist()


@pytest.mark.parametrize(
    ("first", "second", "both"),
    [
        ([1, 0, 2, 3, 4, 5, 6], [0, 1, 2, 3, 4, 6, 5], [1, 0, 2, 3, 4, 6, 5]),
        ([0, 2, 3, 4, 5, 6], [0, 1, 2, 3, 5, 6, 4], [0, 2, 3, 5, 6, 4]),
        ([1, 0, 2, 3, 4, 5, 6], [0, 2, 1, 3, 4, 5, 6], [1, 0, 2, 3, 4, 5, 6]),  # one leg twice
        ([0, 4, 5, 3, 1, 2, 6], [0, 1, 5, 6], [0, 4, 5, 3, 1, 2, 6]),
    ],
)
def test_steps_in_one_tour_are_both_taken_unless_they_drop_the_same_leg(first, second, both):
    assert in_one_tour(7, first, second) == both


@pytest.mark.parametrize("seed", range(60))
def test_a_step_that_is_taken_again_has_just_the_legs_that_the_two_steps_leave(seed):
    def legs(order):
        return set(pairwise(["start", *order, "end"]))

    random, orders = np.random.default_rng(seed), []
    for _ in range(2):
        a, b, c = np.sort(random.choice(11, 3, replace=False))
        orders.append([*range(a), *range(b, c), *range(a, b), *range(c, 10)])
    dropped, added = legs(range(10)) - legs(orders[1]), legs(orders[1]) - legs(range(10))
    following, merged = dict(legs(orders[0]) - dropped | added), ["start"]
    while dropped <= legs(orders[0]) and merged[-1] != "end":
        merged.append(following[merged[-1]])
    assert in_one_tour(10, *orders) == (merged[1:-1] if len(merged) == 12 else orders[0])


def test_threads_that_race_end_at_one_plan():
    trials = team(town(capacity=10), 4, circumference=1 << 21, entries=1 << 16)
    threads = [threading.Thread(target=each.run, args=("strings", 2000)) for each in trials]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert_agree(trials)
    assert trials[0].walk.log.unread > 500


@pytest.mark.parametrize("small", [{"circumference": 500}, {"entries": 4}])
def test_one_that_falls_a_ring_behind_walks_on_alone(small):
    quick, slow = team(town(capacity=10), 2, **small)
    before = slow.tours
    quick.run("strings", 300)
    catch_up(slow.walk)
    assert not slow.walk.log.is_open and slow.tours == before
    slow.run("strings", 100)
    slow.verify()
    assert slow.tours != before
    assert_agree([quick])


def test_a_reader_that_is_overtaken_at_any_word_of_an_entry_takes_none_of_it():
    """Its copy then has the entry's first words, and the rest from a later lap of the ring."""
    writer, reader = team(town(capacity=10), 2, circumference=500)
    log, before = reader.walk.log, reader.tours
    while not log.index[1]:
        writer.run("strings", 1)
    place = log.index[1] & (1 << PLACE_BITS) - 1
    words = slice(place, place + log.ring[place + LENGTH])
    entry, first_step = log.ring[words].copy(), writer.tours
    writer.run("strings", 300)
    later = log.ring[words].copy()
    log.index[2:] = 0
    changed = np.flatnonzero(entry != later)
    assert len(changed) > 50
    for copied in changed:
        log.ring[words] = np.concatenate([entry[:copied], later[copied:]])
        log.is_open, log.unread = True, 1
        catch_up(reader.walk)
        assert not log.is_open and reader.tours == before
    log.ring[words], log.is_open, log.unread = entry, True, 1
    catch_up(reader.walk)
    assert log.is_open and reader.tours == first_step != before
