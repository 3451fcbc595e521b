"""Plans that are on time with a given chance."""

import threading
from dataclasses import replace

import numpy as np
import pytest

from tdvrp import check, solve
from tdvrp.day.locking import lock
from tdvrp.errors import InputError, InputWarning
from tdvrp.model.problem import Break, Item, Problem, Vehicle
from tdvrp.model.status import Status, VehicleStatus
from tdvrp.model.travel.matrices import Travel
from tdvrp.punctuality.simulation import Simulation

HOUR = 3600.0
LUNCH = Break(1800, (11.5 * HOUR, 13 * HOUR))


def day(width=HOUR, breaks=(), **terms):
    """Sixteen orders within half an hour of the depot, whose windows open from 09:00 to 13:00."""
    rng = np.random.default_rng(0)
    points = rng.uniform(0, 1800, (17, 2))
    windows = [[(opens, opens + width)] for opens in HOUR * rng.integers(9, 14, 16)]
    items = [
        Item(f"o{k}", None, k + 1, (), each, 0, 300, **terms) for k, each in enumerate(windows)
    ]
    vans = [Vehicle("van", count=None, fixed_cost=50, breaks=breaks, service_factor=1.5)]
    return Problem(Travel(times=np.hypot(*(points[:, None] - points).T)), vans, items)


def chances(problem, plan):
    """On other days than those that the plan was made for."""
    simulation = Simulation(problem, plan.now, seed=1)
    return [each.chance for own in simulation.drive(plan.tours) for each in own if each]


def worst_chance(problem, plan):
    return max(chances(problem, plan))


def planned(problem, **keywords):
    return solve(problem, iterations=1000, workers=1, **keywords)


@pytest.mark.parametrize(
    "problem",
    [day(), day(0.0), day(breaks=[LUNCH], max_late=1800, deadline_costs=[(0, 1)])],
    ids=["hours", "appointments", "soft windows and lunch"],
)
def test_each_stop_is_on_time_with_the_chance_and_the_plan_is_of_the_real_problem(problem):
    plan = planned(problem, on_time=0.95).plan
    assert worst_chance(problem, planned(problem).plan) > 0.2
    assert worst_chance(problem, plan) < 0.065
    assert not plan.unserved and not check(problem, plan).violations


def test_the_rounds_are_one_repeatable_run():
    states = []
    result = planned(day(), on_time=0.9, progress=states.append)
    assert result.plan == planned(day(), on_time=0.9).plan
    assert result.statistics.iterations == pytest.approx(1000, rel=0.2)
    assert result.statistics.history[-1].cost == result.plan.cost
    seconds = [state.seconds for state in states]
    assert seconds == sorted(seconds)


@pytest.mark.filterwarnings("ignore:on_time")
def test_a_stop_or_the_time_limit_ends_the_rounds():
    stop = threading.Event()
    stop.set()
    for limit in ({"stop": stop}, {"time_limit": 0}):
        assert len(planned(day(), on_time=0.9, **limit).statistics.history) == 1


def test_an_item_that_cannot_be_safe_is_served_with_a_warning():
    item = Item("far", delivery=1, delivery_window=[(0, 620)])
    problem = Problem(Travel(times=600 * (1 - np.eye(2))), [Vehicle("van")], [item])
    with pytest.warns(InputWarning, match=r"not reached.*far \(\d\d\.\d%\)"):
        plan = planned(problem, on_time=0.9).plan
    assert plan.tours[0].stops[0].departure == pytest.approx(0, abs=1e-3)


@pytest.mark.filterwarnings("ignore:on_time")
def test_the_rest_of_a_day_is_made_sure():
    problem = day()
    morning = planned(problem).plan
    status = Status(now=10 * HOUR, vehicles={"1": VehicleStatus(delay=300)})
    later = replace(problem, status=status)
    usual, sure = (planned(later, initial=morning, on_time=each).plan for each in (None, 0.9))
    risky = [sum(chance > 0.12 for chance in chances(problem, plan)) for plan in (sure, usual)]
    assert len(sure.forced) == 1 <= risky[0] < risky[1]  # the delay makes one stop late for sure
    assert not check(lock(later, morning), sure).violations


@pytest.mark.parametrize("on_time", [0, 1, 95, "often"])
def test_what_is_no_chance(on_time):
    with pytest.raises(InputError, match="on_time"):
        planned(day(), on_time=on_time)
