"""The matrix of random towns, against a naive search that shares no code with the package."""

import heapq
from itertools import pairwise
from math import inf

import numpy as np
import pytest

from tdvrp.model.travel.arcs import arrival, distance
from tdvrp.model.validation.travel import TravelCheck
from tdvrp.roads.driven.dijkstra import fastest_leg
from tdvrp.roads.prepared import Prepared
from tdvrp.roads.snapping import Snapper
from tdvrp.roads.source import MapSource, SpeedFile
from tests.support.maps import BLOCK, place

HOURS = range(0, 24, 2)


class RandomTown:
    """A grid with one-way streets, banned turns, and slow speeds that differ by street and time."""

    def __init__(self, town, seed, closures):
        random, ways = np.random.default_rng(seed), town.grid(7)
        self.streets = set(ways)
        for u, v in [pair for pair in ways if pair[0] < pair[1] and random.random() < 0.2]:
            town.ways[ways[u, v] - 1][1]["oneway"] = "yes"
            self.streets.remove((v, u))
        turns = [(u, v, w) for u, v in ways for other, w in ways if other == v]
        self.banned = {turn for turn in turns if random.random() < 0.08}
        for u, v, w in self.banned:
            town.restrict("no_u_turn" if u == w else "no_left_turn", ways[u, v], v, ways[v, w])
        for u, v in self.streets:  # a van turns round only where it cannot go on
            if sum(tail == v for tail, _ in self.streets) > 1:
                self.banned.add((u, v, u))
        self.kmh = {
            street: random.uniform(2, 12, len(HOURS)) * (random.random(len(HOURS)) >= closures)
            for street in sorted(self.streets)
        }
        files = [SpeedFile(town.path.with_name(f"{hour}.csv"), 3600.0 * hour) for hour in HOURS]
        for period, file in enumerate(files):
            rows = (f"{u},{v},{kmh[period]}\n" for (u, v), kmh in self.kmh.items())
            file.path.write_text("".join(rows))
        self.source = town.source(speeds=files)
        self.streets = self._well_connected(turns)

    def _well_connected(self, turns):
        streets = sorted(self.streets)
        allowed = set(turns) - self.banned
        steps = [
            [a == b or (a[1] == b[0] and (*a, b[1]) in allowed) for b in streets] for a in streets
        ]
        reach = np.linalg.matrix_power(np.array(steps, float), 64) > 0
        largest = max(reach & reach.T, key=sum)
        return {street for street, inside in zip(streets, largest, strict=True) if inside}

    def drive(self, street, meters, time):
        while True:
            period = int(time // 7200)
            speed, change = self.kmh[street][period % len(HOURS)] / 3.6, (period + 1) * 7200
            if speed * (change - time) >= meters:
                return time + meters / speed
            meters, time = meters - speed * (change - time), change

    def fastest(self, origin, goal, time):
        """The arrival and the metres from the middle of one street to that of another."""
        sides = {origin, origin[::-1]} & self.streets
        queue = sorted((self.drive(side, BLOCK / 2, time), BLOCK / 2, side) for side in sides)
        best, seen = (inf, inf), set()
        while queue:
            time, meters, (u, v) = heapq.heappop(queue)
            if (u, v) not in seen:
                seen.add((u, v))
                for street in {(v, v + step) for step in (1, -1, 100, -100)} & self.streets:
                    if (u, *street) not in self.banned:
                        if set(street) == set(goal):
                            there = self.drive(street, BLOCK / 2, time)
                            best = min(best, (there, meters + BLOCK / 2))
                        there = self.drive(street, BLOCK, time)
                        heapq.heappush(queue, (there, meters + BLOCK, street))
        return best


@pytest.mark.parametrize("closures", [0, 0.15])
@pytest.mark.parametrize("seed", range(3))
def test_the_matrix_is_never_early_and_hardly_late(town, seed, closures):
    naive, random = RandomTown(town, seed, closures), np.random.default_rng(seed)
    prepared, span = Prepared(naive.source, "van"), (5000.0, 100_000.0)
    snapper = Snapper(prepared.network)
    found = {street: snapper.snap(*place(*street), 1) for street in town_streets(town)[::5]}
    streets = [street for street, address in found.items() if address.sides]
    addresses = [found[street] for street in streets]
    travel = prepared.matrix(addresses, span)
    TravelCheck(travel, "travel", str).run()
    errors, same_km = [], []
    for _ in range(300):
        (u, v), time = random.choice(len(streets), 2, replace=False), random.uniform(*span)
        exact, meters = naive.fastest(streets[u], streets[v], time)
        leg = fastest_leg(prepared.network, addresses[u], addresses[v], time)
        assert leg.arrival == pytest.approx(exact, abs=0.1 if closures else 1e-3)
        errors.append((arrival(travel, u, v, time) - leg.arrival) / (exact - time))
        same_km.append(abs(1000 * distance(travel, u, v, time) / meters - 1) < 0.01)
    assert min(errors) >= 0
    assert 0.001 < max(errors) < 0.02
    assert np.mean(errors) < 0.005
    assert np.mean(same_km) > (0.9 if closures else 0.95)  # paths that wait for one road tie


def town_streets(town):
    return [nodes for nodes, _ in town.ways]


def test_addresses_on_one_segment_at_one_place_and_off_the_map(town):
    town.way(101, 102, 202, 201, 101, oneway="yes")
    prepared = Prepared(town.source(), "van")
    points = [place(101, 102, share) for share in (0.2, 0.7, 0.7)] + [place(2020)]
    addresses = [Snapper(prepared.network).snap(*point, 500) for point in points]
    travel = prepared.matrix(addresses, (0.0, 3600.0))
    for u, v, blocks in [(0, 1, 0.5), (1, 0, 3.5), (1, 2, 0), (2, 1, 0)]:
        assert arrival(travel, u, v, 100) == pytest.approx(100 + blocks * BLOCK / 10, abs=1e-3)
        assert distance(travel, u, v, 100) == pytest.approx(blocks * BLOCK / 1000, abs=1e-6)
    assert arrival(travel, 0, 3, 0) == arrival(travel, 3, 0, 0) == inf


@pytest.mark.parametrize("kind", ["truck", "bicycle"])
def test_a_real_map(public_data, kind):
    prepared = Prepared(MapSource(public_data / "osm" / "monaco.osm.pbf"), kind)
    random, network = np.random.default_rng(0), prepared.network
    snapper = Snapper(network)
    addresses = [snapper.snap(*point, inf) for point in random.choice(network.shapes.places, 40)]
    travel = prepared.matrix(addresses, (6 * 3600.0, 10 * 3600.0))
    for u, v in pairwise(range(40)):
        time = 7 * 3600 - random.uniform(0, 600)
        exact = fastest_leg(network, addresses[u], addresses[v], time).arrival
        assert exact <= arrival(travel, u, v, time) <= exact + 0.02 * (exact - time)
