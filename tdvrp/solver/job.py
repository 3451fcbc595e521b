"""One job of `tdvrp solve`: from its config to a search that needs no file."""

import hashlib
import os
import tempfile
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from tdvrp.errors import InputError
from tdvrp.model.plan import Plan
from tdvrp.model.problem import Problem
from tdvrp.search.statistics import Progress
from tdvrp.solver import restarting
from tdvrp.solver.assuming import Assumptions
from tdvrp.solver.config import SolveConfig
from tdvrp.solver.provenance import environment
from tdvrp.solver.record import FILE, RunRecord, RunStatus, read_record
from tdvrp.solver.setting import setting_of

if TYPE_CHECKING:
    from tdvrp.solver.solver import Result


@dataclass(frozen=True)
class ReadyJob:
    """`earlier` is the record of the run that this one resumes."""

    config: SolveConfig
    problem: Problem
    initial: Plan | None = None
    earlier: RunRecord | None = None

    def inputs(self) -> str:
        """A digest of all but the problem."""
        parts = self.config.digest(), self.initial, sorted(setting_of(self.config).items())
        return hashlib.sha256(ascii(parts).encode()).hexdigest()[:16]

    def run(
        self,
        stop: threading.Event,
        progress: Callable[[Progress], None] | None = None,
        checkpoint: Callable[[Plan], None] | None = None,
    ) -> "Result":
        from tdvrp.solver.solver import Solver

        config = self.config
        with Solver(show_warnings=True) as solver:
            return solver.solve(
                self.problem,
                time_limit=config.time_limit,
                iterations=config.iterations,
                effort=config.effort,
                seed=config.seed,
                workers=config.workers,
                operators=config.operators,
                parallel=config.parallel,
                address=config.address,
                initial=self.initial,
                shrink=config.shrink,
                progress=progress,
                checkpoint=checkpoint,
                stop=stop,
                on_time=config.on_time,
            )


@dataclass(frozen=True)
class Job:
    """`overrides` are the arguments that `config` was composed from."""

    config: SolveConfig
    folder: Path
    overrides: Sequence[str] = ()

    def read(self, progress: Callable[[str], None] | None = None) -> Problem:
        from tdvrp.solver.scenario import read_scenario

        config = self.config
        path, map_file = Path(config.instance), None if config.map is None else Path(config.map)
        return read_scenario(
            path, config.problem, progress, rounding=config.rounding, map_file=map_file
        )

    def prepare(self, problem: Problem) -> ReadyJob:
        """Add the assumptions, the user's operators, the plan to start from, and what it locks."""
        config, initial, earlier = self.config.with_sources(), None, None
        problem = Assumptions(**config.assume).applied_to(problem)
        if config.initial is not None:
            kept = None if config.keep_vehicles is None else config.kept_items()
            locks = config.lock_until, kept, config.change_cost, config.new_day
            problem, initial = restarting.replan(problem, Path(config.initial), *locks)
        if config.resume is not None:
            folder = Path(config.resume)
            problem, initial = restarting.resume(problem, folder)
            earlier = read_record(folder) if (folder / FILE).exists() else None
        return ReadyJob(config, problem, initial, earlier)

    def record(self, status: RunStatus) -> RunRecord:
        pairs = (override.lstrip("+").partition("=") for override in self.overrides)
        told = ("instance", "seed", "out", "address")
        overrides = {key: text.strip("'") for key, _, text in pairs if key not in told}
        record = RunRecord(status, self.config.instance, self.config.seed, overrides)
        return replace(record, setting=setting_of(self.config), environment=environment())

    def require_folder(self) -> None:
        """Find out before the search that its results cannot be written."""
        existing = next(
            each for each in (self.folder, *self.folder.parents) if os.path.exists(each)
        )
        try:
            tempfile.TemporaryFile(dir=existing).close()
        except OSError as error:
            raise InputError(
                f"out={self.folder}: cannot write in {existing}: {error.strerror}"
            ) from None
        if self._would_replace_input():
            raise InputError(
                f"out={self.folder}: the results would replace the table stops.csv that "
                f"{self.config.instance} names; give another folder"
            )

    def _would_replace_input(self) -> bool:
        instance, stops = Path(self.config.instance), self.folder / "stops.csv"
        if not (stops.exists() and instance.is_file()):
            return False
        name = Path(os.path.relpath(stops.resolve(), instance.resolve().parent)).as_posix()
        with instance.open("rb") as file:
            words = file.read(1 << 20).translate(None, b"\"',{}").split()
        return os.fsencode(name) in (word.removeprefix(b"./") for word in words)
