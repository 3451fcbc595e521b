"""Pack travel for one class of vehicles. Large arrays are shared with the problem."""

from math import inf

import numpy as np
from numpy.typing import NDArray

from tdvrp.kernels.instance import CONSTANT, EXPLICIT, POINT, PROFILED, STEP, Network, StepTable
from tdvrp.kernels.travel.least_times import Rounding, bound_travel, round_down
from tdvrp.model.problem import ANYWHERE, Problem
from tdvrp.model.travel.matrices import Floats, StepMatrix, Table, Travel
from tdvrp.model.travel.subsets import stored

_SLICES = 256


def pack_network(
    problem: Problem, travel: Travel, parking_factor: float, measured: bool
) -> Network:
    """The network of the vehicles with this travel, for which distances matter if `measured`."""
    travel = stored(travel, with_distances=measured)
    dawn = min(vehicle.shift[0] for vehicle in problem.vehicles)
    dusk = max(vehicle.shift[1] for vehicle in problem.vehicles)
    side = travel.size + any(ANYWHERE in (each.start, each.final) for each in problem.vehicles)
    parking, spot = _parking(problem, travel.size)
    network = Network(
        size=travel.size,
        dawn=dawn,
        per_horizon=1.0 / (dusk - dawn) if dusk > dawn else 0.0,
        grace=problem.tolerance / 2,
        parks=bool(parking.any()) and parking_factor > 0,
        parking=parking * parking_factor,
        leaving=np.zeros_like(parking),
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
        times = times + (spot[:, None] != spot) * parking
        times[travel.size :] = 0.0
    network.form, network.times = CONSTANT, times
    network.whole = round_down(Rounding(exact=times, rounded=network.least))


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
    network.whole &= round_down(Rounding(exact=network.lengths, rounded=network.shortest))
    network.shortest_to = _transposed(network.shortest)


def _parking(problem: Problem, size: int) -> tuple[Floats, NDArray[np.int64]]:
    parking, spot = np.zeros(size + 1), np.arange(size + 1)
    spots: dict[str, int] = {}
    for index, location in enumerate(problem.locations):
        parking[index] = location.parking
        if location.parking_spot is not None:
            spot[index] = spots.setdefault(location.parking_spot, index)
    return parking, spot


def _padded(table: Floats, side: int) -> Floats:
    """With a zero diagonal, and zeros to and from "anywhere"."""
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
