"""Who shares a walk with whom, where a plan has too few tours to give each worker a good part.

A part of a few tours soon has nothing left to gain, since a stop's other good places are in tours
of other parts. Workers on one machine can instead all walk on a large part (`kernels.log`).
"""

import secrets
from collections.abc import Sequence
from dataclasses import replace

from tdvrp.parallel.worker.jobs import Improve, Meeting

_ROUNDS_IN_A_ROOM = 32  # a worker that missed a room's opening walks alone until the next


class Teams:
    """`sizes` are those of the current round's teams, in the order of the crew's workers."""

    def __init__(self, least_tours: int) -> None:
        self.sizes: list[int] = []
        self._least_tours, self._room, self._round = max(least_tours, 1), "", 0
        self._one_stayed_away = False

    def form(self, machines: Sequence[int], tours: int) -> None:
        """Before a round. Each machine's workers form as many teams as their tours allow."""
        sizes = []
        for workers in filter(None, machines):
            count = min(max(tours * workers // (sum(machines) * self._least_tours), 1), workers)
            sizes += [(workers + k) // count for k in range(count)]
        self._round += 1
        if sizes != self.sizes or self._round == _ROUNDS_IN_A_ROOM or self._one_stayed_away:
            self.sizes, self._room, self._round = sizes, secrets.token_hex(8), 0
        self._one_stayed_away = False

    def jobs(self, jobs: Sequence[Improve]) -> list[Improve]:
        """One for each worker, from one for each part. Teams beyond the parts repeat one."""
        repeats = [replace(jobs[k % len(jobs)], pool=()) for k in range(len(jobs), len(self.sizes))]
        return [own for pair in enumerate([*jobs, *repeats]) for own in self._for_members(*pair)]

    def _for_members(self, team: int, job: Improve) -> list[Improve]:
        """Each presses only with its own steps, so it presses harder."""
        size = self.sizes[team]
        climate = job.climate._replace(pressure=job.climate.pressure * size)
        meeting = Meeting(f"{self._room}-{team}", self._round, size) if size > 1 else None
        joint = replace(job, climate=climate, meeting=meeting, pool=())
        self._one_stayed_away |= bool(job.pool)  # to recombine
        return [job if job.pool else joint] + [joint] * (size - 1)
