"""The problem file: YAML or JSON, with tables beside it. docs/problem-file.md describes it.

`keys` lists every key. `parsing` and `sheets` turn files into trees of text and convert them by
that list. `reader` then has the `parts` and the `travel` built, and reports all faults together.
`writing` goes the other way.
"""

from tdvrp.formats.problem_file.reader import read_locations, read_problem_file
from tdvrp.formats.problem_file.times.days import parse_time

__all__ = ["parse_time", "read_locations", "read_problem_file"]
