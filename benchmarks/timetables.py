"""Solve seeded mixed problems, and judge the timetables of their plans.

    python benchmarks/timetables.py [--first 0] [--problems 2000]

Retiming must find nothing cheaper, no tour may have a break that it can do without, and a break
rule that is never due must change no cost.
"""

import argparse
import sys
from collections import Counter
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from tests.support.timetable_trials import faults_of


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--problems", type=int, default=2000)
    arguments = parser.parse_args()
    seen, failed = Counter[str](), 0
    for seed in range(arguments.first, arguments.first + arguments.problems):
        try:
            faults = list(faults_of(seed, seen))
        except RuntimeError as error:
            faults = [str(error)]
        failed += bool(faults)
        for fault in faults:
            print(f"seed {seed}: {fault}", flush=True)
    counts = ", ".join(f"{name}: {count}" for name, count in seen.items())
    print(f"{failed} of {arguments.problems} problems have a fault ({counts})")
    return int(failed > 0)


if __name__ == "__main__":
    sys.exit(main())
