"""How much the cost of emissions in examples/parts slows the search, by CPU time.

python benchmarks/own_rule.py FILE [--iterations 50000]
"""

import argparse
import time
from dataclasses import replace
from pathlib import Path

import tdvrp

EMISSIONS = Path(__file__).parents[1] / "examples/parts/emissions.py"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file")
    parser.add_argument("--iterations", type=int, default=50_000)
    given = parser.parse_args()
    plain = tdvrp.read(given.file)
    ruled = replace(plain, rules={"co2": tdvrp.Rule(EMISSIONS, forbids=False)})
    for name, problem in {"without": plain, "with": ruled}.items():
        tdvrp.solve(problem, iterations=0, workers=1)
        began = time.process_time()
        plan = tdvrp.solve(problem, iterations=given.iterations, workers=1).plan
        seconds, cost = time.process_time() - began, tdvrp.check(ruled, plan, retime=True).cost
        print(f"{name} the rule: {seconds:.1f} s; with emissions, the plan costs {cost:,.1f}")


if __name__ == "__main__":
    main()
