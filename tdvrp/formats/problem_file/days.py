"""The former name of `times.days`."""

from tdvrp.formats.problem_file.times.days import parse_time

__all__ = ["parse_time"]
