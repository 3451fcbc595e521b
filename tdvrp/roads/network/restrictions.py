"""Turn restrictions as sequences of links that no path may contain."""

from collections import defaultdict
from collections.abc import Iterator

from tdvrp.roads.network.links import Links
from tdvrp.roads.osm.conditions import Conditions
from tdvrp.roads.osm.extract import Restriction
from tdvrp.roads.osm.tags import turn_rule

Manoeuvre = tuple[int, ...]


def banned_manoeuvres(
    restrictions: list[Restriction], links: Links, conditions: Conditions
) -> set[Manoeuvre]:
    """Return what the restrictions forbid. Those whose members do not join up are left out."""
    if not restrictions:
        return set()
    junctions = _Junctions(links)
    banned: set[Manoeuvre] = set()
    for restriction in restrictions:
        rule = turn_rule(restriction.tags, conditions.kind, conditions.may_hold)
        if rule is None:
            continue
        approaches = list(junctions.approaches(restriction))
        named = {turn for path in approaches for turn in junctions.turns(path, restriction, rule)}
        if rule.startswith("no_"):
            banned |= named
        elif named:
            banned |= junctions.deviations(named)
        elif restriction.via_nodes and restriction.to_ways:
            if not any(way in junctions.of_way for way in restriction.to_ways):
                # The only way on is closed to this kind, or lies beyond the extract.
                banned |= {turn for path in approaches for turn in junctions.extensions(path)}
    return banned


class _Junctions:
    """Which links follow which."""

    def __init__(self, links: Links) -> None:
        self.links, self.shapes = links, links.shapes
        self.of_way: dict[int, list[int]] = defaultdict(list)
        self.leaving: dict[int, list[int]] = defaultdict(list)
        ends = zip(self.shapes.way_ids.tolist(), links.tails.tolist(), strict=True)
        for link, (way, tail) in enumerate(ends):
            self.of_way[way].append(link)
            self.leaving[tail].append(link)

    def extensions(self, path: Manoeuvre) -> list[Manoeuvre]:
        """Return `path` with each link that can follow it."""
        return [(*path, link) for link in self.leaving.get(self.links.heads[path[-1]], ())]

    def approaches(self, restriction: Restriction) -> Iterator[Manoeuvre]:
        """Yield the paths from a `from` way to the `via` node, or through all `via` ways."""
        for way in restriction.from_ways:
            for link in self.of_way.get(way, ()):
                if restriction.via_ways:
                    yield from self._through((link,), set(restriction.via_ways))
                elif self.shapes.node_ids[self.shapes.offsets[link + 1] - 1] in (
                    restriction.via_nodes
                ):
                    yield (link,)

    def turns(self, path: Manoeuvre, restriction: Restriction, rule: str) -> Iterator[Manoeuvre]:
        """Yield `path` continued onto a `to` way. Within one, the rule tells back from onward."""
        ways, last = self.shapes.way_ids, path[-1]
        for turn in self.extensions(path):
            link = turn[-1]
            if ways[link] in restriction.to_ways:
                back = link == self.shapes.reverse[last]
                if back or ways[link] != ways[last] or not rule.endswith("u_turn"):
                    yield turn

    def deviations(self, wanted: set[Manoeuvre]) -> set[Manoeuvre]:
        """Return every way of leaving the wanted manoeuvres after their first link."""
        begun = {path[:length] for path in wanted for length in range(1, len(path))}
        return {turn for path in begun for turn in self.extensions(path)} - begun - wanted

    def _through(self, path: Manoeuvre, via: set[int]) -> Iterator[Manoeuvre]:
        waiting = [path]
        while waiting:
            path = waiting.pop()
            if via == set(self.shapes.way_ids[list(path[1:])]):
                yield path
            for longer in self.extensions(path):
                link = longer[-1]
                fresh = link not in path and self.shapes.reverse[link] not in path
                if fresh and self.shapes.way_ids[link] in via:
                    waiting.append(longer)
