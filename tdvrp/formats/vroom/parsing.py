"""From VROOM's JSON to a request. Each refusal names its key."""

from collections import Counter
from collections.abc import Iterable
from math import floor

from tdvrp.errors import InputError
from tdvrp.formats.benchmarks import input as read
from tdvrp.formats.vroom.breaks import parse_breaks
from tdvrp.formats.vroom.fields import Fields
from tdvrp.formats.vroom.request import (
    LARGEST_ID,
    Carrier,
    Costs,
    TaskType,
    TimeByType,
    VroomMatrices,
    VroomOrder,
    VroomPlace,
    VroomRequest,
    VroomTask,
)
from tdvrp.model.local_time import zone_called
from tdvrp.model.travel.matrices import Floats
from tdvrp.model.validation.travel import MAX_LOCATIONS


def parse_request(top: Fields) -> VroomRequest:
    """A request without matrices has a row for each distinct pair of coordinates."""
    matrices = _matrices(top)
    sizes = [len(matrix) for each in matrices.values() for matrix in each[:3] if matrix is not None]
    parser = _Parser(min(sizes, default=None))
    listed = top.parts("vehicles")
    read.whole(len(listed), "the number of vehicles", 1, MAX_LOCATIONS)
    parser.dimensions = len(listed[0].wholes("capacity"))
    orders = [*map(parser.job, top.parts("jobs")), *map(parser.shipment, top.parts("shipments"))]
    vehicles = [parser.vehicle(fields) for fields in listed]
    request = VroomRequest(orders, vehicles, matrices, bool(sizes), _timezone(top.part("options")))
    read.whole(len(request.tasks), "the number of tasks", 1, MAX_LOCATIONS)
    _require_distinct((task.type, task.id) for task in request.tasks)
    return request


def _require_distinct(ids: Iterable[tuple[str, int]]) -> None:
    for (kind, number), count in Counter(ids).most_common(1):
        if count > 1:
            raise InputError(f"{kind} {number} is given {count} times")


def _timezone(options: Fields) -> str:
    name = options.text("timezone", "UTC")
    try:
        zone_called(name)
    except ValueError:
        options.refuse("timezone", f"is {name!r:.40}, but needs a name such as Europe/Berlin")
    return name


def _matrices(top: Fields) -> dict[str, VroomMatrices]:
    if "matrix" in top and "matrices" not in top:
        return dict.fromkeys(("car", "driving-car"), _profile(top, "matrix"))
    profiles = top.part("matrices")
    return {
        name: _profile(profiles.part(name), "durations", "distances", "costs")
        for name in profiles.data
    }


def _profile(fields: Fields, *keys: str) -> VroomMatrices:
    durations, distances, costs = (*(_matrix(fields, key) for key in keys), None, None)[:3]
    return VroomMatrices(durations, distances, costs)


def _matrix(fields: Fields, key: str) -> Floats | None:
    if key not in fields:
        return None
    rows, name = fields.get(key), fields.name(key)
    size = len(rows) if isinstance(rows, list) else 0
    read.whole(size, f"the number of rows in {name}", 1, MAX_LOCATIONS)
    return read.array({name: rows}, name, size, size)


class _Parser:
    """`rows` is the size of the matrices, if there are any."""

    def __init__(self, rows: int | None) -> None:
        self.rows = rows
        self.dimensions = 0
        self.points: dict[tuple[float, float], int] = {}
        self.vehicle_ids: Counter[int] = Counter()

    def job(self, fields: Fields) -> VroomOrder:
        older = "amount" in fields and "delivery" not in fields and "pickup" not in fields
        delivery = self._amount(fields, "amount" if older else "delivery")
        pickup = self._amount(fields, "pickup")
        tasks = [self._task(fields, "job")]
        if any(pickup) and not any(delivery):
            return VroomOrder(tasks, pickup, True, *_terms(fields))
        return VroomOrder(tasks, delivery, False, *_terms(fields), pickup if any(pickup) else ())

    def shipment(self, fields: Fields) -> VroomOrder:
        tasks = [
            self._task(fields.part("pickup"), "pickup"),
            self._task(fields.part("delivery"), "delivery"),
        ]
        return VroomOrder(tasks, self._amount(fields, "amount"), True, *_terms(fields))

    def vehicle(self, fields: Fields) -> Carrier:
        start, end = self._place(fields, "start"), self._place(fields, "end")
        if start is None and end is None:
            fields.refuse("start", "is missing, and so is its end")
        speed, costs = fields.get("speed_factor", 1), fields.part("costs")
        if type(speed) not in (int, float) or not 1e-6 < speed <= 5:
            fields.refuse("speed_factor", f"is {speed!r:.40}, but must be above 0 and at most 5")
        number = fields.whole("id", most=LARGEST_ID)
        self.vehicle_ids[number] += 1
        count = self.vehicle_ids[number]
        return Carrier(
            id=number,
            name=f"vehicle {number}" if count == 1 else f"vehicle {number} ({count})",
            description=fields.text("description"),
            start=start,
            end=end,
            profile=fields.text("profile") or "car",
            slowness=floor(1 / speed * 100 + 0.5) / 100,
            type=fields.text("type"),
            shift=fields.window("time_window"),
            capacity=self._amount(fields, "capacity"),
            skills=frozenset(fields.wholes("skills")),
            breaks=parse_breaks(fields, self.dimensions),
            costs=Costs(*map(costs.whole, Costs._fields, (0, 3600, 0, 0))),
            max_tasks=fields.limit("max_tasks"),
            max_travel_time=fields.limit("max_travel_time"),
            max_distance=fields.limit("max_distance"),
        )

    def _task(self, fields: Fields, kind: TaskType) -> VroomTask:
        number, place = fields.whole("id", most=LARGEST_ID), self._place(fields, "location")
        if place is None:
            fields.refuse("location" if self.rows is None else "location_index", "is missing")
        setup, service = (
            TimeByType(
                fields.whole(key, 0), tuple(fields.wholes_by_name(f"{key}_per_type").items())
            )
            for key in ("setup", "service")
        )
        windows = fields.windows("time_windows")
        return VroomTask(kind, number, place, setup, service, windows, fields.text("description"))

    def _place(self, fields: Fields, key: str) -> VroomPlace | None:
        point, index = fields.point(key), f"{key}_index"
        if point is None and index not in fields:
            return None
        if self.rows is not None:
            return VroomPlace(fields.whole(index, most=self.rows - 1), point)
        if point is None:
            fields.refuse(index, "needs matrices")
        return VroomPlace(self.points.setdefault(point, len(self.points)), point)

    def _amount(self, fields: Fields, key: str) -> tuple[int, ...]:
        amount = fields.wholes(key) or (0,) * self.dimensions
        if len(amount) != self.dimensions:
            fields.refuse(
                key, f"has {len(amount)} numbers, but the first capacity has {self.dimensions}"
            )
        return amount


def _terms(fields: Fields) -> tuple[tuple[int, ...], int]:
    return fields.wholes("skills"), fields.whole("priority", 0, most=100)
