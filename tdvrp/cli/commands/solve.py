"""`tdvrp solve`: one run, or with -m a sweep."""

import hashlib
import os
import secrets
from contextlib import chdir
from datetime import datetime
from pathlib import Path

from hydra.types import RunMode
from omegaconf import DictConfig

from tdvrp.cli.config import composition
from tdvrp.cli.config.arguments import help_text
from tdvrp.cli.config.flags import read_flags
from tdvrp.cli.config.overrides import to_overrides
from tdvrp.cli.config.showing import shell_completion, show
from tdvrp.cli.config.typed import expose, typed
from tdvrp.cli.single_run import run
from tdvrp.solver.config import SolveConfig
from tdvrp.solver.folder_lock import sole_writer
from tdvrp.solver.job import Job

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

Hydra's other options work too: --cfg job|hydra|all, --resolve, -p KEY, --info, --hydra-help.
For tab completion: eval "$(tdvrp -sc install=bash)"
"""


def main(arguments: list[str]) -> int:
    flags = read_flags(arguments)
    if flags.help:
        print(help_text(SolveConfig, USAGE), "\npresets:", sep="\n")
        for group, presets in composition.groups().items():
            print(f"  {group:<13} {', '.join(presets)}")
        return 0
    if flags.shell_completion:
        shell_completion(flags.arguments)
        return 0
    with composition.composer(flags.folders, flags.config_name) as composer:
        if show(composer, flags):
            return 0
        if flags.multirun or composer.asks_for_sweep(flags.arguments):
            return _sweep(composer, to_overrides(flags.arguments, sweep=True))
        return _single_run(composer, composer.compose(to_overrides(flags.arguments, sweep=False)))


def _sweep(composer: composition.Composer, overrides: list[str]) -> int:
    from tdvrp.cli.sweep.launching import sweep

    master = composer.compose(overrides, RunMode.MULTIRUN)
    expose(master)
    if master.out is None:  # the same command gets the same folder, and so skips what is done
        command = " ".join([composer.name, *sorted(overrides)])
        master.out = f"multirun/{hashlib.sha256(os.fsencode(command)).hexdigest()[:8]}"
        overrides = [*overrides, f"out={master.out}"]
    return sweep(composer, master, overrides)


def _single_run(composer: composition.Composer, composed: DictConfig) -> int:
    expose(composed)
    if composed.out is None:
        stem = SolveConfig(str(composed.instance)).stem()
        fresh = f"outputs/{stem}-{datetime.now():%Y%m%d-%H%M%S}-{secrets.token_hex(2)}"
        composed.out = str(composed.resume or fresh).replace("${", r"\${")
    folder, here = Path(str(composed.hydra.run.dir)), Path.cwd()
    composed.hydra.runtime.output_dir = str(folder.absolute()).replace("${", r"\${")
    job = Job(typed(composed), folder, list(composed.hydra.overrides.task))
    job.require_folder()
    codes = []

    def task(_: DictConfig) -> float:
        with chdir(here):  # paths keep their meaning under `hydra.job.chdir`
            code, cost = run(job)
        codes.append(code)
        return cost

    with sole_writer(folder):
        composer.run(composed, task)
    return codes[0]
