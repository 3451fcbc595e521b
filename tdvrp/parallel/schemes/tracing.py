"""The trajectory of a run of several workers, as their master sees it between two rounds."""

from tdvrp.parallel.schemes.master import MasterSearch
from tdvrp.parallel.schemes.rounds import Rounds
from tdvrp.search.gauge import Gauge
from tdvrp.search.statistics import Snapshot, Standing


class Tracer:
    """Keeps `rounds.latest` and `rounds.trajectory`. Iterations are those of one worker."""

    def __init__(self, rounds: Rounds, master: MasterSearch) -> None:
        self._rounds, self._walk = rounds, master.walk
        self._for_latest, self._for_trace = Gauge(master.walk), Gauge(master.walk)
        self._due = 0.0

    def __call__(self) -> None:
        """Before a round. The master takes no steps itself, so it is told of the workers'."""
        rounds, walk = self._rounds, self._walk
        walk.step.number, walk.accepted = rounds.steps, rounds.accepted
        rounds.latest = self._read(self._for_latest)
        if rounds.task.trace and rounds.work >= self._due:
            rounds.trajectory.append(self._read(self._for_trace))
            self._due = (rounds.work // rounds.task.trace + 1) * rounds.task.trace

    def note_last(self) -> None:
        """At the end of the run."""
        self._due = 0.0
        self()

    def _read(self, gauge: Gauge) -> Snapshot:
        rounds, best = self._rounds, self._rounds.best
        snapshot = gauge.read(Standing(best.missing, best.cost, len(best.tours)))
        current = (
            snapshot.current if rounds.count else snapshot.best
        )  # the master has not moved yet
        return snapshot._replace(iterations=rounds.work, current=current)
