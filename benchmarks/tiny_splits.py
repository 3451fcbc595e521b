"""How often the search finds the optimum of tiny random problems with split items and other rules.

python -m benchmarks.tiny_splits [FIRST_SEED [COUNT]]
"""

from benchmarks.tiny_optima import count_verdicts
from tests.support.brute_shares import split_optimum, tiny_problem

if __name__ == "__main__":
    count_verdicts(__doc__, tiny_problem, split_optimum)
