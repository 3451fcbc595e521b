"""Which vehicles may carry an item: those that it lists, if they have the skills that it needs."""

from tdvrp.model.problem import Item, Vehicle
from tdvrp.model.week.days import days_of
from tdvrp.model.wording import listing


def refusal(item: Item, vehicle: Vehicle) -> str | None:
    """Why `vehicle` may not carry `item`, its size aside."""
    if item.vehicles is not None and vehicle.id not in item.vehicles:
        return f"may only ride on {listing(item.vehicles) or 'no vehicle'}"
    if vehicle.day is not None and vehicle.day not in (days := days_of(item) or [vehicle.day]):
        return f"may only be served on day {' or '.join(map(str, sorted(days)))}"
    lacking = [skill for skill in item.needs if skill not in vehicle.skills]
    return f"needs {listing(lacking)}, which the vehicle lacks" if lacking else None
