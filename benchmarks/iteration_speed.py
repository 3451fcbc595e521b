"""Microseconds for one iteration of string removal, in a run of 10 s on each file.

python benchmarks/iteration_speed.py FILE...
"""

import resource
import sys

import tdvrp


def main(*files: str) -> None:
    for file in files:
        statistics = tdvrp.solve(tdvrp.read(file), time_limit=10, workers=1).statistics
        strings = statistics.operators["strings"]
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        print(f"{file}: {1e6 * strings.seconds / strings.work:.1f} µs; peak so far {peak:.0f} MiB")


if __name__ == "__main__":
    main(*sys.argv[1:])
