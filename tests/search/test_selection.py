"""The shares of work that operators get."""

from collections import Counter

import pytest

from tdvrp.search.selection import Shares, Turn


@pytest.mark.parametrize(
    ("gain", "adaptation", "share"), [(1, 2, 0.25), (9, 2, 0.5), (0, 2, 0.125), (9, 1, 0.25)]
)
def test_a_share_follows_the_weight_and_within_a_factor_the_gains(gain, adaptation, share):
    shares, turns = Shares(adaptation), Counter()
    for _ in range(1000):
        name = shares({"lead": 4.0, "other": 1.0}, None)
        shares.update(Turn(name, 1, 1, 1, 0, gain if name == "other" else 1.0, 1.0))
        turns[name] += 1
    assert turns["other"] / turns["lead"] == pytest.approx(share, rel=0.03)
