"""How well learned speeds predict trips that they were not learned from.

A fifth of the driving is held out of a first fit, by whole days of a vehicle if there are enough.
The errors on those trips also give the `Spread`: what the trips of one vehicle and day have in
common is the tour's part, and the rest is that of single legs.
"""

import numpy as np

from tdvrp.model.problem import Spread
from tdvrp.model.travel.matrices import Floats
from tdvrp.roads.geometry import Indices
from tdvrp.roads.network.arrays import DAY
from tdvrp.roads.traces.fitting import Fit, Level, Observations, fit
from tdvrp.roads.traces.trips import Trips

_FOLDS = 5
_LEAST_DAYS = 25
_LEAST_SECONDS = 60.0
"""A trip is judged only if the model gives it this long."""

_LEAST_FOR_ERROR, _LEAST_FOR_SPREAD = 5, 30


def judge(
    seen: Observations, levels: list[Level], trips: Trips, trip_of_step: Indices
) -> tuple[str, Spread | None]:
    """Return a note on the error along the roads that held-out trips took, and their spread."""

    def by_trip(seconds: Floats) -> Floats:
        return np.bincount(trip_of_step, seconds, len(trips.vehicles)).astype(float)

    dates = trips.times[trips.offsets[:-1]] // DAY
    days = np.unique(np.stack([trips.vehicles, dates]), axis=1, return_inverse=True)[1].ravel()
    units = days if days.max() >= _LEAST_DAYS else np.arange(len(days))
    held_out = np.random.default_rng(0).permutation(units.max() + 1)[units] % _FOLDS == 0
    learned = fit(seen, levels, ~held_out[trip_of_step])
    unlearned = Fit(np.ones_like(learned.factors), np.ones_like(learned.delays))
    before = by_trip(unlearned.seconds(seen))
    judged = held_out & (before >= _LEAST_SECONDS)
    if judged.sum() < _LEAST_FOR_ERROR:
        return "traces: too few trips to measure the error of the learned speeds", None
    real, now = by_trip(seen.seconds)[judged], by_trip(learned.seconds(seen))[judged]
    errors = (np.median(abs(each / real - 1)) for each in (now, before[judged]))
    note = f"traces: on {len(real):,} trips that were held out, the median error is "
    note += "{:.1%}; without learning it is {:.1%}".format(*errors)
    if len(real) < _LEAST_FOR_SPREAD:
        return note, None
    spread = spread_of(now, real, days[judged])
    return f"{note}. The spread is {spread.tour:g} for a tour and {spread.leg:g} for a leg", spread


def spread_of(predicted: Floats, real: Floats, days: Indices) -> Spread:
    """Return the spread of trips with these seconds, by the method of moments.

    A trip that took over twice its time counts as twice, since it probably hides a stop. Without
    enough trips that share their day, the variance is split as the default spread splits it.
    """
    errors, tens = np.minimum(real / predicted - 1, 1.0), predicted / 600
    counts = np.bincount(days)
    pairs = counts @ (counts - 1)
    if pairs >= 2 * _LEAST_FOR_SPREAD:
        tour = max((np.square(np.bincount(days, errors)).sum() - errors @ errors) / pairs, 0.0)
    else:
        usual = Spread.tour**2 + Spread.leg**2 / tens
        tour = Spread.tour**2 * np.mean(errors**2 / usual)
    leg = max(np.mean((errors**2 - tour) * tens), 0.0)
    return Spread(round(float(np.sqrt(tour)), 3), round(min(float(np.sqrt(leg)), 2.0), 3))
