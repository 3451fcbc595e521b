"""A run in parts, from a problem to its checked plan."""

import numpy as np

from tdvrp.kernels.compiler.link import link_all
from tdvrp.large.dealing import Dealer
from tdvrp.large.legs import knowing_legs
from tdvrp.large.light.fitness import goes_lightly
from tdvrp.large.outline import Outline
from tdvrp.large.reporting import Reporter
from tdvrp.large.rounds import first_plan, run_rounds
from tdvrp.large.savings import compile_savings
from tdvrp.large.schedules import itineraries, plan_of
from tdvrp.large.workers import hired
from tdvrp.model.plan import Plan
from tdvrp.model.problem import Problem
from tdvrp.search.budget import Budget
from tdvrp.search.request import Request
from tdvrp.search.statistics import Statistics


def solve_in_parts(problem: Problem, request: Request) -> tuple[Plan, Statistics]:
    """The checked plan of a valid problem whose travel is computed on demand."""
    outline, reporter = Outline(problem), Reporter(request.progress)
    if (checkpoint := request.checkpoint) is not None:
        reporter.save = lambda tours: checkpoint(plan_of(outline, tours))
    initial = itineraries(outline, request.initial)
    random = np.random.default_rng([abs(request.seed), request.seed < 0])
    is_light = goes_lightly(problem, request.options)
    compile_savings()
    link_all()
    with hired(request.workers, request.address, request.options, request.stop) as workers:
        budget = Budget(request.time_limit, request.iterations)
        reporter.report(budget)
        plan = first_plan(knowing_legs(outline, initial), initial)
        dealer = Dealer(plan, request.options, budget, workers, reporter, random, request.stop)
        run_rounds(dealer, random, is_light, is_new=not initial)
        reporter.report(budget)
    return plan_of(outline, reporter.best), reporter.statistics
