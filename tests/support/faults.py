"""A run on Ray, into which a test can reach as it goes."""

import os
import signal
import warnings
from contextlib import closing

import ray

from tdvrp.parallel.options import Parallel
from tdvrp.parallel.ray.idle import IdleActors
from tdvrp.parallel.ray.supervisor import Supervisor
from tdvrp.search.observer import Observer


class Troubled:
    """`script(self)` is a generator, which is resumed at each report of progress."""

    def __init__(self, task, script):
        self.observer = Observer(self._hear)
        self.idle = IdleActors()
        self.supervisor = Supervisor(task, self.observer, Parallel("shared"), self.idle)
        self.actors, self.states, self._script = self.supervisor.actors, [], script(self)

    def run(self, workers=2):
        with warnings.catch_warnings(record=True) as self._caught, closing(self.idle):
            warnings.simplefilter("always")
            best = self.supervisor.run(workers)
        assert next(self._script, "over") == "over", "the run ended before the script"
        costs = [state.cost for state in self.states]
        assert costs == sorted(costs, reverse=True)
        return best

    @property
    def said(self):
        return [str(each.message) for each in self._caught if each.category is RuntimeWarning]

    def more_work(self):
        """Yields until the workers have done several rounds."""
        for _ in range(2):
            before = self.states[-1].iterations
            while self.states[-1].iterations <= before:
                yield

    def _hear(self, state):
        self.states.append(state)
        next(self._script, None)


def inside(actor, function):
    return ray.get(actor.__ray_call__.remote(function))


def pid_of(actor):
    return inside(actor, lambda _: os.getpid())


def kill(actor):
    os.kill(pid_of(actor), signal.SIGKILL)
