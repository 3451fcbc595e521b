"""A `tdvrp solve` whose config Hydra composes: to be shown, run once, or swept."""

import hashlib
import os
from argparse import Namespace
from contextlib import chdir
from pathlib import Path

from hydra.types import RunMode
from omegaconf import DictConfig

from tdvrp.cli.config import composition
from tdvrp.cli.config.overrides import to_overrides
from tdvrp.cli.config.showing import shell_completion, show
from tdvrp.cli.config.typed import expose, typed
from tdvrp.cli.single_run import default_folder, run
from tdvrp.solver.folder_lock import sole_writer
from tdvrp.solver.job import Job


def compose_and_run(flags: Namespace) -> int:
    """Do what the flags ask for, and return the exit code."""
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
        folder_name = default_folder(str(composed.instance), composed.resume)
        composed.out = folder_name.replace("${", r"\${")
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
