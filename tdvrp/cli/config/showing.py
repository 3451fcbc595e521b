"""The options that print and run nothing: the config, Hydra's information, and tab completion."""

import os
from argparse import Namespace
from contextlib import suppress

from hydra.core.utils import env_override
from hydra.errors import HydraException

from tdvrp.cli.config.composition import Composer, composer
from tdvrp.cli.config.flags import Parser, read_flags
from tdvrp.cli.config.overrides import to_overrides
from tdvrp.cli.config.typed import typed
from tdvrp.cli.main import COMMANDS
from tdvrp.errors import InputError

_SHELLS = ("bash", "fish", "zsh")


def show(composer: Composer, flags: Namespace) -> bool:
    """Print what the flags ask for. False if they ask for nothing."""
    hydra, name = composer.hydra, composer.name
    if flags.hydra_help:
        hydra.hydra_help(name, Parser(), Namespace(overrides=[]))
    elif flags.info:
        hydra.show_info(flags.info, name, to_overrides(flags.arguments, sweep=False))
    elif flags.cfg == "root" and not flags.package:
        overrides = ["instance=FILE", *to_overrides(flags.arguments, sweep=False)]
        print(typed(composer.compose(overrides)).to_yaml(), end="")
    elif flags.cfg:
        overrides, part = to_overrides(flags.arguments, sweep=False), flags.cfg
        hydra.show_cfg(name, overrides, part.replace("root", "job"), flags.package, flags.resolve)
    else:
        return False
    return True


def shell_completion(arguments: list[str]) -> None:
    """Install or remove tab completion, or answer a shell's query."""
    action, _, shell = " ".join(arguments).partition("=")
    if action not in ("install", "uninstall", "query") or shell not in _SHELLS:
        raise InputError(f"-sc: expected install=SHELL or uninstall=SHELL, of {', '.join(_SHELLS)}")
    if action != "query":
        with composer() as own:
            own.hydra.shell_completion(own.name, arguments)
        return
    with suppress(InputError, HydraException):  # a line that is half typed gets no suggestions
        _complete(os.environ.get("COMP_LINE", ""), shell)


def _complete(line: str, shell: str) -> None:
    """Print the completions of a line. Hydra gets only its overrides, which is all it knows."""
    *words, last = [*line.split(), ""] if line.endswith(" ") else line.split() or [""]
    if len(words) == 1:
        print(*(command for command in COMMANDS if command.startswith(last)), sep="\n")
    elif words[1:2] == ["solve"] and not last.startswith("-"):
        flags = read_flags(words[2:])
        overrides = to_overrides([each for each in flags.arguments if "=" in each], flags.multirun)
        line = " ".join(["tdvrp", *["-m"] * flags.multirun, *overrides, last])
        with composer(flags.folders, flags.config_name) as own, env_override({"COMP_LINE": line}):
            own.hydra.shell_completion(own.name, [f"query={shell}"])
