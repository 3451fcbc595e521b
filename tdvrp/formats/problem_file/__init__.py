"""The problem file: YAML or JSON, with tables beside it. docs/problem-file.md describes it.

`document` and `sheets` turn files into trees of text, which `keys` converts by the `kinds` of
their values. `reader` then has the places, travel, vehicles and items built from them.
"""

from tdvrp.formats.problem_file.days import parse_time
from tdvrp.formats.problem_file.reader import read_problem_file

__all__ = ["parse_time", "read_problem_file"]
