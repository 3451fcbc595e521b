"""A run, from a valid problem to its checked plan. This file only wires the parts.

Each step around the search turns a problem into another, and knows how to turn a plan back:

    the user's problem -> margins -> the rest of the day -> shares -> parts -> shrinking -> search
"""

from dataclasses import replace
from functools import partial

from tdvrp.checker.evaluation import evaluate
from tdvrp.day.locking import usable_routes
from tdvrp.day.next_day import to_start_from, with_names_of
from tdvrp.day.stored import continued
from tdvrp.model.plan import Plan
from tdvrp.model.problem import Problem
from tdvrp.run.choice import engine_for
from tdvrp.run.on_time import plan_on_time
from tdvrp.run.request import Request
from tdvrp.run.set_aside import set_aside
from tdvrp.run.steps import Back, in_shares, no_worse, rest_of_day, with_paths, with_rules
from tdvrp.search.observer import Observer
from tdvrp.search.parts import compile_search
from tdvrp.search.state.candidate import LockError


def run(problem: Problem, request: Request, observer: Observer) -> Plan:
    """Plan the problem's tours in one search, or for `on_time` in several."""
    if request.initial is not None:
        request = replace(request, initial=to_start_from(problem, request.initial))
    problem = with_rules(continued(problem, request.initial), request.options.rules)
    named = partial(with_names_of, problem, request.initial)
    if request.on_time is None:
        return named(search(problem, request, observer, named))
    return named(with_paths(problem, plan_on_time(problem, request, observer, search)))


def search(problem: Problem, request: Request, observer: Observer, back: Back) -> Plan:
    """Search once. Whatever plans the observer hands out have gone `back` to the caller's terms."""
    rest, initial, whole_day = rest_of_day(problem, request.initial)
    if not rest.items or not rest.vehicles:
        return whole_day(evaluate(rest, []))
    request = request.limited_for(rest)
    rest, searched, tidy = in_shares(rest, initial, problem.status is not None)
    request = request.set_up_for(searched)
    observer.announce("compiling")
    compile_search(request.options)
    routes = usable_routes(rest, initial) if initial else []
    engine = engine_for(searched, routes, request)
    observer.plan_of = lambda tours: back(whole_day(tidy(engine.plan_of(tours))))
    try:
        found = routed = no_worse(rest, tidy(engine.plan_of(engine.search(observer))), routes)
    except LockError as error:
        others, start, joined = set_aside(problem, rest, routes, error.args[0])
        request = replace(request, initial=start)
        found = search(others, request, observer, lambda p: back(whole_day(joined(p))))
        routed = joined(found)
    plan = whole_day(with_paths(rest, routed))
    observer.conclude(found, plan)
    return plan
