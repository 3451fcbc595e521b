"""Live through random days with an event and a replan every half hour, and judge every plan.

    python benchmarks/simulated_days.py [--days 500] [--first 0] [--items 10] [--iterations 60]

Run it from the project's root. The exit code is 1 if a replan is refused or judged wrong.
"""

import argparse
import sys
from collections import Counter
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from tests.support.simulated_days import simulate


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    for name, default in (("days", 500), ("first", 0), ("items", 10), ("iterations", 60)):
        parser.add_argument(f"--{name}", type=int, default=default)
    options = parser.parse_args()
    counts: Counter[str] = Counter()
    wrong = 0
    for seed in range(options.first, options.first + options.days):
        try:
            counts += simulate(seed, options.items, options.iterations)
        except Exception as error:
            wrong += 1
            print(f"day {seed}: {error!r}", *getattr(error, "__notes__", ()), flush=True)
    forced, booked = counts.pop("forced", 0), counts.pop("booked", 0)
    print(f"{options.days - wrong} of {options.days} days right, with {counts.total()} replans")
    print("events:", ", ".join(f"{count} {event}" for event, count in counts.most_common()))
    print(f"{forced} plans name a rule that events force them to break")
    print(f"{booked} bookings each added what was quoted")
    return int(wrong > 0)


if __name__ == "__main__":
    sys.exit(main())
