"""Wall seconds from starting `tdvrp solve` to its first iteration, and to its exit."""

import argparse
import os
import re
import subprocess
import sys
import time
from statistics import median
from tempfile import TemporaryDirectory

from tdvrp.conf_folder import examples_folder


def measure(instance: str, workers: int, **variables: str) -> tuple[float, float]:
    """The time at which the first line of progress comes, and the time at which all has ended."""
    with TemporaryDirectory() as out:
        command = [sys.executable, "-m", "tdvrp", "solve", instance, "time_limit=1"]
        began = time.monotonic()
        with subprocess.Popen(
            [*command, f"workers={workers}", f"out={out}"],
            env=os.environ | variables,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            text=True,
        ) as process:
            lines = [(time.monotonic() - began, line) for line in process.stderr or ()]
        if process.returncode:
            sys.exit("".join(line for _, line in lines))
        first = next(moment for moment, line in lines if re.match(r" *[\d.]+ s: cost", line))
        return first, time.monotonic() - began


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instance", nargs="?", default=str(examples_folder() / "city.yaml"))
    parser.add_argument("--cold", action="store_true", help="also compile into an empty cache")
    options = parser.parse_args()
    if options.cold:
        with TemporaryDirectory() as cache:
            first, _ = measure(options.instance, 1, TDVRP_CACHE=cache)
        print(f"empty cache: first iteration after {first:.1f} s")
    for workers in (1, 2):
        measure(options.instance, workers)
        firsts, ends = zip(*(measure(options.instance, workers) for _ in range(5)), strict=True)
        print(
            f"workers={workers}: first iteration after {median(firsts):.1f} s; "
            f"with 1 s of search, exit after {median(ends):.1f} s (medians of 5)"
        )


if __name__ == "__main__":
    main()
