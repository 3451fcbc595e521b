import pytest

from tests.support.simulated_days import simulate


@pytest.mark.parametrize("seed", range(10))
def test_a_day_of_events_is_planned_again_every_half_hour(seed):
    simulate(seed, items=7, iterations=20)


def test_the_days_are_eventful():
    counts = simulate(149) + simulate(378)
    assert counts["forced"] and len(counts) > 7


HARD_DAYS = {
    "a failure before a break on the road": 61,
    "a van with locked stops is elsewhere": 62,
    "its locks have lapsed": 141,
    "no break can be taken in time": 149,
    "a stop between two breaks is cancelled": 288,
    "the rest of a group may not ride along": 315,
    "a failure leaves no room on the only way home": 378,
    "a delay beyond the shift is reported twice": 482,
}


@pytest.mark.parametrize("day", HARD_DAYS)
def test_a_hard_day(day):
    assert simulate(HARD_DAYS[day]).total() > 1
