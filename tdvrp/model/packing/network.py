"""Pack travel for one class of vehicles. Large arrays are shared with the problem."""

from dataclasses import replace
from math import inf

import numpy as np
from numpy.typing import NDArray

from tdvrp.kernels.instance import CONSTANT, EXPLICIT, POINT, PROFILED, STEP, Network, StepTable
from tdvrp.kernels.travel.least_times import RoundedTable, bound_travel, round_down
from tdvrp.model.problem import ANYWHERE, Problem, Vehicle
from tdvrp.model.travel.blended import BlendedTable
from tdvrp.model.travel.matrices import Floats, StepMatrix, Table, Travel
from tdvrp.model.travel.subsets import stored
from tdvrp.model.walking import is_too_far, walking_time

_SLICES = 256
_NEVER = 1e16
"""Longer than any shift. It is finite, so that differences of times stay numbers."""


def pack_networks(problem: Problem, shows_lengths: bool) -> list[Network]:
    """Return a network for each vehicle type. Types that travel, park and walk alike share one."""
    parks = any(location.parking for location in problem.locations)
    walks = any(location.walk_meters for location in problem.locations)
    networks: dict[object, Network] = {}

    def network_of(vehicle: Vehicle) -> Network:
        measured = vehicle.cost_per_km > 0 or vehicle.max_km < inf or bool(vehicle.battery)
        measured |= shows_lengths and problem.travel_of(vehicle).distances is not None
        walking = walks and (vehicle.kind, vehicle.walk_kmh, vehicle.max_walk_meters)
        travel = problem.travel_of(vehicle)
        tables: object = id(travel)
        if blend := None if parks or walks else _blend_of(travel):
            tables, travel = (
                (id(blend.base), id(blend.times)),
                replace(travel, distances=blend.base),
            )
        key = tables, parks and vehicle.parking_factor, walking, measured
        if key not in networks:
            networks[key] = _pack_network(problem, vehicle, travel, measured)
        return networks[key].replace(time_share=blend.time_share) if blend else networks[key]

    return [network_of(vehicle) for vehicle in problem.vehicles]


def _blend_of(travel: Travel) -> BlendedTable | None:
    """Return its distances if they are blended, and nothing else tells it from other travels."""
    is_plain = travel.speeds is None and travel.tolls is None
    return travel.distances if is_plain and isinstance(travel.distances, BlendedTable) else None


def _pack_network(problem: Problem, vehicle: Vehicle, travel: Travel, measured: bool) -> Network:
    """Return this vehicle's network, in which distances matter if `measured`."""
    travel = stored(travel, with_distances=measured)
    dawn = min(vehicle.shift[0] for vehicle in problem.vehicles)
    dusk = max(vehicle.shift[1] for vehicle in problem.vehicles)
    side = travel.size + any(ANYWHERE in (each.start, each.final) for each in problem.vehicles)
    parking, leaving, spot = _parking(problem, vehicle, travel.size)
    network = Network(
        size=travel.size,
        dawn=dawn,
        per_horizon=1.0 / (dusk - dawn) if dusk > dawn else 0.0,
        grace=problem.tolerance / 2,
        parks=bool(parking.any()),
        parking=parking,
        leaving=leaving,
        spot=spot,
        least=np.empty((side, side), np.float32),
        measured=measured,
        length_steps=_step_table(travel.distances if measured else None),
        tolls=_step_table(travel.tolls),
        offsets=np.empty(0, np.int64),
        boundaries=np.empty(0),
    )
    if travel.offsets is not None and travel.points is not None:
        network.form, network.offsets = EXPLICIT, travel.offsets
        network.points = _as_records(travel.points, POINT)
        network.most_points = np.diff(travel.offsets).max(initial=0)
        bound_travel(network)
    elif travel.speeds is not None:
        _add_profile(network, travel)
        bound_travel(network)
    else:
        _add_constant_times(network, travel)
    network.sparse = network.least.max() == inf
    network.least_to = _transposed(network.least)
    if measured:
        _add_lengths(network, travel)
    return network


