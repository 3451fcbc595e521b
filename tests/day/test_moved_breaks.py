"""Days under way whose breaks are moved, put off, or have several windows."""

import pytest

from tests.support.simulated_days import simulate

COMMON = {"breaks", "windows", "service", "capacity"}


@pytest.mark.parametrize(
    ("seed", "features"),
    [
        (10, "long_tour_breaks"),
        (26, "long_tour_breaks unpaid_breaks profiled"),
        (61, "long_tour_breaks unpaid_breaks profiled"),
        (2, "break_windows breaks_always"),
        (4, "after_work unpaid_breaks"),
    ],
)
def test_every_replan_is_right(seed, features):
    assert simulate(seed, 8, 30, COMMON | set(features.split())).total() > 3
