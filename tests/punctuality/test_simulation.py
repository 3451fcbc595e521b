"""Chances of being late, against the log-normal distribution. Every leg takes ten minutes."""

import csv
from dataclasses import replace
from math import log, log1p, sqrt
from statistics import NormalDist

import numpy as np
import pytest

from tdvrp.api import read, write_results
from tdvrp.checker.evaluation import evaluate
from tdvrp.errors import InputError
from tdvrp.formats.problem_file.writing.writer import write_problem_file
from tdvrp.model.fingerprint import fingerprint
from tdvrp.model.plan import Route
from tdvrp.model.problem import Break, Item, Location, Problem, Spread, Step, Vehicle
from tdvrp.model.travel.matrices import Travel
from tdvrp.model.validation.problem import validate
from tdvrp.punctuality.simulation import late_chances

TIMES = 600 * (1 - np.eye(3))
STEPS = [Step("delivery", 0), Step("delivery", 1)]


def line(first, second, spread, service=0.0):
    """Two deliveries with these windows."""
    items = [Item("a", None, 1, (), first, 0, service), Item("b", None, 2, (), second)]
    return Problem(Travel(times=TIMES), [Vehicle("van")], items, spread=spread)


def chances(problem, steps=STEPS, now=None):
    plan = replace(evaluate(problem, [Route(0, steps, 0.0)]), now=now)
    return late_chances(problem, plan)[0][1:-1]


def beyond(factor, deviation):
    """The chance that a log-normal factor with the mean 1 exceeds this one."""
    variance = log1p(deviation**2)
    return pytest.approx(1 - NormalDist(-variance / 2, sqrt(variance)).cdf(log(factor)), abs=0.002)


def test_a_tours_pace_holds_for_all_its_legs():
    problem = line([(0, 660)], [(0, 1500)], Spread(0.2, 0))
    assert chances(problem) == [beyond(1.1, 0.2), beyond(1.25, 0.2)]


def test_a_long_leg_is_off_by_a_smaller_share():
    problem = line([(0, 2640)], [], Spread(0, 0.2))
    assert chances(replace(problem, travel=Travel(times=4 * TIMES))) == [beyond(1.1, 0.1), None]


def test_a_service_varies():
    assert chances(line([], [(0, 2400)], Spread(0, 0, 0.5), 1000)) == [None, beyond(1.2, 0.5)]


def test_waiting_absorbs_a_delay():
    assert chances(line([(3000, 4000)], [(0, 3660)], Spread(0.2, 0))) == [0, beyond(1.1, 0.2)]


def test_a_missed_window_is_late_and_the_wait_for_the_next_delays_what_follows():
    problem = line([(0, 660), (5000, 6000)], [(0, 4000)], Spread(0.2, 0))
    assert chances(problem) == [beyond(1.1, 0.2), beyond(1.1, 0.2)]


def test_nobody_waits_for_the_window_of_the_next_day():
    problem = line([(0, 660), (86_400, 87_060)], [(0, 4000)], Spread(0.2, 0))
    assert chances(problem) == [beyond(1.1, 0.2), 0]


def test_a_late_vehicle_meets_the_traffic_of_its_time():
    jam = Travel(times=TIMES, boundaries=np.array([0.0, 2400.0]), speeds=np.array([[1, 0.001]]))
    problem = replace(line([], [(0, 3000)], Spread(0, 0, 0.5), 1000), travel=jam)
    assert chances(problem)[1] == beyond(1.2, 0.5)


def test_who_leaves_just_before_a_step_in_the_travel_time_does_not_meet_it():
    step = np.array([[-1.0, 599.0], [0.0, 600.0], [0.0, 3000.0]])
    jam = Travel(offsets=np.arange(0, 28, 3), points=np.tile(step, (9, 1)))
    assert chances(replace(line([(0, 660)], [], Spread(0.2, 0)), travel=jam))[0] == beyond(1.1, 0.2)


@pytest.mark.parametrize("into", [0.0, 0.5])
def test_breaks_and_parking_take_their_time_without_varying(into):
    problem = replace(
        line([], [(0, 3500)], Spread(0.2, 0)),
        vehicles=[Vehicle("van", breaks=[Break(1800, (0, 9000), during=["driving"])])],
        locations=[Location("depot"), Location("x"), Location("y", parking=200)],
    )
    steps = [STEPS[0], Step("break", 0, into=into), STEPS[1]]
    assert chances(problem, steps) == [None, None, beyond(1.25, 0.2)]


def test_only_what_lies_ahead_is_in_doubt():
    problem = line([(0, 660)], [(0, 1230)], Spread(0.2, 0))
    assert chances(problem, now=900) == [None, beyond(1.1, 0.2)]


def test_the_chance_is_in_the_results_but_not_for_a_benchmark(tmp_path):
    def column(problem):
        write_results(problem, evaluate(problem, [Route(0, STEPS, 0.0)]), tmp_path)
        with (tmp_path / "stops.csv").open(encoding="utf-8-sig") as file:
            return [row.get("late_chance") for row in csv.DictReader(file)]

    problem = line([(0, 660)], [], Spread(0.2, 0))
    start, first, second, _ = column(problem)
    assert (start, float(first), second) == ("", beyond(1.1, 0.2), "")
    assert f'"chance":{first}' in (tmp_path / "report.html").read_text(encoding="utf-8")
    places = [Location(str(k)) for k in range(problem.travel.size)]
    benchmark = replace(problem, spread=None, benchmark="solomon", locations=places)
    assert column(benchmark) == [None] * 4


def test_a_spread_is_written_read_and_validated_and_changes_no_fingerprint(tmp_path):
    problem = line([(0, 660)], [], Spread(0.2, 0, 0.5))
    write_problem_file(problem, tmp_path / "day.yaml")
    assert read(tmp_path / "day.yaml").spread == problem.spread
    assert fingerprint(problem) == fingerprint(replace(problem, spread=None))
    with pytest.raises(InputError, match=r"spread\.leg is 25, but must be from 0 to 2"):
        validate(replace(problem, spread=Spread(leg=25)))
