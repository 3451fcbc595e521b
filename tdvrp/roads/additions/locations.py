"""Adding locations to a problem on a map, as for a quote or a vehicle's position."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from tdvrp.errors import InputError
from tdvrp.model.problem import Location, Problem
from tdvrp.model.travel.matrices import StepMatrix, Travel
from tdvrp.model.travel.on_demand import on_demand
from tdvrp.roads.additions.lines import Lines
from tdvrp.roads.additions.wider_matrix import WiderMatrix
from tdvrp.roads.geometry import Point
from tdvrp.roads.near.arcs import NearArcs, near_travel
from tdvrp.roads.network.arrays import Span
from tdvrp.roads.prepare import out_of_reach, point_of, with_travels, with_walks
from tdvrp.roads.road_map import RoadMap, road_map_of


def add_locations(
    problem: Problem, locations: Sequence[Location], doors: bool = True
) -> tuple[Problem, dict[str, str]]:
    """Return the problem with these locations at its end, and by id why some are out of reach.

    Unless they are `doors`, such as for positions on the road, nobody walks to them.
    """
    if (roads := road_map_of(problem)) is None:
        raise InputError("locations can be added only to a problem with a map under 'travel'")
    if not locations:
        return problem, {}
    travels = {vehicle.kind: problem.travel_of(vehicle) for vehicle in problem.vehicles}
    points = [point_of(location) for location in locations]
    for kind in travels:
        roads = roads.including(kind, points)
    addresses = {kind: roads.addresses(kind, points) for kind in travels}
    without = () if doors else range(len(locations))
    added = with_walks(locations, addresses, problem.vehicles, without)
    far = out_of_reach(added, addresses, problem.vehicles, roads.source)
    wider = replace(problem, locations=[*problem.locations, *added], roads=roads)
    everywhere = [*map(point_of, problem.locations), *points]
    travels = {kind: _widened(wider, roads, kind, travels[kind], everywhere) for kind in travels}
    return with_travels(wider, travels), {added[place].id: far[place] for place in far}


def _widened(
    problem: Problem, roads: RoadMap, kind: str, travel: Travel, points: list[Point]
) -> Travel:
    """Return the travel with the arcs of those `points` that lie beyond its size."""
    prepared, addresses = roads.prepared(kind), roads.addresses(kind, points)
    if isinstance(near := travel.source, NearArcs):
        if near.prepared.folder.path != prepared.folder.path:  # its labels are of another area
            return near_travel(problem, prepared, addresses, near.span)
        return on_demand(near.including(problem, addresses[travel.size :]))
    matrix = travel.source
    if not isinstance(matrix, WiderMatrix):
        if travel.points is None or not isinstance(travel.distances, StepMatrix):
            raise InputError("locations can be added only while travel times are the map's own")
        matrix = WiderMatrix(travel)
    lines = Lines.kept(prepared, roads.points, _departures(matrix.base, roads))
    new = [lines.of_last(addresses[: k + 1]) for k in range(travel.size, len(points))]
    return on_demand(WiderMatrix(matrix.base, (*matrix.lines, *new)))


def _departures(travel: Travel, roads: RoadMap) -> Span:
    """Return the departures that each arc of a map's matrix covers."""
    if travel.points is None or not len(travel.points):
        return roads.calendar.span
    first, last = travel.points[np.array([0, -1]), 0].tolist()
    return first, last
