"""Light walks keep their books as a plain sum over their tours has them."""

from math import inf

import numpy as np
import pytest

from tdvrp.kernels.light.lines import Line, read_line, write_line
from tdvrp.kernels.light.rings import new_rings
from tdvrp.kernels.light.state import new_light_walk
from tdvrp.kernels.light.steps import anneal
from tdvrp.kernels.random import Random

SETTINGS = {"removed": 8.0, "longest": 6.0, "scatter": 0.3, "split": 0.5, "split_growth": 0.5}


@pytest.mark.parametrize("seed", range(24))
def test_cost_and_loads_are_those_of_the_tours(seed):
    random = np.random.default_rng(seed)
    count, capacity = int(random.integers(3, 60)), int(random.choice([9, 30, 200]))
    points, sizes = random.random((count + 1, 2)) * 100, random.integers(1, 10, count)
    table, fixed = np.linalg.norm(points[:, None] - points, axis=2), 25.0 * (seed % 2)
    rings = new_rings(
        np.arange(count), count, sizes, capacity, count + 1, points=points, fixed_cost=fixed
    )
    line = Line(stops=np.arange(count), counts=np.append(np.ones(count, np.int64), 0))
    read_line(rings, line)
    friends = table[:count, :count].argsort()[:, 1:12].astype(np.int32)
    others = {"exchanges": seed % 4, "reach": 6, "blink": 0.01, "locality": 0.9}
    light = new_light_walk(rings, friends, random=Random(state=seed), **SETTINGS, **others)
    offset = rings.cost - (first := 2 * table[count].sum() + fixed * count)
    for turn, temperature in enumerate([30.0, 10.0, 3.0, 0.0], 1):
        light.temperature = temperature
        anneal(light, 300.0 * turn, -inf, inf)
        write_line(rings, line)
        tours = [each for each in np.split(line.stops, line.counts.cumsum()) if len(each)]
        assert sorted(line.stops) == list(range(count))
        assert max(sizes[each].sum() for each in tours) <= capacity
        cost = sum(table[[count, *each], [*each, count]].sum() + fixed for each in tours)
        assert rings.cost - offset == pytest.approx(cost, abs=0.05)
    assert cost < first
