"""The U-turns that a vehicle cannot make, as manoeuvres for the graph to ban.

Any vehicle can turn round at a dead end or a turning circle, and a kind with `u_turns` also where
three roads meet. Banning all other U-turns would need a vertex for each link, which makes the
hierarchy several times larger. But a fastest path turns round only to evade a banned turn: it
drives on along two-way roads, and comes back the same way. So it is enough to ban U-turns near
each banned turn, as far out as going there and back could beat the legal detour.
"""

import heapq
from collections import defaultdict

import numpy as np

from tdvrp.roads.config import VehicleKind
from tdvrp.roads.network.links import Links
from tdvrp.roads.network.restrictions import Manoeuvre

_JAM = 2.0
"""Traffic may slow the detour this many times more than the roads on which one would turn."""

_LONGEST_DETOUR = 600.0
"""Seconds in free flow. The search for a detour ends here."""


def banned_u_turns(links: Links, kind: VehicleKind, banned: set[Manoeuvre]) -> set[Manoeuvre]:
    """Return the impossible U-turns by which a path could evade a `banned` manoeuvre."""
    if not banned:
        return set()
    roads = _LinkLists(links, kind, banned)
    reach: dict[int, float] = defaultdict(float)
    for path in banned:
        if path[-1] != roads.reverse[path[-2]]:
            junctions = [roads.heads[link] for link in path[:-1] if roads.tempts(link)]
            seconds = _JAM * roads.detour(path) / 2 if junctions and not kind.u_turns else 0.0
            for junction in junctions:
                reach[junction] = max(reach[junction], seconds)
    return {(link, roads.reverse[link]) for link in roads.within(reach) if not roads.turns[link]}


class _LinkLists:
    """The links as lists, for small searches. `turns` says after which one can turn round."""

    def __init__(self, links: Links, kind: VehicleKind, banned: set[Manoeuvre]) -> None:
        shapes, self.banned = links.shapes, banned
        self.begun = {path[:length] for path in banned for length in range(1, len(path))}
        self.heads, self.reverse = links.heads.tolist(), shapes.reverse.tolist()
        self.seconds = (3.6 * shapes.lengths() / links.free_kmh).tolist()
        self.local = links.local.tolist()
        self.leaving: dict[int, list[int]] = defaultdict(list)
        for link, tail in enumerate(links.tails.tolist()):
            self.leaving[tail].append(link)
        forks = links.roads_at()[links.heads] >= 3
        dead_ends = np.bincount(links.tails, minlength=links.heads.max() + 1)[links.heads] == 1
        self.forks = forks.tolist()
        self.turns = (dead_ends | links.turning_circle | (forks & kind.u_turns)).tolist()

    def tempts(self, link: int) -> bool:
        """Return whether another two-way road begins where this link ends."""
        onward = self.leaving[self.heads[link]]
        return any(self.reverse[other] not in (-1, link) for other in onward)

    def detour(self, path: Manoeuvre) -> float:
        """Return the seconds of the fastest legal way from the first link of `path` to its last."""
        queue: list[tuple[float, int, Manoeuvre]] = [(0.0, path[0], path[:1])]
        seen = set()
        while queue and queue[0][0] < _LONGEST_DETOUR:
            seconds, link, behind = heapq.heappop(queue)
            if (link, behind) in seen:
                continue
            seen.add((link, behind))
            for onward in self.leaving[self.heads[link]]:
                endings = [(*behind[start:], onward) for start in range(len(behind) + 1)]
                stuck = onward == self.reverse[link] and not self.turns[link]
                if not stuck and self.banned.isdisjoint(endings):
                    if onward == path[-1]:
                        return seconds
                    if not self.local[onward]:
                        begun = next((ending for ending in endings if ending in self.begun), ())
                        heapq.heappush(queue, (seconds + self.seconds[onward], onward, begun))
        return _LONGEST_DETOUR

    def within(self, reach: dict[int, float]) -> set[int]:
        """Return the two-way links that end within reach of a junction, or before the next fork."""
        queue = sorted((-seconds, junction) for junction, seconds in reach.items())
        found, seen = set(), set()
        while queue:
            overrun, junction = heapq.heappop(queue)
            if junction not in seen:
                seen.add(junction)
                for link in self.leaving[junction]:
                    further = overrun + self.seconds[link]
                    if self.reverse[link] >= 0 and (further < 0 or not self.forks[link]):
                        found.add(link)
                        heapq.heappush(queue, (further, self.heads[link]))
        return found
