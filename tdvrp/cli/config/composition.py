"""Composes the config of `tdvrp solve` with Hydra, and words Hydra's refusals."""

import json
import os
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass, fields
from pathlib import Path
from typing import Any

import yaml
from hydra import initialize_config_dir
from hydra._internal.hydra import Hydra
from hydra.core.config_store import ConfigStore
from hydra.core.global_hydra import GlobalHydra
from hydra.errors import HydraException, MissingConfigException, OverrideParseException
from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from tdvrp.cli.config.arguments import require_known
from tdvrp.cli.config.assuming import Assumptions
from tdvrp.cli.config.keys import SolveConfig
from tdvrp.conf_folder import conf_folder
from tdvrp.errors import InputError
from tdvrp.hints import suggestion
from tdvrp.parallel.options import Parallel
from tdvrp.search.config.options import Effort, Operators
from tdvrp.search.config.presets import resolve

_KEYS = [field.name for field in fields(SolveConfig)]


@dataclass(frozen=True)
class Composer:
    """Hydra, with the name of the root config."""

    hydra: Hydra
    name: str

    def compose(self, overrides: Sequence[str], mode: RunMode = RunMode.RUN) -> DictConfig:
        return self.hydra.compose_config(self.name, list(overrides), mode)

    def asks_for_sweep(self) -> bool:
        """Whether the root config is one of the user's, with `hydra.mode: MULTIRUN`."""
        return self.name != "config" and self.hydra.get_mode(self.name, []) == RunMode.MULTIRUN


@contextmanager
def composer(folder: str | None = None, name: str = "config") -> Iterator[Composer]:
    """Hydra on tdvrp's configs, and on those in the user's `folder`, which come first.

    What Hydra raises within the block becomes an InputError.
    """
    if folder is not None and not os.path.isdir(folder):
        raise InputError(f"--config-dir {folder}: there is no such folder")
    ConfigStore.instance().store(name="solve_schema", node=SolveConfig)
    with initialize_config_dir(str(conf_folder()), job_name="solve", version_base="1.3"):
        hydra = GlobalHydra.instance().hydra
        assert hydra is not None
        if folder is not None:
            search_path = hydra.config_loader.get_search_path()
            search_path.prepend("command-line", f"file://{os.path.abspath(folder)}")
            GlobalHydra.instance().clear()
            hydra = Hydra.create_main_hydra2("solve", search_path)
        try:
            yield Composer(hydra, name)
        except (HydraException, OmegaConfBaseException, yaml.YAMLError) as error:
            if match := re.match(r"Could not override '([^']+)'", str(error)):
                _require_key(match[1], Composer(hydra, name).compose([], RunMode.MULTIRUN))
            raise _refusal(error) from None


def groups() -> dict[str, list[str]]:
    """The presets that ship with tdvrp, by group."""
    return {
        group: sorted(path.stem for path in Path(conf_folder(), group).glob("*.yaml"))
        for group in ("effort", "operators", "parallel", "assume")
    }


def typed(composed: DictConfig) -> SolveConfig:
    """Resolve and validate a composed config."""
    keys = [str(key) for key in composed if key != "hydra"]
    for key in keys:
        require_known(key, _KEYS)  # `+key=value` gets past Hydra
    content = OmegaConf.to_container(OmegaConf.masked_copy(composed, keys), resolve=True)
    config = OmegaConf.to_object(OmegaConf.merge(SolveConfig, _literal(content)))
    assert isinstance(config, SolveConfig)
    config.validate()
    config.effort = _complete(Effort, "effort", config.effort)
    config.operators = _complete(Operators, "operators", config.operators)
    config.parallel = _complete(Parallel, "parallel", config.parallel)
    config.assume = _complete(Assumptions, "assume", config.assume)
    return config


def _complete(kind: type, group: str, content: dict[str, Any]) -> dict[str, Any]:
    """A group's content with every default, in the plain types of YAML."""
    return json.loads(json.dumps(asdict(resolve(kind, group, content))))


def _require_key(key: str, node: Any) -> None:
    prefix = ""
    for part in key.split("."):
        if not isinstance(node, DictConfig):
            raise InputError(f"unknown key '{key}': '{prefix[:-1]}' has no keys of its own")
        require_known(part, [str(name) for name in node if name != "hydra" or part == name], prefix)
        node, prefix = node[part], f"{prefix}{part}."


def _refusal(error: Exception) -> InputError:
    """One line from an error of Hydra, OmegaConf or YAML."""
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
        reason = str(cause).splitlines()[0].removesuffix(" in 'SolveConfig'")
        if cause.object_type is SolveConfig and str(cause.key) not in _KEYS:
            reason = f"unknown key{suggestion(str(cause.key), _KEYS)}"
        return InputError(f"{cause.full_key}: {reason}" if cause.full_key else reason)
    if match := re.match(r"Ambiguous value for argument '(.*)'", str(error)):
        return InputError(f"{match[1]}: several values need -m, which runs a sweep")
    return InputError(" ".join(str(error).split("Config search path")[0].split()))


def _literal(content: Any) -> Any:
    """Resolved content, protected from being resolved again."""
    if isinstance(content, dict):
        return {key: _literal(value) for key, value in content.items()}
    return content.replace("${", r"\${") if isinstance(content, str) else content
