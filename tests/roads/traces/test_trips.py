"""A van drives east at 10 m/s, with a point each 10 s."""

import numpy as np

from tdvrp.roads.traces.trips import cut_trips


def trips_of(east, times=None, vehicles=None):
    times = 10.0 * np.arange(len(east)) if times is None else np.array(times, float)
    vehicles = np.zeros(len(east), np.int64) if vehicles is None else np.array(vehicles)
    trips = cut_trips(vehicles, times, np.c_[np.zeros(len(east)), east])
    return [part.tolist() for part in np.split(trips.times, trips.offsets[1:-1])]


def test_a_stop_ends_a_trip_and_a_red_light_does_not():
    assert trips_of([0, 100, *[200] * 6, 300]) == [[0, 10, 20, 80]]
    assert trips_of([0, 100, *[200] * 20, 300]) == [[0, 10, 20], [210, 220]]


def test_the_standing_before_and_after_a_trip_is_left_out():
    assert trips_of([0, 5, 0, 100, 200, 205, 200]) == [[20, 30, 40]]


def test_a_jump_is_dropped():
    assert trips_of([0, 100, 5000, 300, 400]) == [[0, 10, 30, 40]]


def test_a_gap_or_another_vehicle_begins_a_new_trip():
    east = [0, 100, 200, 300]
    assert trips_of(east, times=[0, 10, 500, 510]) == [[0, 10], [500, 510]]
    assert trips_of(east, vehicles=[0, 0, 1, 1]) == [[0, 10], [20, 30]]
