"""A team is the workers that share a walk on one part.

A part of a few tours soon has nothing left to gain, since a stop's other good places are in tours
of other parts. Workers on one machine can instead all walk on a large part (`kernels.shared`).
"""

import secrets
from collections.abc import Sequence
from dataclasses import replace

from tdvrp.parallel.worker.jobs import Improve, TeamLog

_ROUNDS_OF_A_LOG = 32  # a worker that missed the first walks alone until the next log


class Teams:
    """`sizes` are those of the current round's teams, in the order of the workers."""

    def __init__(self, least_tours: int, take_turns: bool = False) -> None:
        self.sizes: list[int] = []
        self.needs_new_log, self._take_turns = False, take_turns
        self._least_tours, self._log_name, self._round = max(least_tours, 1), "", 0

    def form(self, machines: Sequence[int], tours: int) -> None:
        """Before a round. Each machine's workers form as many teams as their tours allow."""
        sizes = []
        for workers in filter(None, machines):
            count = min(max(tours * workers // (sum(machines) * self._least_tours), 1), workers)
            sizes += [(workers + k) // count for k in range(count)]
        self._round += 1
        if sizes != self.sizes or self._round == _ROUNDS_OF_A_LOG or self.needs_new_log:
            self.sizes, self._log_name, self._round = sizes, secrets.token_hex(8), 0
        self.needs_new_log = False

    def jobs(self, jobs: Sequence[Improve]) -> list[Improve]:
        """One for each worker, from one for each part. Teams beyond the parts repeat one."""
        repeats = [replace(jobs[k % len(jobs)], pool=()) for k in range(len(jobs), len(self.sizes))]
        return [own for pair in enumerate([*jobs, *repeats]) for own in self._for_members(*pair)]

    def _for_members(self, team: int, job: Improve) -> list[Improve]:
        """Each member raises penalties only in its own steps, so it must raise them faster."""
        size, apart = self.sizes[team], [job] if job.pool else []  # one recombines, and walks alone
        members = size - len(apart)
        annealing = job.annealing._replace(pressure=job.annealing.pressure * size)
        joint = replace(job, annealing=annealing, pool=())
        if members < 2:
            return [*apart, *[joint] * members]
        log = TeamLog(f"{self._log_name}-{team}-{members}", self._round, members)
        self.needs_new_log |= bool(apart)
        if not self._take_turns:
            return [*apart, *[replace(joint, log=log)] * members]
        return [*apart, *(replace(joint, log=log._replace(seat=k)) for k in range(members))]
