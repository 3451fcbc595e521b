"""Fitting the traffic model to the times that matched steps took.

A link's time in an hour is the model's, times one factor from each level: the whole map, the hour,
the road's class, its neighbourhood, the road, and the link. Each cause of delay has a factor too.
A factor is (seconds taken + prior) / (seconds expected + prior) over all that it applies to, which
is the posterior mean of a Poisson model with a gamma prior. So it stays near 1 until there is
enough driving on its roads, and the coarser levels speak for it meanwhile. A step's time is shared
among its links as the fit so far expects, and the two are repeated: the EM algorithm.
"""

from typing import NamedTuple

import numpy as np

from tdvrp.model.travel.matrices import Floats
from tdvrp.roads.geometry import Flags, Indices

HOURS = 24

_ROUNDS = 20
_DELAY_PRIOR = 100.0


class Level(NamedTuple):
    """The links of a group share a factor, or one for each hour. `prior` is in seconds."""

    groups: Indices
    hourly: bool
    prior: float


class Observations(NamedTuple):
    """Step `s` took `seconds[s]`, and consists of the pieces `k` with `steps[k] == s`.

    Each piece has a link, an hour, and the model's seconds of `driving` and of `delays` by cause.
    """

    seconds: Floats
    steps: Indices
    links: Indices
    hours: Indices
    driving: Floats
    delays: Floats


class Fit(NamedTuple):
    """The factors on the model's time by [hour, link], and those on its delays by cause."""

    factors: Floats
    delays: Floats

    def seconds(self, seen: Observations) -> Floats:
        """Return the time that each step should take."""
        pieces = (seen.driving + self.delays @ seen.delays) * self.factors[seen.hours, seen.links]
        return np.bincount(seen.steps, pieces, len(seen.seconds)).astype(float)


def fit(seen: Observations, levels: list[Level], used: Flags) -> Fit:
    """Return the factors that explain the `used` steps."""
    cells, cell_of = np.unique(seen.links * HOURS + seen.hours, return_inverse=True)
    keys = [_keys(level, *np.divmod(cells, HOURS)) for level in levels]
    tables = [np.ones((level.groups.max() + 1) * HOURS**level.hourly) for level in levels]
    product, delays = np.ones(len(cells)), np.ones(len(seen.delays), seen.delays.dtype)
    counted = used[seen.steps]
    for _ in range(_ROUNDS):
        plain, scale = seen.driving + delays @ seen.delays, product[cell_of] * counted
        expected_steps = np.bincount(seen.steps, plain * scale, len(used))
        scale_taken = scale * (seen.seconds / np.maximum(expected_steps, 1e-9))[seen.steps]
        taken = np.bincount(cell_of, plain * scale_taken, len(cells))
        modelled = np.bincount(cell_of, plain * counted, len(cells))
        for level, key, table in zip(levels, keys, tables, strict=True):
            product /= table[key]
            expected = np.bincount(key, modelled * product, len(table))
            table[:] = (np.bincount(key, taken, len(table)) + level.prior) / (
                expected + level.prior
            )
            product *= table[key]
        delayed = delays * (seen.delays @ scale_taken.astype(delays.dtype))
        exposed = seen.delays @ (product[cell_of] * counted).astype(delays.dtype)
        delays = (delayed + _DELAY_PRIOR) / (exposed + _DELAY_PRIOR)
    factors = np.ones((HOURS, len(levels[0].groups)))
    for level, table in zip(levels, tables, strict=True):
        factors *= table[_keys(level, np.arange(len(level.groups)), np.arange(HOURS)[:, None])]
    return Fit(factors, delays)


def _keys(level: Level, links: Indices, hours: Indices) -> Indices:
    return level.groups[links] * HOURS + hours if level.hourly else level.groups[links]
