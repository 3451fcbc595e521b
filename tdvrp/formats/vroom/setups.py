"""VROOM's setup times, in terms of parking and service.

VROOM spends a task's setup within its window and before its service, unless the vehicle is at that
place already. Where nothing else happens at the place, the setup is simply more service. At a
shared place it is `parking`, which tdvrp also skips, but which it spends before a window or a break
rather than after. There, windows open later and breaks last longer by the setup. That is a little
stricter than VROOM, so every plan stays valid for it.
"""

from collections import Counter
from collections.abc import Sequence

from tdvrp.formats.vroom.request import TimeByType, VroomRequest, VroomTask
from tdvrp.model.problem import Window


class Setups:
    """Decides for each task how its setup is spent."""

    def __init__(self, request: VroomRequest) -> None:
        self._types = {vehicle.type for vehicle in request.vehicles}
        starts = {vehicle.start.row for vehicle in request.vehicles if vehicle.start}
        visits = Counter([*starts, *(task.place.row for task in request.tasks)])
        self.shared = {row for row, count in visits.items() if count > 1}
        self.longest_parking = max(map(self.parking, request.tasks))
        has_breaks = any(vehicle.breaks for vehicle in request.vehicles)
        self.stricter = [
            task
            for task in request.tasks
            if task.place.row in self.shared and any(self._setups(task))
            if has_breaks or task.windows or not self.parking(task)
        ]
        """The tasks whose setup may take longer than in VROOM."""

    def parking(self, task: VroomTask) -> int:
        """The setup that is spent on arrival at the task's place."""
        setup, *others = self._setups(task)
        fits = all(opens + setup <= closes for opens, closes in task.windows)
        return setup if task.place.row in self.shared and fits and not others else 0

    def service(self, task: VroomTask) -> TimeByType:
        """The service, with the setup that is not parking."""
        setup = TimeByType(0) if self.parking(task) else task.setup
        by_type = tuple((kind, task.service.of(kind) + setup.of(kind)) for kind in self._types)
        return TimeByType(task.service.usual + setup.usual, by_type)

    def windows(self, task: VroomTask) -> Sequence[Window]:
        """When that service may start."""
        return [(opens + self.parking(task), closes) for opens, closes in task.windows]

    def _setups(self, task: VroomTask) -> set[int]:
        return {task.setup.of(kind) for kind in self._types}
