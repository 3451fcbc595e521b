"""A tour that has begun, put in terms of the model: its past is fixed, and always feasible."""

import warnings
from collections.abc import Sequence
from dataclasses import replace
from math import inf
from typing import Any

from tdvrp.checker.rules.cargo import Cargo
from tdvrp.checker.rules.steps import SERVICES
from tdvrp.checker.timing.schedule import Schedule, drive, grace, time_costs
from tdvrp.checker.timing.visits import Driver, Visit
from tdvrp.errors import InputError, InputWarning
from tdvrp.model.plan import Stop, Tour
from tdvrp.model.problem import ANYWHERE, Break, Item, Problem, Step, Vehicle, Window
from tdvrp.model.windows import ordered
from tdvrp.model.wording import clock


class UnderWay:
    """The `vehicle`, and the `items` that it has loaded or is heading for, at the time `until`.

    It has `finished` if it has left its last stop. It `takes_stock` unless the model could not keep
    new stock from being loaded at a reload that is past.
    """

    def __init__(
        self,
        problem: Problem,
        vehicle: Vehicle,
        tour: Tour,
        stops: Sequence[tuple[Stop, Step]],
        until: float,
    ) -> None:
        self._problem, self._tour, self._until = problem, tour, until
        self._margin = problem.hour / 3600 + problem.tolerance
        work = [k for k, (_, step) in enumerate(stops) if step.action != "break"]
        free = work[max(len(vehicle.first_stops) - 1, 0) :]
        current = next((k for k in free if stops[k][0].departure >= until), None)
        self.finished = current is None
        self._locked = list(stops if current is None else stops[: current + 1])
        self._later = list(stops[len(self._locked) :])
        self.vehicle = self._started(vehicle)
        self.items = self._loaded()
        self._fix_breaks()
        self._hold_back()
        self._make_feasible()
        self.takes_stock = self._seal_reload()

    def again(self) -> tuple[Vehicle, bool]:
        """The rest of a finished vehicle's day as a vehicle, and whether that can load stock."""
        vehicle, (visits, schedule) = self.vehicle, self._drive()
        start, ready = vehicle.shift[0], schedule.timings[-1].departure
        worked, place = ready - start, visits[-2 if vehicle.final == ANYWHERE else -1].place
        reload, stocked = vehicle.reload, False
        if reload is not None:
            used = sum(step.action == "reload" for _, step in self._locked)
            stocked = reload.at == place and (reload.limit is None or reload.limit > used)
            ready += reload.duration * stocked
            limit = None if reload.limit is None else max(reload.limit - used - stocked, 0)
            reload = replace(reload, limit=limit)
        overtime = vehicle.overtime
        remaining = replace(
            vehicle,
            start=place,
            end=vehicle.final,
            shift=(ready, min(vehicle.shift[1], start + vehicle.max_duration)),
            depart="best",
            max_duration=inf,
            max_km=max(vehicle.max_km - sum(timing.km for timing in schedule.timings), 0.0),
            fixed_cost=0.0,
            overtime=overtime and replace(overtime, after=max(overtime.after - worked, 0.0)),
            reload=reload,
            breaks=[replace(rest, after=max(rest.after - worked, 0.0)) for rest in self._untaken],
            first_stops=(),
        )
        return remaining, stocked

    def _started(self, vehicle: Vehicle) -> Vehicle:
        """A locked tour cannot wait at its start, so an earlier wait becomes part of its terms."""
        first, overtime = self._tour.stops[0], vehicle.overtime
        wait = first.departure - first.arrival
        paid = sum(time_costs(self._problem, vehicle, first.arrival, first.departure).values())
        return replace(
            vehicle,
            shift=(first.departure, max(vehicle.shift[1], first.departure)),
            depart="at_shift_start",
            fixed_cost=vehicle.fixed_cost + paid,
            max_duration=max(vehicle.max_duration - wait, 0.0),
            overtime=overtime and replace(overtime, after=max(overtime.after - wait, 0.0)),
            breaks=[replace(rest, after=max(rest.after - wait, 0.0)) for rest in vehicle.breaks],
            first_stops=[(s.action, s.item or "") for s, _ in self._locked if s.action != "break"],
        )

    def _loaded(self) -> dict[str, Item]:
        """The items of the locked stops and the stock aboard. None of them is optional any more."""
        items = self._problem.items
        indices = [step.index for _, step in self._locked if step.action in SERVICES]
        last = self._locked[-1][0]
        for _, step in self._later if last.action != "reload" or last.start < self._until else ():
            if step.action == "reload":
                break
            if step.action == "delivery" and items[step.index].pickup is None:
                indices.append(step.index)
        return {items[k].id: replace(items[k], penalty=None) for k in indices}

    def _fix_breaks(self) -> None:
        """A break that has begun stays at its time. The others cannot be taken in the past."""
        vehicle, until = self.vehicle, self._until
        planned = {step.index: stop.start for stop, step in self._locked if step.action == "break"}
        breaks, self._untaken, longest = [], [], vehicle.max_duration
        for index, rest in enumerate(vehicle.breaks):
            opens, closes = rest.window
            if planned.get(index, inf) < until:
                rest = Break(rest.duration, (planned[index], planned[index] + self._margin))
            elif closes >= until:
                rest = replace(rest, window=(max(opens, until), closes))
                self._untaken += [] if index in planned else [rest]
            else:
                if closes > vehicle.shift[0] and not self.finished:
                    longest = min(longest, rest.after)
                rest = replace(rest, window=(vehicle.shift[0] - self._margin,) * 2)
            breaks.append(rest)
        self.vehicle = replace(vehicle, breaks=breaks, max_duration=longest)

    def _hold_back(self) -> None:
        """Keep each locked service in the window that it used, and no earlier than it happened."""
        for stop, step in self._locked:
            if step.action in SERVICES and stop.window and stop.start < self._until:
                self._set_windows(step, [stop.window])
        visits, schedule = self._drive()
        for position, (stop, step) in enumerate(self._locked, 1):
            floor = min(stop.start, self._until)
            if step.action in SERVICES and schedule.timings[position].start < floor - self._margin:
                windows = visits[position].windows or [(floor, inf)]
                later = [
                    (max(opens, floor), closes) for opens, closes in windows if closes >= floor
                ]
                self._set_windows(step, later or [(floor, floor)])

    def _make_feasible(self) -> None:
        """Stretch the limits that the locked stops, and delivering the pairs aboard, would pass."""
        visits, schedule = self._drive()
        if schedule.faults:
            for visit, timing in zip(visits, schedule.timings, strict=True):
                if timing.window and timing.start > timing.window[1] + grace(visit):
                    stretched = (timing.window[0], timing.start + self._margin)
                    self._set_windows(visit.step, ordered([*visit.windows, stretched]))
            vehicle, end = self.vehicle, schedule.timings[-1].departure + self._margin
            self.vehicle = replace(
                vehicle,
                shift=(vehicle.shift[0], max(vehicle.shift[1], end)),
                max_duration=max(vehicle.max_duration, end - vehicle.shift[0]),
                max_km=max(vehicle.max_km, sum(timing.km for timing in schedule.timings) + 1e-3),
            )
            self._excuse_breaks()
        steps = [step for _, step in self._locked]
        name = f"the tour of {self._tour.vehicle}, locked until {clock(self._problem, self._until)}"
        if faults := Cargo(self._problem, self.vehicle, steps).faults + self._drive()[1].faults:
            raise InputError(f"{name}, does not fit the problem: {faults[0]}")
        if schedule.faults:
            message = f"{name}, has its limits stretched to fit: {'; '.join(schedule.faults)}"
            warnings.warn(message, InputWarning, stacklevel=4)

    def _excuse_breaks(self) -> None:
        """A delay can make a break due that has no place in the tour: it is due only if longer."""
        vehicle, (visits, schedule) = self.vehicle, self._drive()
        if schedule.faults:
            taken = {visit.step.index for visit in visits if visit.step.action == "break"}
            lasts = schedule.timings[-1].departure + self._margin - vehicle.shift[0]
            breaks = [
                rest if index in taken else replace(rest, after=max(rest.after, lasts))
                for index, rest in enumerate(vehicle.breaks)
            ]
            self.vehicle = replace(vehicle, breaks=breaks)

    def _seal_reload(self) -> bool:
        """New stock is released at `until`. Make it too late for the last reload that is past."""
        past = [k for k, (_, step) in enumerate(self._locked, 1) if step.action == "reload"]
        if self.finished or not past or past[-1] == len(self._locked):
            return True
        visits, schedule = self._drive()
        visits[past[-1]] = visits[past[-1]]._replace(release=self._until)
        delayed = drive(Driver(self._problem, self.vehicle), visits, self.vehicle.shift[0])
        for position in range(past[-1] + 1, len(self._locked) + 1):
            item, timing = visits[position].item, schedule.timings[position]
            closes = timing.start + self._margin
            single = item is not None and None in (item.pickup, item.delivery)
            if item and single and delayed.timings[position].start > closes + self._margin:
                opens, before = timing.window or (self.vehicle.shift[0], inf)
                costs = [(before + offset - closes, cost) for offset, cost in item.deadline_costs]
                self._change(item.id, max_late=0.0, deadline_costs=costs if before < inf else ())
                self._set_windows(visits[position].step, [(opens, closes)])
                return True
        return False

    def _drive(self) -> tuple[list[Visit], Schedule]:
        """The locked stops and a short way to finish: a feasible one, if there is one at hand."""
        items = [self.items.get(item.id, item) for item in self._problem.items]
        driver = Driver(replace(self._problem, items=items), self.vehicle)
        locked, later = ([step for _, step in stops] for stops in (self._locked, self._later))
        due = {Step("delivery", step.index) for step in locked if step.action == "pickup"}
        deliveries = [step for step in later if step in due]
        with_breaks = [s._replace(ahead=False) for s in later if s in due or s.action == "break"]
        tried = []
        for ending in (deliveries, with_breaks, later):
            visits = driver.visits([*locked, *ending])
            tried.append((visits, drive(driver, visits, self.vehicle.shift[0])))
            if not tried[-1][1].faults:
                return tried[-1]
        return min(tried[:2], key=lambda attempt: len(attempt[1].faults))

    def _set_windows(self, step: Step, windows: Sequence[Window]) -> None:
        if step.action == "break":
            breaks = list(self.vehicle.breaks)
            breaks[step.index] = replace(breaks[step.index], window=windows[0])
            self.vehicle = replace(self.vehicle, breaks=breaks)
        else:
            self._change(self._problem.items[step.index].id, **{f"{step.action}_window": windows})

    def _change(self, name: str, **fields: Any) -> None:
        self.items[name] = replace(self.items[name], **fields)
