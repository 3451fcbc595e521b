"""Composes the config of `tdvrp solve` with Hydra, and words Hydra's refusals."""

import io
import os
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, redirect_stderr
from dataclasses import dataclass
from typing import Any

import yaml
from hydra import initialize_config_dir
from hydra.core.global_hydra import GlobalHydra
from hydra.core.utils import run_job
from hydra.errors import HydraException, MissingConfigException, OverrideParseException
from hydra.types import HydraContext, RunMode
from omegaconf import DictConfig
from omegaconf.errors import OmegaConfBaseException

from tdvrp.cli.config.arguments import require_known
from tdvrp.cli.config.hydra_internals import Callbacks, Hydra, Loader
from tdvrp.cli.config.overrides import MAY_ASK_FOR_SWEEP
from tdvrp.conf_folder import conf_folder
from tdvrp.errors import InputError
from tdvrp.hints import suggestion


@dataclass(frozen=True)
class Composer:
    """Composes configs from one root config, which has this `name`."""

    hydra: Hydra
    name: str

    def compose(self, overrides: Sequence[str], mode: RunMode = RunMode.RUN) -> DictConfig:
        """Return the root config with these overrides."""
        return self.hydra.compose_config(self.name, list(overrides), mode)

    def asks_for_sweep(self, arguments: Sequence[str]) -> bool:
        """Return whether an argument or a config of the user's sets `hydra.mode` to MULTIRUN."""
        choices = list(filter(MAY_ASK_FOR_SWEEP.match, arguments))
        if self.name == "config" and not choices:
            return False
        return self.hydra.get_mode(self.name, choices) == RunMode.MULTIRUN

    def run(self, composed: DictConfig, task: Callable[[DictConfig], Any]) -> Any:
        """Run one job with Hydra's callbacks, logging and environment.

        This is `Hydra.run` for a config that has been checked before any folder is made.
        """
        composed.hydra.mode = RunMode.RUN
        context = HydraContext(self.hydra.config_loader, Callbacks(composed))
        context.callbacks.on_run_start(config=composed, config_name=self.name)
        ended = run_job(task, composed, "hydra.run.dir", None, context)
        context.callbacks.on_run_end(config=composed, config_name=self.name, job_return=ended)
        with redirect_stderr(io.StringIO()):  # Hydra would add a line to the task's own error
            return ended.return_value


@contextmanager
def composer(folders: Sequence[str] = (), name: str = "config") -> Iterator[Composer]:
    """Set Hydra up on tdvrp's configs, and on those in the user's `folders`, which come first.

    What Hydra raises within the block becomes an InputError.
    """
    with initialize_config_dir(str(conf_folder()), job_name="solve", version_base="1.3"):
        search_path = GlobalHydra.instance().config_loader().get_search_path()
        for folder in folders:
            if not os.path.isdir(folder):
                raise InputError(f"--config-dir {folder}: there is no such folder")
            search_path.prepend("command-line", f"file://{os.path.abspath(folder)}")
        hydra = GlobalHydra.instance().hydra = Hydra("solve", Loader(search_path))
        try:
            yield Composer(hydra, name)
        except (HydraException, OmegaConfBaseException, yaml.YAMLError) as error:
            if match := re.match(r"Could not override '([^']+)'", str(error)):
                _require_key(match[1], Composer(hydra, name).compose([], RunMode.MULTIRUN))
            raise _refusal(error) from None


def _require_key(key: str, node: Any) -> None:
    prefix = ""
    for part in key.split("."):
        if not isinstance(node, DictConfig):
            raise InputError(f"unknown key '{key}': '{prefix[:-1]}' has no keys of its own")
        require_known(part, [str(name) for name in node if name != "hydra" or part == name], prefix)
        node, prefix = node[part], f"{prefix}{part}."


def _refusal(error: Exception) -> InputError:
    """Word an error of Hydra, OmegaConf or YAML in one line."""
    if isinstance(error, OverrideParseException):
        return InputError(
            f"cannot read '{error.override}'; put the value in quotes: \"key='value'\""
        )
    if isinstance(error, MissingConfigException) and error.options:
        group, _, choice = str(error.missing_cfg_file).rpartition("/")
        hint = suggestion(choice, error.options) or f"; there are {', '.join(error.options)}"
        return InputError(f"{group}={choice}: there is no such preset{hint}")
    if isinstance(error, yaml.YAMLError):
        return InputError(" ".join(str(error).split()))
    cause = error.__cause__ or error
    if isinstance(cause, OmegaConfBaseException):
        reason = str(cause).splitlines()[0]
        return InputError(f"{cause.full_key}: {reason}" if cause.full_key else reason)
    if match := re.match(r"Ambiguous value for argument '(.*)'", str(error)):
        return InputError(f"{match[1]}: several values need -m, which runs a sweep")
    return InputError(" ".join(str(error).split("Config search path")[0].split()))
