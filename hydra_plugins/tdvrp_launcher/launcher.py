"""Hands a sweep's jobs over all at once. Every Hydra program imports this, so it stays light."""

from collections.abc import Sequence
from typing import Any

from hydra.core.config_store import ConfigStore
from hydra.core.utils import JobReturn, JobStatus
from hydra.plugins.launcher import Launcher
from hydra.types import HydraContext
from omegaconf import DictConfig


class SideBySideLauncher(Launcher):
    """For a task function with a method `run_all`, which gives a value for each config."""

    def setup(self, *, hydra_context: HydraContext, task_function: Any, config: DictConfig) -> None:
        self.loader = hydra_context.config_loader
        self.run_all = task_function.run_all
        self.config = config

    def launch(
        self, job_overrides: Sequence[Sequence[str]], initial_job_idx: int
    ) -> list[JobReturn]:
        configs = [self.loader.load_sweep_config(self.config, list(job)) for job in job_overrides]
        for number, config in enumerate(configs, initial_job_idx):
            config.hydra.job.id = config.hydra.job.num = number
        return [
            JobReturn(overrides=overrides, status=JobStatus.COMPLETED, _return_value=value)
            for overrides, value in zip(job_overrides, self.run_all(configs), strict=True)
        ]


ConfigStore.instance().store(
    group="hydra/launcher", name="tdvrp", node={"_target_": f"{__name__}.SideBySideLauncher"}
)
