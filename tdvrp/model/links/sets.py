"""The sets of items that links join, directly or through others."""

from collections.abc import Iterable

from tdvrp.model.links.resolved import StopLink, stop_links
from tdvrp.model.problem import Problem


def joined(pairs: Iterable[tuple[int, int]]) -> list[list[int]]:
    """Return the sets of numbers that these pairs join, each in order."""
    sets: dict[int, list[int]] = {}
    for pair in pairs:
        small, large = sorted((sets.setdefault(each, [each]) for each in pair), key=len)
        if small is not large:
            large += small
            sets.update(dict.fromkeys(small, large))
    return sorted(map(sorted, {id(each): each for each in sets.values()}.values()))


def sets_of(links: Iterable[StopLink]) -> list[list[int]]:
    """Return the indices of the items in each set that these links join."""
    return joined((link.first.index, link.then.index) for link in links)


def linked_sets(problem: Problem) -> list[list[int]]:
    """Return the indices of the items in each of the problem's sets."""
    return sets_of(stop_links(problem))


def binding_sets(problem: Problem) -> list[list[int]]:
    """Return the sets whose items are served all or none."""
    return sets_of(link for link in stop_links(problem) if link.binding)
