"""All of Hydra's private interfaces that tdvrp uses.

`hydra.main` reads `sys.argv` itself, and ends the process with a traceback on any fault. tdvrp
takes bare paths and gives one message, so it calls the object that `hydra.main` is built on. Hydra
is pinned to one minor version for this, and `tests/cli/config/test_hydra.py` uses each name here.
"""

from contextlib import suppress
from typing import Any

from hydra._internal.callbacks import Callbacks
from hydra._internal.config_loader_impl import ConfigLoaderImpl
from hydra._internal.hydra import Hydra
from omegaconf import DictConfig
from omegaconf.errors import OmegaConfBaseException

from tdvrp.cli.config.typed import add_defaults, free_values, job_name, typed_job

__all__ = ["Callbacks", "Hydra", "Loader"]


class Loader(ConfigLoaderImpl):
    """Hydra's loader, with what only tdvrp knows. Launchers take it along to their processes."""

    def load_configuration(self, *arguments: Any, **options: Any) -> DictConfig:
        """Compose a config, and add the defaults that its presets leave out."""
        composed = super().load_configuration(*arguments, **options)
        if "instance" in composed:  # for its own help, Hydra loads no config of ours
            add_defaults(composed)
        return composed

    def load_sweep_config(
        self, master_config: DictConfig, sweep_overrides: list[str]
    ) -> DictConfig:
        """Compose a job's config and name its folder, unless that waits for the launcher."""
        composed = super().load_sweep_config(master_config, sweep_overrides)
        with suppress(OmegaConfBaseException):
            if composed.hydra.sweep.subdir == "":
                composed.hydra.sweep.subdir = job_name(typed_job(composed), free_values(composed))
        return composed
