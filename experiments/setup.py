"""What a study is asked to do, and the sweep that does it."""

import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from tdvrp.analysis.best_known import Best, read_best_known
from tdvrp.analysis.runs import StudyRun, read_runs
from tdvrp.cli.commands import solve
from tdvrp.cli.terminal.messages import say
from tdvrp.errors import InputError
from tdvrp.option import option

HERE = Path(__file__).parent


class SweepFailed(Exception):
    """It was interrupted or a job has failed, and has said so."""

    def __init__(self, code: int) -> None:
        self.code = code


@dataclass
class Setup:
    study: Literal["classes", "cities", "times", "windows", "tuning"] = option("see above")
    data: Path = option("the folder of the public instances and maps")
    form: Literal["short", "full"] = option("short: minutes on two cores; full: a server", "short")
    out: Path = option("the folder for runs, tables and plots", Path("multirun/experiments"))
    cities: str | None = option("a glob of city instances, instead of generated ones", None)
    methods: tuple[str, ...] = option("default, bonntour, or both side by side", ("default",))
    sets: tuple[str, ...] = option("for `classes`", ("x", "gh", "lilim", "dabia"))
    seconds: float | None = option("for `classes`: this long on two workers, not by effort", None)
    overrides: tuple[str, ...] = option("as after --", ())

    @property
    def efforts(self) -> tuple[str, str]:
        """Those that stand for the paper's default and high effort."""
        return ("quick", "default") if self.form == "short" else ("default", "high")

    def best_known(self) -> dict[tuple[str, ...], Best]:
        return read_best_known(self.data / "best_known.csv")

    @property
    def folder(self) -> Path:
        """Where a method's runs are. Tables and plots are named after it."""
        name = f"{self.study}-{self.form}" + (f"-{self.seconds:g}s" if self.seconds else "")
        return self.out / "-".join([name, *(self.methods if self.methods != ("default",) else ())])

    def sweep(
        self,
        config: str,
        instances: Sequence[Path],
        known: Mapping[tuple[str, ...], Best] | None = None,
    ) -> list[StudyRun]:
        """Run a root config of `conf/` with one method. Returns the runs of these instances."""
        configs = ["--config-dir", str(HERE / "conf"), "--config-name", config]
        (method,) = self.methods
        configs += [] if method == "default" else [f"+method={method}"]
        configs += [f"time_limit={self.seconds:g}", "workers=2"] if self.seconds else []
        keys = [*configs, *self.overrides, f"out={self.folder}"]
        say(f"tdvrp solve -m {shlex.join(keys)} and {len(instances)} instances")
        if code := solve.main(["-m", *keys, *map(str, instances)]):
            raise SweepFailed(code)
        runs = read_runs(self.folder, dict(known or {}))
        runs = [run for run in runs if Path(run.record.instance) in instances]
        return [run for run in runs if run.record.status == "done"]


def only(runs: Sequence[StudyRun], key: str, value: str) -> list[StudyRun]:
    """The runs with this override, which may differ in nothing but instance and seed."""
    chosen = [run for run in runs if run.record.overrides.get(key) == value]
    if len(labels := sorted({run.label for run in chosen})) > 1:
        raise InputError(
            f"the folder has runs of '{labels[0]}' and of '{labels[1]}', "
            "which one row would mix; give each setting its own out="
        )
    return chosen
