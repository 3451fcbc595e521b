"""How often the search finds the optimum of tiny random problems with split items and other rules.

python -m benchmarks.tiny.splits [FIRST_SEED [COUNT]]
"""

from benchmarks.tiny.optima import count_verdicts
from tests.support.brute_force.shares import split_optimum, tiny_problem

if __name__ == "__main__":
    count_verdicts(__doc__, tiny_problem, split_optimum)
