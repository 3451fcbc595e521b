"""The scheme `population`: each worker walks on a whole plan of its own.

The plans exchange tours through a pool. At intervals, the poorer ones and those too like a better
one are replaced by children of the others.
"""

from collections.abc import Sequence
from dataclasses import replace
from math import ceil

import numpy as np

from tdvrp.kernels.instance import Instance
from tdvrp.parallel.schemes.master import ROAMING_SHARE
from tdvrp.parallel.schemes.recombining import Recombining
from tdvrp.parallel.schemes.rounds import Rounds
from tdvrp.parallel.schemes.run import Run
from tdvrp.parallel.schemes.separate_walks import SeparateWalks
from tdvrp.search.state.candidate import Candidate

_GENERATION = 0.06  # of the budget
_SURVIVORS = 0.7
_LAST_CROSSING = 0.8  # of the budget; a later child would have no time to mend


def cooperate(run: Run) -> None:
    """No plan is replaced or recombined while tours are being dissolved."""
    rounds, master, starts, options = run
    walks = SeparateWalks(
        rounds, master, master.run(rounds.budget, starts[0].tours), rounds.worker_count
    )
    walks.populate(starts)
    pool, selected = Recombining(rounds, options.recombinations), 0.0
    master.harvest = pool if options.recombinations else None
    while walks.goes_on():
        members = walks.members
        if master.annealing.pressure:
            selected = rounds.used
        elif options.breeding and rounds.used > selected + _GENERATION:
            members[:], selected = next_generation(rounds, members, options.diversity), rounds.used
        count = rounds.workers.available()
        jobs = walks.jobs(count, pool.samples(count * len(members[0].tours)))
        recombines = not master.annealing.pressure and pool.is_due()
        if recombines:
            worst = max(range(len(jobs)), key=lambda k: members[k].rank)
            best = replace(jobs[worst].part, tours=rounds.best.tours)
            jobs[worst] = pool.offered_to(replace(jobs[worst], part=best))
        outcomes = rounds.run(jobs, max(pool.share * recombines, ROAMING_SHARE * master.roams))
        walks.take(outcomes)
        pool.collect(outcomes)


def next_generation(
    rounds: Rounds, members: Sequence[Candidate], diversity: float
) -> list[Candidate]:
    """The best survive, but for those too like a better one. Their children replace the rest."""
    instance, random, used = rounds.task.instance, rounds.random, rounds.used
    survivors: list[Candidate] = []
    legs = np.empty((0, 2 * instance.item_count), np.int32)
    for member in sorted(members, key=lambda each: each.rank):
        own = _successors(instance, member)
        differences = (legs != own).sum(axis=1) / max((own != -2).sum(), 1)
        if (differences > diversity * (1.0 - used) ** 2).all():
            survivors.append(member)
            legs = np.vstack([legs, own])
    late = used > _LAST_CROSSING
    survivors = survivors[: ceil(len(members) * (_SURVIVORS / 2 if late else _SURVIVORS))]
    children = []
    for _ in range(len(members) - len(survivors)):
        mother = survivors[random.integers(len(survivors), size=2).min()]
        father = members[int(random.integers(len(members)))]
        copies = late or instance.locked.any() or not father.tours
        children.append(mother if copies else crossed(instance, mother, father, random))
    return survivors + children


def _successors(instance: Instance, plan: Candidate) -> np.ndarray:
    """For each action of an item, the next one; -1 after the last, and -2 if it is unserved."""
    successors = np.full(len(instance.actions), -2, np.int32)
    for tour in plan.tours:
        successors[tour.actions[:-1]], successors[tour.actions[-1]] = tour.actions[1:], -1
    return successors[: 2 * instance.item_count]


def crossed(
    instance: Instance, mother: Candidate, father: Candidate, random: np.random.Generator
) -> Candidate:
    """The mother, with some nearby tours of the father for her own (after Nagata and Kobayashi).

    The child has her rank until a worker has priced it and brought in the items that it lacks.
    """
    least, locations = instance.vehicles[0].network.least, instance.actions["location"]
    middles = locations[[tour.actions[len(tour.actions) // 2] for tour in father.tours]]
    nearest = np.argsort(least[random.choice(middles), middles], kind="stable")
    given = [father.tours[k] for k in nearest[: random.integers(1, len(middles) // 3 + 2)]]
    taken = np.zeros(len(instance.actions), bool)
    taken[np.concatenate([tour.actions for tour in given])] = True
    taken[2 * instance.item_count :] = False
    kept = sorted(mother.tours, key=lambda tour: -taken[tour.actions].mean())[len(given) :]
    rest = [tour.only(~taken[tour.actions]) for tour in kept]
    return replace(mother, tours=given + [tour for tour in rest if len(tour.actions)])
