"""Iterations a second on a city, and on its addresses paired under a duration limit that binds.

python benchmarks/paired_city.py CITY.vrp.json [SECONDS]
"""

import sys
from dataclasses import replace

import tdvrp


def paired(city: tdvrp.Problem, max_duration: float) -> tdvrp.Problem:
    """Addresses with like windows form pairs, of which the earlier is the pickup."""
    stops = sorted(city.items, key=lambda item: sum(item.delivery_window[0]))
    items = [
        replace(
            second,
            pickup=first.delivery,
            pickup_window=first.delivery_window,
            pickup_service=first.delivery_service,
        )
        for first, second in zip(stops[::2], stops[1::2], strict=False)
    ]
    vehicles = [replace(vehicle, max_duration=max_duration) for vehicle in city.vehicles]
    return replace(city, items=items, vehicles=vehicles, benchmark=None)


def main(path: str, seconds: str = "6") -> None:
    city = tdvrp.read(path)
    for name, problem in {"deliveries": city, "pairs": paired(city, 4 * city.hour)}.items():
        result = tdvrp.solve(problem, time_limit=float(seconds), workers=1)
        plan, statistics = result.plan, result.statistics
        hours = [(each.stops[-1].arrival - each.stops[0].start) / city.hour for each in plan.tours]
        print(
            f"{name}: {statistics.iterations / statistics.seconds:,.0f} iterations a second, "
            f"{len(plan.tours)} tours of {min(hours):.2f} to {max(hours):.2f} h, "
            f"{len(plan.unserved)} unserved"
        )


if __name__ == "__main__":
    main(*sys.argv[1:])
