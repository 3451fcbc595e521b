"""Hands a sweep's jobs over all at once. Every Hydra program imports this, so it stays light."""

from collections.abc import Sequence
from typing import Any

from hydra._internal.core_plugins import basic_sweeper  # Hydra has no public name for it
from hydra.core.config_store import ConfigStore
from hydra.core.utils import JobReturn
from hydra.plugins.launcher import Launcher
from hydra.types import HydraContext
from omegaconf import DictConfig


class SideBySideLauncher(Launcher):
    """For a task function with a method `run_all`."""

    def setup(self, *, hydra_context: HydraContext, task_function: Any, config: DictConfig) -> None:
        self.context, self.task, self.config = hydra_context, task_function, config

    def launch(
        self, job_overrides: Sequence[Sequence[str]], initial_job_idx: int
    ) -> list[JobReturn]:
        return self.task.run_all(self.context, self.config, job_overrides, initial_job_idx)


class GridSweeper(basic_sweeper.BasicSweeper):
    """Hydra's basic sweeper, which leaves the check of the jobs to the task function's `expect`.

    Its own check composes every job in full, which takes a fifth of a second each.
    """

    def setup(self, *, hydra_context: HydraContext, task_function: Any, config: DictConfig) -> None:
        super().setup(hydra_context=hydra_context, task_function=task_function, config=config)
        self.task = task_function

    def validate_batch_is_legal(self, batch: Sequence[Sequence[str]]) -> None:
        self.task.expect(self.hydra_context, self.config, batch)


_store = ConfigStore.instance().store
_store("tdvrp", {"_target_": f"{__name__}.SideBySideLauncher"}, "hydra/launcher")
_store(
    "tdvrp",
    basic_sweeper.BasicSweeperConf(_target_=f"{__name__}.GridSweeper"),
    "hydra/sweeper",
)
