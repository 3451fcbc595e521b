"""`tdvrp solve`: one run, or with -m a sweep."""

import argparse
import hashlib
import os
import secrets
from datetime import datetime
from pathlib import Path
from typing import NoReturn

from hydra.types import RunMode
from omegaconf import DictConfig

from tdvrp.cli.config import composition
from tdvrp.cli.config.arguments import help_text
from tdvrp.cli.config.keys import SolveConfig
from tdvrp.cli.config.overrides import to_overrides
from tdvrp.cli.run.job import Job
from tdvrp.cli.run.single_run import run
from tdvrp.errors import InputError

USAGE = """
usage: tdvrp solve FILE [key=value ...]

Plans the tours of a problem, and writes solution.json, stops.csv and report.html.
Ctrl-C ends the search early, and writes the best plan so far.

  tdvrp solve examples/city.yaml
  tdvrp solve FILE time_limit=30 workers=1 seed=0 out=DIR
  tdvrp solve FILE effort=high operators=paper
  tdvrp solve FILE resume=DIR
  tdvrp solve FILE initial=DIR/solution.json lock_until=12:00
  tdvrp solve FILE +operators.mix.mine.file=my.py
  tdvrp solve -m 'instance=data/*.vrp' seed=0,1,2 out=DIR

options:
  -m, --multirun      a sweep: one job for each combination of the values given
  --cfg               print the resulting config, and do not run
  --config-dir DIR    a folder with presets or root configs of your own
  --config-name NAME  the root config to use
"""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(message)


def main(arguments: list[str]) -> int:
    flags = _flags(arguments)
    if flags.help:
        print(help_text(SolveConfig, USAGE), "\npresets:", sep="\n")
        for group, presets in composition.groups().items():
            print(f"  {group:<13} {', '.join(presets)}")
        return 0
    with composition.composer(flags.config_dir, flags.config_name) as composer:
        is_sweep = flags.multirun or (composer.asks_for_sweep() and not flags.cfg)
        overrides = to_overrides(flags.arguments, is_sweep)
        if flags.cfg:
            config = composition.typed(composer.compose(["instance=FILE", *overrides]))
            print(config.to_yaml(), end="")
            return 0
        if is_sweep:
            from tdvrp.cli.sweep.runner import sweep

            if composer.compose(overrides, RunMode.MULTIRUN).out is None:
                overrides.append(f"out={_sweep_folder(flags.config_name, overrides)}")
            return sweep(composer, overrides)
        job = _single_job(composer.compose(overrides))
    return run(job)


def _single_job(composed: DictConfig) -> Job:
    config = composition.typed(composed)
    if config.out is None:
        fresh = f"outputs/{config.stem()}-{datetime.now():%Y%m%d-%H%M%S}-{secrets.token_hex(2)}"
        composed.out = (config.resume or fresh).replace("${", r"\${")
    return Job(config, Path(composed.hydra.run.dir), list(composed.hydra.overrides.task))


def _flags(arguments: list[str]) -> argparse.Namespace:
    parser = _Parser(add_help=False, allow_abbrev=False)
    parser.add_argument("-h", "--help", action="store_true")
    parser.add_argument("-m", "--multirun", action="store_true")
    parser.add_argument("--cfg", action="store_true")
    parser.add_argument("--config-dir", "-cd")
    parser.add_argument("--config-name", "-cn", default="config")
    flags, rest = parser.parse_known_args(arguments)
    for argument in rest:
        if argument.startswith("-") and not os.path.exists(argument):
            example = argument.lstrip("-").split("=")[0].replace("-", "_")
            raise InputError(f"unknown option '{argument}'; keys are given as {example}=VALUE")
    flags.arguments = [each for each in rest if not (flags.cfg and each == "job")]  # Hydra's form
    return flags


def _sweep_folder(config_name: str, overrides: list[str]) -> str:
    """The same command gets the same folder, and so skips the jobs that are done."""
    command = " ".join([config_name, *sorted(overrides)])
    return f"multirun/{hashlib.sha256(os.fsencode(command)).hexdigest()[:8]}"
