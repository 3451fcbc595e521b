"""The former name of `times.clock`."""

from tdvrp.formats.problem_file.times.clock import DAY, parse_moment

__all__ = ["DAY", "parse_moment"]
