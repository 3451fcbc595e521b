from dataclasses import dataclass, replace

import numpy as np

from tdvrp.model.fingerprint import fingerprint
from tdvrp.model.problem import Item, Reload
from tdvrp.model.travel.matrices import Travel
from tests.support.planned_day import day


def with_item(item):
    return fingerprint(day(items=[item]))


def test_spelling_does_not_count():
    plain = Item("a", delivery=1, delivery_window=[(0, 5)], size={"kg": 1, "m3": 2})
    other = Item("a", None, np.int64(1), [], ((-0.0, 5.0),), size={"m3": 2.0, "kg": 1.0})
    assert with_item(plain) == with_item(replace(other, extra={"note": "fragile"}))


def test_a_new_field_counts_only_once_it_is_used():
    @dataclass(frozen=True)
    class LaterItem(Item):
        colour: str = "any"

    assert with_item(LaterItem("a", 1)) == with_item(Item("a", 1))
    assert with_item(LaterItem("a", 1, colour="red")) != with_item(Item("a", 1))


def test_every_change_that_bears_on_plans_counts():
    base = day()
    van = base.vehicles[0]
    problems = [
        base,
        day(tours_first=True),
        day(items=base.items[::-1]),
        day(items=[replace(base.items[0], penalty=0.0), *base.items[1:]]),
        day(vehicles=[replace(van, count=None)]),
        day(vehicles=[replace(van, reload=Reload(0))]),
        day(vehicles=[replace(van, travel=base.travel)]),
        day(travel=replace(base.travel, speeds=base.travel.speeds * 2)),
    ]
    assert len({fingerprint(problem) for problem in problems}) == len(problems)


def test_each_entry_of_a_large_matrix_counts_but_not_its_order_in_memory():
    times = np.random.default_rng(0).random((400, 400))
    changed = times.copy()
    changed[-1, -2] = np.nextafter(changed[-1, -2], 2)
    matrices = times, np.asfortranarray(times), changed
    first, same, other = (fingerprint(day(travel=Travel(times=matrix))) for matrix in matrices)
    assert first == same != other
