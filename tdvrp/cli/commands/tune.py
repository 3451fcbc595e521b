"""`tdvrp tune`: better values for the keys of `operators`, on instances of your own."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from tdvrp.cli.commands import solve
from tdvrp.cli.config.arguments import parse
from tdvrp.errors import InputError
from tdvrp.option import option

if TYPE_CHECKING:
    from tdvrp.analysis.tuning.task import TuningTask

USAGE = """
usage: tdvrp tune FILE [key=value ...]

Lets Optuna search the space in FILE, stops poor trials early, and judges the winner on held-out
instances. The winner becomes the preset `best`. The same command goes on where it was stopped.

  tdvrp tune examples/tuning/space.yaml 'instances=data/x/X-n1*.vrp' 'held_out=data/x/X-n2*.vrp'
"""


@dataclass
class Options:
    task: Path = option("a YAML file with the space to search")
    instances: tuple[str, ...] = option("paths or globs to tune on, in place of the file's", ())
    held_out: tuple[str, ...] = option("likewise, those for the verdict", ())
    trials: int | None = option("the number of trials, in place of the file's", None)
    out: Path = option("the folder for the presets and the runs", Path("tuning"))


def main(arguments: list[str]) -> int:
    options = parse(Options, arguments, USAGE, positional=["task"])
    from tdvrp.analysis.tuning.task import read_task

    task = read_task(options.task)
    given = {key: getattr(options, key) for key in ("instances", "held_out", "trials")}
    try:
        task = replace(task, **{k: value for k, value in given.items() if value not in (None, ())})
    except ValueError as error:
        raise InputError(str(error)) from None
    return tune(task.with_files(), options.out)


def tune(task: "TuningTask", folder: Path) -> int:
    """Tune in this folder, and print the verdict. The exit code is that of a sweep that fails."""
    import pandas as pd

    from tdvrp.analysis.export import write_table
    from tdvrp.analysis.tuning.tuner import Tuner

    def sweep(arguments: list[str]) -> None:
        if code := solve.main(["-m", *arguments]):
            raise SystemExit(code)

    if not task.instances:
        raise InputError("there are no instances to tune on; give instances=GLOB")
    tuner = Tuner(task, folder, sweep)
    winner = tuner.tune()
    write_table(pd.DataFrame(tuner.trials), folder / "trials.csv")
    verdict = tuner.verdict(winner)
    stopped = sum(trial["score"] is None for trial in tuner.trials)
    print(f"Of {task.trials} trials, {stopped} were stopped early. The winner is {winner}.")
    print(*(f"  {key}={value}\n" for key, value in tuner.presets[winner].items()), sep="", end="")
    print(verdict, f"Use it with --config-dir {folder / 'conf'} operators=best", sep="\n")
    return 0
