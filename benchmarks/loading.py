"""Read benchmark instances, and print the time that each takes and the peak memory so far.

python benchmarks/loading.py FILE...
"""

import resource
import sys
import time

from tdvrp.formats.detect import read_problem
from tdvrp.model.fingerprint import fingerprint


def measure(path: str) -> str:
    began, cpu = time.perf_counter(), time.process_time()
    problem = read_problem(path)
    loaded, cpu = time.perf_counter(), time.process_time() - cpu
    fingerprint(problem)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    mebibytes = peak >> (20 if sys.platform == "darwin" else 10)
    return (
        f"{problem.name}: {len(problem.items)} items in {loaded - began:.2f} s ({cpu:.2f} s of "
        f"CPU), fingerprint in {time.perf_counter() - loaded:.2f} s, peak {mebibytes} MiB"
    )


if __name__ == "__main__":
    for argument in sys.argv[1:]:
        print(measure(argument), flush=True)