def _add_constant_times(network: Network, travel: Travel) -> None:
    times = _padded(np.asarray(travel.times), len(network.least))
    if network.parks:
        spot, parking = network.spot[: len(times)], network.parking[: len(times)]
        delays = network.leaving[: len(times), None] + parking
        times = times + np.where(spot[:, None] != spot, delays, 0.0)
        times[travel.size :] = times[:, travel.size :] = 0.0
    network.form, network.times = CONSTANT, times
    network.whole = round_down(RoundedTable(exact=times, rounded=network.least))


def _add_profile(network: Network, travel: Travel) -> None:
    assert (
        isinstance(travel.times, np.ndarray)
        and travel.boundaries is not None
        and travel.speeds is not None
    )
    network.form, network.times, network.speeds = PROFILED, travel.times, travel.speeds
    classes = travel.classes
    network.classes = np.zeros(travel.times.shape, np.uint8) if classes is None else classes
    network.boundaries = np.concatenate([[-inf], travel.boundaries[1:], [inf]])
    network.most_points = 2 * len(network.boundaries)
    horizon = 1.0 / network.per_horizon if network.per_horizon else 0.0
    slices = network.dawn + (np.arange(_SLICES) - 1e-6) * horizon / _SLICES
    slices[0] = -inf
    network.periods = np.searchsorted(network.boundaries, slices, side="right") - 1


def _add_lengths(network: Network, travel: Travel) -> None:
    distances = travel.distances
    assert distances is not None
    if network.form == CONSTANT and distances is travel.times and not network.parks:
        network.lengths, network.shortest = network.times, network.least
        network.shortest_to = network.least_to
        return
    if isinstance(distances, StepMatrix):
        least = np.zeros(travel.size**2)
        has_steps = np.diff(distances.offsets) > 0
        if has_steps.any():
            firsts = distances.offsets[:-1][has_steps]
            least[has_steps] = np.minimum.reduceat(distances.steps[:, 1], firsts)
        distances = least.reshape(travel.size, travel.size)
    network.lengths = _padded(np.asarray(distances), len(network.least))
    network.shortest = np.empty_like(network.least)
    network.whole &= round_down(RoundedTable(exact=network.lengths, rounded=network.shortest))
    network.shortest_to = _transposed(network.shortest)


def _parking(
    problem: Problem, vehicle: Vehicle, size: int
) -> tuple[Floats, Floats, NDArray[np.int64]]:
    """Return each location's time to park and walk to the door, to walk back, and its spot."""
    parking, leaving, spot = np.zeros(size + 1), np.zeros(size + 1), np.arange(size + 1)
    spots: dict[str, int] = {}
    for index, location in enumerate(problem.locations):
        leaving[index] = walk = walking_time(problem, vehicle, location)
        parking[index] = location.parking * vehicle.parking_factor + walk
        if is_too_far(vehicle, location):
            parking[index] = _NEVER
        elif location.parking_spot is not None:
            spot[index] = spots.setdefault(location.parking_spot, index)
    return parking, leaving, spot


def _padded(table: Floats, side: int) -> Floats:
    """Return the table with a zero diagonal, and with zeros to and from "anywhere"."""
    if len(table) == side and not table.diagonal().any():
        return table
    padded = np.pad(table, (0, side - len(table)))
    np.fill_diagonal(padded, 0.0)
    return padded


def _transposed(table: NDArray[np.float32]) -> NDArray[np.float32]:
    """The table itself if it is symmetric, which halves what the cache must hold."""
    transposed = np.ascontiguousarray(table.T)
    return table if np.array_equal(table, transposed) else transposed


def _step_table(matrix: StepMatrix | Table | None) -> StepTable:
    if isinstance(matrix, StepMatrix):
        return StepTable(offsets=matrix.offsets, steps=_as_records(matrix.steps, STEP))
    return StepTable(offsets=np.empty(0, np.int64), steps=np.empty(0, STEP))


def _as_records(pairs: Floats, kind: np.dtype[np.void]) -> NDArray[np.void]:
    return np.ascontiguousarray(pairs, np.float64).reshape(-1).view(kind)
