"""Builds the links from their keys, and notes those that no plan could keep."""

from collections.abc import Sequence

from tdvrp.formats.problem_file.parsing.kinds import Entry
from tdvrp.formats.problem_file.parsing.reading import Reading
from tdvrp.model.links.resolved import LinkNames
from tdvrp.model.problem import Link, Problem
from tdvrp.model.rules.links import contradiction


def build_links(entries: Sequence[Entry]) -> list[Link]:
    """Return the links of the entries that name both of their items."""
    return [Link(**entry) for entry in entries if "first" in entry and "then" in entry]


def check_links(entries: Sequence[Entry], problem: Problem, reading: Reading) -> None:
    """Note each link that is wrong on its own, once the items are known to be sound."""
    if entries and not reading.faults:
        names = LinkNames(problem)
        for entry, link in zip(entries, problem.links, strict=True):
            if cause := contradiction(problem, names, link):
                reading.fault(entry.node, cause)
