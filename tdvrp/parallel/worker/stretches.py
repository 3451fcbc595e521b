"""The instance in which pieces of tours are whole tours, each with a vehicle of its own."""

from math import inf

import numpy as np
from numpy.typing import NDArray

from tdvrp.kernels.instance import Instance, Vehicle
from tdvrp.search.recombination.part import Part, Stretch


def instance_of(whole: Instance, part: Part) -> Instance:
    """Each piece's first action is locked: an empty tour would pass for free."""
    wanted, locked = np.zeros((2, whole.item_count), bool)
    wanted[part.items] = True
    locked[[tour.actions[0] for tour in part.tours]] = True
    tables = {
        index: _actions(whole, whole.vehicles[index], part)
        for index in {stretch.vehicle for stretch in part.stretches}
    }
    vehicles = []
    for index, (stretch, tour) in enumerate(zip(part.stretches, part.tours, strict=True)):
        own, start = whole.vehicles[stretch.vehicle], 2 * whole.item_count + 3 * index
        vehicle = own.replace(
            index=index,
            count=1,
            actions=tables[stretch.vehicle],
            start=start,
            end=start + 1,
            fixed_start=own.fixed_start or stretch.start >= 0,
            prefix=tour.actions[:1],
            capacity=stretch.capacity,
            max_duration=inf,
            overtime_after=inf,
            fixed_cost=0.0,
        )
        vehicles.append(vehicle)
    return whole.replace(
        vehicles=vehicles,
        vehicle_count=len(vehicles),
        actions=vehicles[0].actions,
        wanted=wanted,
        locked=locked,
        max_tours=len(vehicles),
        max_visits=min(whole.max_visits, len(part.items) + 3),
        tour_weight=0.0,
    )


def _actions(whole: Instance, vehicle: Vehicle, part: Part) -> NDArray[np.void]:
    own = [_own_rows(whole.vehicles[each.vehicle], each) for each in part.stretches]
    pieces = [vehicle.actions[: 2 * whole.item_count], *own]
    return np.concatenate([each.view(np.uint8) for each in pieces]).view(vehicle.actions.dtype)


def _own_rows(vehicle: Vehicle, stretch: Stretch) -> NDArray[np.void]:
    rows = vehicle.actions[vehicle.start : vehicle.start + 3].copy()
    start, end = rows[0], rows[1]
    start["opens"], end["closes"] = stretch.opens, stretch.closes
    if stretch.start >= 0:
        start["location"], start["closes"] = stretch.start, stretch.opens
    if stretch.end >= 0:
        end["location"] = stretch.end
    return rows
