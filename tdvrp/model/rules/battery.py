"""A vehicle's battery: its range, its reserve and its stations."""

from tdvrp.model.problem import Problem, Vehicle
from tdvrp.model.validation.subject import each_vehicle
from tdvrp.model.wording import number


def validate(problem: Problem) -> None:
    """Refuse a battery without distances, without range above its reserve, or without a rate."""
    for subject, vehicle in each_vehicle(problem):
        if (battery := vehicle.battery) is None:
            continue
        has_km = problem.travel_of(vehicle).distances is not None
        subject.require(has_km, "has a battery, but travel has no distances (km)")
        subject.require(
            battery.reserve_km < battery.km,
            f"battery.reserve_km is {number(battery.reserve_km)}, but must be less than its km, "
            f"{number(battery.km)}",
        )
        has_rate = battery.km_per_hour is not None or not len(battery.charge_at)
        subject.require(has_rate, "has battery.charge_at, but no km_per_hour")


def range_at_start(vehicle: Vehicle) -> float:
    """Return the km, reserve included, with which a vehicle that has a battery begins its shift."""
    assert vehicle.battery is not None
    return vehicle.battery.km - (vehicle.so_far.drained_km if vehicle.so_far else 0.0)
