"""Let a user's function build the first plan, or as much of it as that function cares to."""

from math import inf

from tdvrp.errors import OperatorError
from tdvrp.kernels.solution.journal import undo
from tdvrp.kernels.walk.steps import Walk
from tdvrp.operators.plugins.edits import insert_queue
from tdvrp.operators.plugins.operator import PluginOperator, without_result
from tdvrp.operators.plugins.proposal import new_proposal
from tdvrp.operators.plugins.view import PlanView
from tdvrp.search.config.options import Construction
from tdvrp.search.config.plugins import Role, load_part
from tdvrp.search.stages.construction import restore_failing_tours
from tdvrp.search.state.candidate import accept_what_groups_allow

_NEVER = 2**61  # the tick at which the step began, for one that must not give up


class OwnConstruction:
    """Runs a user's construction as one step of a `PlanView`, which is kept at any cost."""

    def __init__(self, options: Construction) -> None:
        role = Role("construct", ("plan",))
        part = load_part(options.method, role, "operators.construction.method")
        self._operator = PluginOperator("construct", 1.0, part)
        self._operator.compile()

    def __call__(self, walk: Walk) -> None:
        plan, work = PlanView(state=new_proposal(walk)), walk.work
        walk.threshold, walk.ticks_before, walk.queue_count = inf, _NEVER, 0
        self._operator.supervise(self._build, plan)
        walk.ticks_before, walk.work = walk.solution.scratch.ticks, work
        if plan.state.hopeless:
            undo(walk.solution)
            label = self._operator.first.label
            raise OperatorError(f"{label}: it proposed an infeasible tour; plan.price tells which")
        restore_failing_tours(walk)
        accept_what_groups_allow(walk)

    def _build(self, plan: PlanView) -> None:
        part = self._operator.first
        without_result(part)(plan, *part.arguments)
        plan.apply()
        insert_queue(plan.state, False)
