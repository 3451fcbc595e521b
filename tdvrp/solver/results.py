"""What a job leaves in its folder, as it goes and at its end."""

import math
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from tdvrp.checker.evaluation import check
from tdvrp.errors import InputError
from tdvrp.files import write_text
from tdvrp.formats.plans.plan_json import write_plan
from tdvrp.model.fingerprint import fingerprint
from tdvrp.model.plan import Plan
from tdvrp.model.problem import Problem
from tdvrp.search.statistics import Progress, Statistics
from tdvrp.solver.assuming import Assumptions
from tdvrp.solver.job import Job, ReadyJob
from tdvrp.solver.record import Judgement, RunStatus, with_figures, write_record
from tdvrp.solver.restarting import PLAN_FILE
from tdvrp.warning import collected, warn

CONFIG_FILE = "resolved_config.yaml"


class Results:
    """`plan` is the one saved last. `statistics` is what progress has told of this run so far."""

    def __init__(self, job: Job, search: ReadyJob) -> None:
        self.job, self.search = job, search
        self.plan: Plan | None = None
        self.statistics = Statistics()
        self._warned = ""
        self.record = replace(
            job.record("running"),
            fingerprint=fingerprint(search.problem),
            inputs=search.inputs(),
            tours_first=search.problem.tours_first,
        )

    def note(self, state: Progress) -> None:
        if state.cost is not None:
            history = self.statistics.history
            self.statistics.seconds, self.statistics.iterations = state.seconds, state.iterations
            if not history or (state.cost, state.tours) != (history[-1].cost, history[-1].tours):
                history.append(state)

    def checkpoint(self, plan: Plan) -> None:
        """Save all that `resume` needs. If that fails, the search still goes on."""
        try:
            if self.plan is None:
                self._begin()
            write_plan(self.search.problem, plan, self.job.folder / PLAN_FILE)
            self._saved(plan, self._with_earlier(self.statistics), "running")
        except OSError as error:
            message = f"{self.job.folder}: cannot save the plan so far: {error.strerror}"
            if message != self._warned:
                self._warned = message
                warn(message, RuntimeWarning)

    def finish(self, plan: Plan, statistics: Statistics, status: RunStatus) -> Plan:
        whole = self._with_earlier(statistics)
        try:
            if self.plan is None:
                self._begin()
            write_folder(self.search.problem, plan, self.job.folder, whole)
            self.record = replace(self.record, judged=self._judged(plan))
            self._saved(plan, whole, status)
        except OSError as error:
            error.filename = error.filename or str(self.job.folder)  # a full disk names no file
            raise
        return plan

    def _judged(self, plan: Plan) -> Judgement | None:
        """Return how a plan that was made under assumptions fares on the real problem.

        That is read again, so that no job holds two problems. Locks and own rules are not in it.
        """
        config = self.job.config
        is_plain = not (config.lock_until or config.keep_vehicles or config.operators.get("rules"))
        if Assumptions(**config.assume) == Assumptions() or not is_plain or plan.now is not None:
            return None
        with suppress(InputError), collected():
            real = self.job.read()
            timed = check(real, plan, retime=True)
            if math.isfinite(timed.cost):
                return Judgement.of(real, timed)
        return None

    def _begin(self) -> None:
        """Until there is a new plan, the folder stays as it is; then nothing shows the old one."""
        folder = self.job.folder
        if (folder / PLAN_FILE).exists():
            from tdvrp.report.folder import clear_views

            clear_views(folder)
        write_text(folder / CONFIG_FILE, replace(self.job.config, out=str(folder)).to_yaml())

    def _saved(self, plan: Plan, statistics: Statistics, status: RunStatus) -> None:
        self.plan = plan
        record = replace(
            with_figures(self.record, self.search.problem, plan),
            status=status,
            seconds=statistics.seconds,
            iterations=statistics.iterations,
            history=[state for state in statistics.history if state.cost is not None],
        )
        write_record(record, self.job.folder)

    def _with_earlier(self, statistics: Statistics) -> Statistics:
        """A resumed run's clock and count go on from those of the run before."""
        earlier = self.search.earlier
        if earlier is None:
            return statistics
        seconds, iterations = earlier.seconds, earlier.iterations
        later = [
            replace(
                state, seconds=seconds + state.seconds, iterations=iterations + state.iterations
            )
            for state in statistics.history
        ]
        return replace(
            statistics,
            history=[*earlier.history, *later],
            seconds=seconds + statistics.seconds,
            iterations=iterations + statistics.iterations,
        )


def write_folder(
    problem: Problem, plan: Plan, folder: Path, statistics: Statistics | None = None
) -> None:
    """Write a plan with its report and its tables."""
    from tdvrp.report.folder import write_results

    lines = None
    if problem.roads is not None:
        from tdvrp.roads.driven.paths import streets

        lines = streets(problem, plan)
    write_results(problem, plan, folder, statistics, lines)
