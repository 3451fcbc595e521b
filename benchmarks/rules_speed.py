"""How much slower each of the firms' rules makes an iteration, when it binds.

    python benchmarks/rules_speed.py PLAIN PAIRS [--seconds 3]

PLAIN is a day of some hundred deliveries from one depot, with windows, for one type of van whose
tours last about eight hours. PAIRS is a like day of pickups and deliveries.
"""

import argparse
from collections.abc import Callable
from dataclasses import replace
from math import inf
from typing import Any

import tdvrp
from tdvrp import Balance, Break, Link, Problem, Reload

MINUTE, HOUR = 60.0, 3600.0
Change = Callable[[Problem], Problem]


def vans(**fields: Any) -> Change:
    return lambda day: replace(day, vehicles=[replace(van, **fields) for van in day.vehicles])


def orders(fields: Callable[[int], dict[str, Any]]) -> Change:
    return lambda day: replace(
        day, items=[replace(item, **fields(k)) for k, item in enumerate(day.items)]
    )


def grouped(kind: Any) -> Change:
    """A fifth of the items, in twos."""
    in_twos = orders(lambda k: {"group": f"g{k // 10}" if k % 10 < 2 else None})
    return lambda day: replace(
        in_twos(day), groups={f"g{k // 10}": kind for k in range(len(day.items))}
    )


def linked(day: Problem) -> Problem:
    """A fifth of the items, in twos whose windows open together, within half an hour and apart."""
    items = sorted(day.items[: len(day.items) // 5], key=lambda item: item.delivery_window[0])
    pairs = zip(items[::2], items[1::2], strict=False)
    return replace(day, links=[Link(a.id, b.id, 0, 30 * MINUTE, apart=True) for a, b in pairs])


def territories(day: Problem) -> Problem:
    fleet = [replace(day.vehicles[0], id=f"v{k}", count=6) for k in range(3)]
    return orders(lambda k: {"cost_by_vehicle": {f"v{k % 3}": 3.0}})(replace(day, vehicles=fleet))


def depots(day: Problem) -> Problem:
    van = day.vehicles[0]
    starts = [van.start, day.items[0].delivery]
    fleet = [replace(van, id=f"v{at}", start=at, end=at) for at in starts if at is not None]
    stocked = orders(lambda k: {"stock_at": starts[k % 2 : k % 2 + 1] if k % 3 == 0 else None})
    return stocked(replace(day, vehicles=fleet))


def docks(count: int, **fields: Any) -> Change:
    """The vans load for 20 minutes, at so many docks."""

    def change(day: Problem) -> Problem:
        depot, locations = day.vehicles[0].start, list(day.locations)
        locations[depot] = replace(locations[depot], docks=count)
        return vans(loading=20 * MINUTE, **fields)(replace(day, locations=locations))

    return change


def docks_and_reloads(day: Problem) -> Problem:
    van = day.vehicles[0]
    third = {name: room / 3 for name, room in van.capacity.items()}
    return docks(2, capacity=third, reload=Reload(van.start, 20 * MINUTE))(day)


def weekly_hours(day: Problem) -> Problem:
    """The orders are spread over two days, and each van may work ten hours in all."""
    spread = orders(lambda k: {"day": 1 + k % 2})(vans(count=8, max_total_duration=10 * HOUR)(day))
    return replace(spread, days=2)


def short_fleet(day: Problem) -> Problem:
    return orders(lambda k: {"priority": k % 3})(vans(count=6)(day))


def electric(day: Problem) -> Problem:
    """Nearly every tour charges, at the depot or at one of four customers."""
    others = [item.delivery for item in day.items[:4] if item.delivery is not None]
    return vans(battery=tdvrp.Battery(70.0, 120.0, [day.vehicles[0].start, *others]))(day)


def bulky(number: int) -> dict[str, Any]:
    """A tenth of the orders may be split. They weigh 300 kg, or more than a van holds."""
    size = {"kg": 300 if number % 100 else 1500}
    return {} if number % 10 else {"split": tdvrp.Split(1), "size": size}


def by_amount(day: Problem) -> Problem:
    return orders(lambda _: {"delivery_service": tdvrp.Service(5 * MINUTE, {"kg": 2.0})})(day)


ON_PLAIN: dict[str, Change] = {
    "after_driving": vans(breaks=[Break(15 * MINUTE, after_driving=1.5 * HOUR)]),
    "after_work": vans(breaks=[Break(30 * MINUTE, after_work=6 * HOUR)]),
    "unpaid break": vans(breaks=[Break(30 * MINUTE, (11.5 * HOUR, 14 * HOUR), paid=False)]),
    "max_stops": vans(max_stops=42),
    "max_driving": vans(max_driving=2.5 * HOUR),
    "loading": vans(loading=20 * MINUTE),
    "min_paid": vans(min_paid=8 * HOUR),
    "balance": vans(balance=Balance(hours=2.0)),
    "late_per_minute": orders(lambda _: {"late_per_minute": 0.5, "max_late": inf}),
    "cost_by_vehicle": territories,
    "stock_at": depots,
    "priority": short_fleet,
    "battery": electric,
    "docks": docks(1),
    "docks, reloads": docks_and_reloads,
    "total hours": weekly_hours,
    "split": orders(bulky),
    "split, all": lambda day: orders(lambda _: {"split": True})(vans(capacity={"kg": 600})(day)),
    "split, by amount": lambda day: by_amount(orders(bulky)(day)),
    "links": linked,
    "staff": orders(lambda k: {"staff": 2} if k % 10 == 0 else {}),
    **{kind: grouped(kind) for kind in ("all_or_none", "one_of", "same_vehicle", "in_order")},
}
ON_PAIRS: dict[str, Change] = {"max_ride": orders(lambda _: {"max_ride": 90 * MINUTE})}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("plain")
    parser.add_argument("pairs")
    parser.add_argument("--seconds", type=float, default=3)
    options = parser.parse_args()

    def run(day: Problem) -> tuple[float, tdvrp.Plan]:
        result = tdvrp.solve(day, time_limit=options.seconds, workers=1)
        return result.statistics.iterations / result.statistics.seconds, result.plan

    for path, changes in (options.plain, ON_PLAIN), (options.pairs, ON_PAIRS):
        day = tdvrp.read(path)
        for number, (name, change) in enumerate(changes.items()):
            if number % 4 == 0:  # the machine's speed drifts
                usual, without = run(day)
            rate, plan = run(change(day))
            print(
                f"{name:16} {usual / rate:4.1f} times slower; cost {plan.cost:,.0f} for "
                f"{without.cost:,.0f}, {len(plan.unserved)} unserved",
                flush=True,
            )


if __name__ == "__main__":
    main()
