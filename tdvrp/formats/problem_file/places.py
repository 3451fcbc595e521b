"""The former name of `parts.places`."""

from tdvrp.formats.problem_file.parts.places import Places

__all__ = ["Places"]
