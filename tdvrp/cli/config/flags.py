"""The options of `tdvrp solve`. They are those of any Hydra program, and a bare `--cfg`."""

import argparse
import os
from collections.abc import Sequence
from typing import NoReturn

from tdvrp.errors import InputError

_CHOICES = {
    ("--cfg", "-c"): ("root", "job", "hydra", "all"),
    ("--info", "-i"): ("all", "config", "defaults", "defaults-tree", "plugins", "searchpath"),
}


class Parser(argparse.ArgumentParser):
    """Parses the options, and raises an InputError where argparse would exit."""

    def __init__(self) -> None:
        super().__init__("tdvrp solve", add_help=False, allow_abbrev=False)
        self.add_argument("arguments", nargs="*", help="the problem, and key=value")
        for meaning, *names in (
            ("tdvrp's help", "--help", "-h"),
            ("Hydra's help", "--hydra-help"),
            ("run one job, which is the default", "--run", "-r"),
            ("run a sweep", "--multirun", "-m"),
            ("with --cfg, resolve interpolations", "--resolve"),
            ("install=SHELL or uninstall=SHELL", "--shell-completion", "-sc"),
        ):
            self.add_argument(*names, action="store_true", help=meaning)
        for pair, choices in _CHOICES.items():
            self.add_argument(*pair, choices=choices, help=f"print one of {', '.join(choices)}")
        self.add_argument("--package", "-p", help="with --cfg, the key to print")
        self.add_argument("--config-name", "-cn", default="config", help="the root config")
        self.add_argument(
            *("--config-dir", "-cd", "--config-path", "-cp"),
            action="append",
            default=[],
            dest="folders",
            help="a folder with configs of your own",
        )

    def error(self, message: str) -> NoReturn:
        raise InputError(message)


def read_flags(arguments: Sequence[str]) -> argparse.Namespace:
    """Return the options by their long names, and under `arguments` all that is no option."""
    flags, rest = Parser().parse_known_args(_with_choices(arguments))
    for argument in rest:
        if argument.startswith("-") and not os.path.exists(argument):
            example = argument.lstrip("-").split("=")[0].replace("-", "_")
            raise InputError(f"unknown option '{argument}'; keys are given as {example}=VALUE")
    flags.arguments += rest
    if (flags.resolve or flags.package) and not flags.cfg:
        raise InputError("--resolve and --package need --cfg")
    return flags


def _with_choices(arguments: Sequence[str]) -> list[str]:
    """Give a bare `--cfg` or `--info` its first choice, so that a path may follow it."""
    words = []
    for word, following in zip(arguments, [*arguments[1:], ""], strict=False):
        words.append(word)
        for names, choices in _CHOICES.items():
            if word in names and following not in choices:
                words.append(choices[0])
    return words
