import pytest

from tests.support.simulated_days import simulate


@pytest.mark.parametrize("seed", range(10))
def test_a_day_of_events_is_planned_again_every_half_hour(seed):
    simulate(seed, items=7, iterations=20)


def test_the_days_are_eventful():
    counts = simulate(67) + simulate(73) + simulate(83)
    assert counts["forced"] and len(counts) > 7


def test_a_table_keeps_breaks_that_fit_only_as_planned():
    assert simulate(10056, items=10, iterations=60).total() > 3


def test_a_locked_tour_that_only_the_checker_can_time_is_kept():
    assert simulate(710151, items=10, iterations=60).total() > 5


@pytest.mark.parametrize(
    "seed",
    [
        710357,  # planned again just as a break on the way home begins
        710430,  # a vehicle goes out again before its break has fallen due
        710320,  # a vehicle that is overloaded breaks down
    ],
)
def test_days_with_rare_coincidences(seed):
    assert simulate(seed, items=10, iterations=60).total() > 3
