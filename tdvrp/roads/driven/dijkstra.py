"""The exact fastest path for one departure time, by time-dependent Dijkstra on the road graph."""

from math import inf
from typing import NamedTuple

import numpy as np

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.compiler.struct import BoundTable, Floats, FloatTable, Ints, Struct
from tdvrp.roads.network.arrays import RoadNetwork
from tdvrp.roads.network.driving import arrival
from tdvrp.roads.snapping import Address


class Drive(NamedTuple):
    """An arrival time, and the (start, end) positions driven on each link; none without a path."""

    arrival: float
    stretches: list[tuple[float, float]]
    searched: int = 0  # the vertices that were reached in finding it


class PathFinder(Struct):
    """A network and one thread's scratch, which serves any number of searches."""

    starts: Floats  # this and the next are those of the `Traffic`
    seconds: BoundTable
    first_points: Ints  # by link
    exits: Ints
    first_arcs: Ints  # by vertex
    tails: Ints
    heads: Ints
    links: Ints
    origins: FloatTable  # the sides of the two addresses
    goals: FloatTable
    reached: Floats  # by vertex: the earliest arrival; infinite between searches
    came_by: Ints  # by vertex: an arc, or for the origin's side k, -1 - k
    touched: Ints  # the vertices that have been reached
    touched_count: int
    heap_times: Floats
    heap_vertices: Ints
    heap_size: int
    stretches: FloatTable  # the result, from its end back
    stretch_count: int

    @classmethod
    def on(cls, network: RoadNetwork) -> "PathFinder":
        """Return a finder for this network."""
        graph, room = network.graph, len(network.graph.links) + len(network.graph.exits)
        return cls(
            starts=network.traffic.starts,
            seconds=network.traffic.seconds,
            first_points=network.shapes.offsets,
            exits=graph.exits,
            first_arcs=graph.offsets,
            tails=graph.tails,
            heads=graph.heads,
            links=graph.links,
            reached=np.full(graph.size, inf),
            came_by=np.empty(graph.size, np.int64),
            touched=np.empty(graph.size, np.int64),
            heap_times=np.empty(room),
            heap_vertices=np.empty(room, np.int64),
            stretches=np.empty((graph.size + 1, 2)),
        )

    def fastest(self, origin: Address, goal: Address, time: float) -> Drive:
        """Return the fastest way between two addresses for a departure at `time`."""
        self.origins, self.goals = (np.reshape(at.sides, (-1, 2)) for at in (origin, goal))
        there = _find(self, float(time))
        stretches = self.stretches[: self.stretch_count][::-1].tolist()
        return Drive(there, list(map(tuple, stretches)), self.touched_count)


def fastest_leg(network: RoadNetwork, origin: Address, goal: Address, time: float) -> Drive:
    """Return the fastest way between two addresses. For many of them, keep a `PathFinder`."""
    return PathFinder.on(network).fastest(origin, goal, time)


@linked
def _find(finder: PathFinder, departure: float) -> float:
    """Return the first arrival at one of the goal's sides, and record the way there."""
    finish, final_arc, final_side = _set_out(finder, departure), -1, -1
    while finder.heap_size and finder.heap_times[0] < finish:
        time, vertex = finder.heap_times[0], finder.heap_vertices[0]
        _pop(finder)
        if time > finder.reached[vertex]:
            continue
        for arc in range(finder.first_arcs[vertex], finder.first_arcs[vertex + 1]):
            link, head = finder.links[arc], finder.heads[arc]
            start = float(finder.first_points[link])
            for side in range(len(finder.goals)):
                if finder.goals[side, 0] == link:
                    there = _drive(finder, start, finder.goals[side, 1], time)
                    if there < finish:
                        finish, final_arc, final_side = there, arc, side
            if finder.reached[head] > time:
                _reach(finder, head, _drive(finder, start, _end_of(finder, link), time), arc)
    if final_arc >= 0:
        _trace_back(finder, final_arc, finder.goals[final_side, 1])
    for k in range(finder.touched_count):
        finder.reached[finder.touched[k]] = inf
    return finish


@inlined
def _set_out(finder: PathFinder, time: float) -> float:
    """Drive to the ends of the origin's links. Returns the arrival at a goal that lies on one."""
    finder.heap_size = finder.touched_count = finder.stretch_count = 0
    finish = inf
    for side in range(len(finder.origins)):
        link, start = int(finder.origins[side, 0]), finder.origins[side, 1]
        passing = _drive(finder, start, _end_of(finder, link), time)
        _reach(finder, finder.exits[link], passing, -1 - side)
        for other in range(len(finder.goals)):
            end = finder.goals[other, 1]
            if finder.goals[other, 0] == link and end >= start:
                there = _drive(finder, start, end, time)
                if there < finish:
                    finish, finder.stretch_count = there, 0
                    _record(finder, start, end)
    return finish


@inlined
def _trace_back(finder: PathFinder, arc: int, end: float) -> None:
    finder.stretch_count = 0
    while arc >= 0:
        _record(finder, float(finder.first_points[finder.links[arc]]), end)
        arc = finder.came_by[finder.tails[arc]]
        link = finder.links[arc] if arc >= 0 else int(finder.origins[-1 - arc, 0])
        end = _end_of(finder, link)
    _record(finder, finder.origins[-1 - arc, 1], end)


@inlined
def _record(finder: PathFinder, start: float, end: float) -> None:
    finder.stretches[finder.stretch_count, 0], finder.stretches[finder.stretch_count, 1] = (
        start,
        end,
    )
    finder.stretch_count += 1


@inlined
def _end_of(finder: PathFinder, link: int) -> float:
    return finder.first_points[link + 1] - 1.0


@linked
def _drive(finder: PathFinder, start: float, end: float, time: float) -> float:
    return arrival(finder, start, end, time)  # type: ignore[arg-type]


@linked
def _reach(finder: PathFinder, vertex: int, time: float, came_by: int) -> None:
    """Note an arrival at a vertex, and put it on the heap, if it is the earliest so far."""
    if time >= finder.reached[vertex]:
        return
    if finder.reached[vertex] == inf:
        finder.touched[finder.touched_count] = vertex
        finder.touched_count += 1
    finder.reached[vertex], finder.came_by[vertex] = time, came_by
    times, vertices, slot = finder.heap_times, finder.heap_vertices, finder.heap_size
    while slot > 0 and times[(slot - 1) // 2] > time:
        times[slot], vertices[slot] = times[(slot - 1) // 2], vertices[(slot - 1) // 2]
        slot = (slot - 1) // 2
    times[slot], vertices[slot] = time, vertex
    finder.heap_size += 1


@inlined
def _pop(finder: PathFinder) -> None:
    finder.heap_size -= 1
    times, vertices, size = finder.heap_times, finder.heap_vertices, finder.heap_size
    slot, child = 0, 1
    while child < size:
        if child + 1 < size and times[child + 1] < times[child]:
            child += 1
        if times[size] <= times[child]:
            break
        times[slot], vertices[slot] = times[child], vertices[child]
        slot, child = child, 2 * child + 1
    times[slot], vertices[slot] = times[size], vertices[size]
