"""Tells Hydra's callbacks of the jobs that tdvrp's own launcher runs, in the command's process."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from hydra.core.utils import JobReturn, JobStatus
from hydra.types import HydraContext
from omegaconf import DictConfig, OmegaConf

from tdvrp.cli.config.typed import expose, without_hydra
from tdvrp.cli.sweep.composing import JobComposer
from tdvrp.solver.job import Job


class JobCallbacks:
    """Calls Hydra's callbacks for jobs. It composes their configs only if there are any."""

    def __init__(self, context: HydraContext, composer: JobComposer, task: Any) -> None:
        self.callbacks, self.composer, self.task = context.callbacks, composer, task
        self._running: dict[Path, DictConfig] = {}

    def started(self, job: Job, number: int) -> None:
        """Tell the callbacks that a job begins."""
        if self.composer.master.hydra.callbacks:
            composed = self._running[job.folder] = self.composer.compose(job.overrides, number)
            composed.hydra.runtime.output_dir = str(job.folder.absolute())
            expose(composed)
            self.callbacks.on_job_start(config=composed, task_function=self.task)

    def ended(self, job: Job, cost: float) -> None:
        """Tell the callbacks how a job has ended."""
        if (composed := self._running.pop(job.folder, None)) is not None:
            expose(composed)
            ended = job_return(job.overrides, cost)
            ended.cfg = without_hydra(composed)
            ended.hydra_cfg = OmegaConf.masked_copy(composed, "hydra")
            self.callbacks.on_job_end(config=composed, job_return=ended)


def job_return(overrides: Sequence[str], cost: float) -> JobReturn:
    """Describe a job's end to the sweeper. A failure is an infinite cost, so that it goes on."""
    ended = JobReturn(overrides, None, None, os.getcwd(), "solve", JobStatus.COMPLETED)
    ended.return_value = cost
    return ended
