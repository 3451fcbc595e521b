"""The former name of `parsing.reading`."""

from tdvrp.formats.problem_file.parsing.reading import Node, Origin, Reading

__all__ = ["Node", "Origin", "Reading"]
