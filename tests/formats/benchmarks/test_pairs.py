"""The dial-a-ride format, and Sartori and Buriol's."""

import math

import pytest

from tdvrp.errors import InputError
from tdvrp.formats.detect import read_problem
from tests.support.benchmark_files import edited, priced, sample


def test_a_pickup_is_put_off_to_keep_the_ride_limit(tmp_path):
    """Delivery 3 opens at 40, so with rides of at most 12 pickup 1 cannot end before 28."""
    problem = sample("darp.txt")
    plan = priced(problem, tmp_path, "1 2 3 4")
    assert (plan.cost, plan.violations, problem.tours_first) == (3 + 4 + 3 + 4 + 6, [], False)
    assert plan.tours[0].stops[1].departure >= 28 - 1e-6
    assert (problem.vehicles[0].shift, problem.vehicles[0].max_duration) == ((0, 100), 60)


def test_a_detour_breaks_the_ride_limit(tmp_path):
    plan = priced(sample("darp.txt"), tmp_path, "1 2 4 3")
    assert plan.cost == pytest.approx(3 + 4 + 5 + 4 + math.hypot(6, 4))
    assert plan.violations


def test_the_header_may_count_requests_and_the_last_depot_may_be_missing(tmp_path):
    path = edited(tmp_path, "darp.txt", ("2 4 60", "2 2 60"), ("5 0 0 0  0  0 100\n", ""))
    problem = read_problem(path)
    assert ([item.id for item in problem.items], problem.vehicles[0].shift[1]) == (
        ["1-3", "2-4"],
        200,
    )


def test_sartori_counts_tours_then_driving_minutes(tmp_path):
    problem = sample("sartori.txt")
    assert priced(problem, tmp_path, "1 2").cost == 2 + 15 + 13
    assert (problem.tours_first, problem.vehicles[0].count) == (True, None)
    assert (problem.locations[1].lat, problem.locations[1].lon) == (41.40, 2.11)


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("darp.txt", "2 4 60", "2 6 60", "announces 6 stops, but 4 follow"),
        ("darp.txt", "1 -1 40", "1 -2 40", "line 3: stop 3 must unload"),
        ("darp.txt", "5 0 0", "5 1 0", "must repeat the depot"),
        ("sartori.txt", "0\nEOF", "0", "cut short"),
        ("sartori.txt", "3 0 15", "3 0", "line 13: expected 3 numbers"),
        ("sartori.txt", "SIZE: 3", "SIZE: 5", "NODES must have 5 rows"),
    ],
)
def test_refusals(tmp_path, name, old, new, message):
    with pytest.raises(InputError, match=message):
        read_problem(edited(tmp_path, name, (old, new)))
