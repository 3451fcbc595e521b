"""`tdvrp solve -m`: hands Hydra's sweeper a task function that suits the launcher.

tdvrp's own launcher gets a `Sweep`, which runs all jobs side by side. Any other one, such as
joblib's or submitit's, gets a `OneByOne`, which it pickles and calls where it likes.
"""

import math
import re
import shlex
from collections import Counter
from collections.abc import Sequence
from contextlib import ExitStack, chdir
from pathlib import Path

from hydra.core.hydra_config import HydraConfig
from hydra.types import HydraContext
from omegaconf import DictConfig

from tdvrp.cli.config.composition import Composer
from tdvrp.cli.config.typed import without_hydra
from tdvrp.cli.stopping import INTERRUPTED, Signals
from tdvrp.cli.sweep import endings, jobs
from tdvrp.cli.sweep.composing import JobComposer, job_of
from tdvrp.cli.sweep.endings import Ending
from tdvrp.cli.sweep.runner import Stopped, Sweep
from tdvrp.cli.terminal.messages import say
from tdvrp.errors import InputError
from tdvrp.solver.folder_lock import sole_writer
from tdvrp.solver.job import Job
from tdvrp.solver.record import RunRecord


def sweep(composer: Composer, master: DictConfig, overrides: list[str]) -> int:
    """Run the sweep whose config is `master`, and give the exit code."""
    if not master.hydra.launcher._target_.endswith(".SideBySideLauncher"):
        batches = composer.hydra.multirun(composer.name, OneByOne(), overrides)
        ended = [job.return_value for batch in batches or () for job in batch]
        return _conclude(ended, len(ended), master)
    with Signals() as signals, ExitStack() as stack:
        runner = Sweep(stack, signals)
        try:
            composer.hydra.multirun(composer.name, runner, overrides)
        except Stopped:
            _conclude(list(runner.endings.values()), len(runner.jobs), master)
            return INTERRUPTED
        return _conclude(list(runner.endings.values()), len(runner.jobs), master)


class OneByOne:
    """Each call reads, solves and writes one job. After a signal, it leaves the others undone."""

    def __init__(self) -> None:
        self.stopped = False

    def expect(
        self, context: HydraContext, master: DictConfig, batch: Sequence[Sequence[str]]
    ) -> None:
        """Check the jobs before any is launched, and record those whose folders are known."""
        composer = JobComposer(context.config_loader, master)
        expected = [composer.job(overrides, number) for number, overrides in enumerate(batch)]
        jobs.warn_of_idle_schemes(expected)
        texts = str((batch, master.hydra.sweep, without_hydra(master)))
        if not re.search(r"hydra[.:]job\.(id|num)", texts):  # which the launcher will set
            jobs.record_as_waiting(expected)

    def __call__(self, composed: DictConfig) -> Ending:
        if self.stopped:
            return Ending.of("not run", math.inf)
        with chdir(HydraConfig.get().runtime.cwd):
            job = job_of(composed)
            try:
                with sole_writer(job.folder):
                    ending = self._run(job)
            except InputError as error:  # the folder is another run's
                ending = endings.refused(error)
        say(f"{job.folder.name}: {ending.news}")
        return ending

    def _run(self, job: Job) -> Ending:
        [(_, prepared)] = jobs.prepare_all([job])
        if isinstance(prepared, RunRecord):
            return endings.skipped(prepared)
        if isinstance(prepared, Exception):
            return endings.failed(job, prepared)
        try:
            with Signals() as signals:
                result = prepared.search.run(signals.stop)
        except Exception as error:
            return endings.failed(job, error)
        self.stopped = signals.stop.is_set()
        return endings.written(prepared, result, "stopped" if self.stopped else "done")


def _conclude(ended: Sequence[Ending], total: int, master: DictConfig) -> int:
    tally = Counter(each.status for each in ended) + Counter({"not run": total - len(ended)})
    if tally:
        print("Jobs:", ", ".join(f"{number} {status}" for status, number in tally.items()))
    print(f"For a table: tdvrp table {shlex.quote(str(Path(master.hydra.sweep.dir)))}")
    if tally["stopped"] or tally["not run"]:
        say("Interrupted. The same command goes on with the jobs that are not done.")
        return INTERRUPTED
    return min((each.code for each in ended if each.code), default=0)
