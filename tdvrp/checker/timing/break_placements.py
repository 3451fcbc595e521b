"""The ways to fit a vehicle's breaks between, or into, the other steps of a route.

The route is followed visit by visit, with a set of states that differ in their breaks so far. A
state is dropped if another is at least as good in every respect, so the set stays small.
"""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Iterator, Sequence
from itertools import accumulate
from math import inf
from operator import le

from tdvrp.checker.rules.breaks import MISSED_BREAK, breaks_to_move, passengers
from tdvrp.checker.rules.cargo import Cargo
from tdvrp.checker.rules.register import route_faults
from tdvrp.checker.rules.ride import rides
from tdvrp.checker.rules.windows import late_costs
from tdvrp.checker.timing.best_start import best_schedule
from tdvrp.checker.timing.break_clock import BreakClock, Spot, State
from tdvrp.checker.timing.schedule import Schedule
from tdvrp.checker.timing.timeline import grace, serve, timeline
from tdvrp.checker.timing.visits import Driver, Visit
from tdvrp.model.problem import Step

WIDTH = 3
"""How many states `first_fit` keeps of those that have passed the same breaks with windows. It
keeps one such set more than that: those that are the earliest."""


def placements(
    driver: Driver,
    steps: Sequence[Step],
    start: float | None = None,
    width: int | None = None,
    moved: Collection[int] = (),
) -> list[list[Step]]:
    """Return `steps`, which hold no break, with each placing of breaks that misses no window.

    They are timed from `start`, and take all breaks that are then due. Without a start they are
    timed from the earliest, and may lack breaks with a window, which a later start could avoid.
    The breaks that are `moved` are taken by their hours, and not in their windows.

    Without a `width`, every placing beside stops is given of the breaks with a window, and their
    number is exponential. With one, the work is in line with the number of steps.
    """
    return [state.steps() for state in Placer(driver, steps, start, width, moved).run()]


def first_fit(
    driver: Driver, steps: Sequence[Step], start: float | None = None, tries: float = 30
) -> tuple[list[Visit], Schedule]:
    """A schedule for `steps`, with their breaks moved if need be, found with bounded work.

    It is not always the cheapest. If none is found, the faults of the nearest miss say why. `start`
    is a likely start, and `tries` the number of others for each placing.
    """
    misses = []
    for attempt, likely in _attempts(driver, steps, start, tries):
        visits = driver.visits(attempt)
        schedule = best_schedule(driver, visits, tries, likely)
        faults = [*route_faults(driver, visits), *schedule.faults]
        if not faults:
            return visits, schedule
        misses.append((visits, schedule._replace(faults=faults)))
    # A missed break is the cause only if no attempt could take it.
    return min(misses, key=lambda miss: (_lacks_break(miss[1]), len(miss[1].faults)))


def cheapest_fit(
    driver: Driver, steps: Sequence[Step], start: float | None = None, tries: float = 30
) -> tuple[list[Visit], Schedule]:
    """Of the schedules that `first_fit` may try, the cheapest with its breaks and fewest faults."""
    found = []
    for attempt, likely in _attempts(driver, steps, start, tries):
        visits = driver.visits(attempt)
        found.append((visits, best_schedule(driver, visits, tries, likely)))
    return min(found, key=lambda each: (_lacks_break(each[1]), len(each[1].faults), each[1].cost))


def _lacks_break(schedule: Schedule) -> bool:
    return any(MISSED_BREAK in fault for fault in schedule.faults)


def _attempts(
    driver: Driver, steps: Sequence[Step], start: float | None, tries: float
) -> Iterator[tuple[Sequence[Step], float | None]]:
    yield steps, start
    if not driver.vehicle.breaks:
        return
    work = [step for step in steps if step.action != "break"]
    visits = driver.visits(work)
    bare = best_schedule(driver, visits, tries, start).timings[0].arrival
    for likely in dict.fromkeys([bare if start is None else start, bare, -inf]):
        moved: list[int] = []
        if driver.stretches:
            line = timeline(driver, visits, max(likely, driver.vehicle.shift[0]))
            moved = breaks_to_move(driver, line.start, line.end, driver.problem.tolerance)
        for placed in placements(driver, work, likely, WIDTH, moved)[:2]:
            yield placed, likely


class Placer:
    """Follows one route, and keeps the states that are worth going on with."""

    def __init__(
        self,
        driver: Driver,
        steps: Sequence[Step],
        start: float | None,
        width: int | None,
        moved: Collection[int],
    ) -> None:
        self.driver, self.visits, self.width = driver, driver.visits(steps), width
        vehicle, release = driver.vehicle, self.visits[0].release
        self.start = vehicle.shift[0]
        if vehicle.depart == "best":
            self.start = max(self.start, release, -inf if start is None else start)
        self.clock = BreakClock(driver, None if start is None else self.start, width, moved)
        weighs = any(rest.max_load for rest in vehicle.breaks)
        self.loads = Cargo(driver.problem, vehicle, steps).loads if weighs else []
        self.loaded = [bool(aboard) for aboard in passengers(self.visits)]
        changes = [0] * (len(self.visits) + 1)
        for ride in rides(driver, self.visits):
            changes[ride.loaded + 1] += 1
            changes[ride.delivered + 1] -= 1
        self.riding = [count > 0 for count in accumulate(changes)]

    def run(self) -> list[State]:
        """The states at the route's end, the best first."""
        depot = self.visits[0]
        states = [self.clock.first(self.start).spend(max(depot.release - self.start, 0.0))]
        states = [states[0].spend(depot.duration)]
        for position in range(1, len(self.visits)):
            for stage in (self._leave, self._drive, self._stop):
                states = self._best(after for state in states for after in stage(state, position))
        ended = (state for state in states if self.clock.viable(state, ended=True))
        return sorted(
            self._best(state._replace(driving=(), work=()) for state in ended),
            key=lambda state: (state.early, state.now, state.breaks, state.rest_in_rides),
        )

    def _spot(self, position: int, ahead: bool) -> Spot:
        loads = self.loads[position - 1 : position]
        return Spot(ahead, self.loaded[position], self.riding[position], loads)

    def _leave(self, state: State, position: int) -> Iterable[State]:
        if position == 1:
            return [state]
        return self.clock.rests(state, self._spot(position, False), -inf, 0.0)

    def _drive(self, state: State, position: int) -> Iterable[State]:
        leg, tolerance = self.visits[position].leg, self.clock.tolerance

        def length(now: float) -> float:
            return leg.curve.at(now, tolerance) - now

        if not leg.curve.xs:
            return []
        return self.clock.carry_out(state, self._spot(position, False), length, leg.parking)

    def _stop(self, state: State, position: int) -> Iterator[State]:
        """Yield the states after a stop. Waiting is work, so they are compared only after it."""
        for rested in self._arrive(state, position):
            yield from self._serve(rested, position)

    def _arrive(self, state: State, position: int) -> Iterable[State]:
        before, visit = self.visits[position - 1 : position + 1]
        if visit.step.action == "end":
            return [state]
        opens = serve(visit, state.now, self.clock.tolerance).start
        long_wait = opens - state.now + visit.duration > min(state.work, default=inf)
        if position > 1 and visit.place == before.place and not long_wait:
            return [state]
        return self.clock.rests(state, self._spot(position, True), opens, visit.duration)

    def _serve(self, state: State, position: int) -> Iterator[State]:
        visit, tolerance = self.visits[position], self.clock.tolerance
        if visit.step.action == "end":
            yield state
            return
        timing = serve(visit, state.now, tolerance)
        if timing.window and timing.start > timing.window[1] + grace(visit) + tolerance:
            return
        late_cost = state.late_cost + sum(late_costs(self.driver.problem, visit, timing))
        state = state.spend(timing.start - state.now)._replace(late_cost=late_cost)
        loaded = self.loaded[position] or visit.step.action == "pickup"
        riding = self.riding[position] and self.riding[position + 1]
        spot = Spot(True, loaded, riding, self.loads[position - 1 : position + 1])
        for done in self.clock.carry_out(state, spot, lambda _: visit.duration):
            yield done._replace(trail=(visit.step, done.trail))

    def _best(self, states: Iterable[State]) -> list[State]:
        """Return the states that no other of their kind beats."""
        states = list(states)
        self.driver.effort += 3 * len(states)
        if len(states) < 2:
            return states
        alike: dict[Hashable, list[tuple[tuple[float, ...], State]]] = defaultdict(list)
        for state in states:
            left = [-round(hours, 6) for hours in (*state.driving, *state.work)]
            burdens = state.breaks, state.paid_rest, state.rest_in_rides, state.late_cost
            alike[self._kind(state)].append(
                ((state.early, round(state.now, 6), *burdens, *left), state)
            )
        kept = []
        kinds = sorted(alike.values(), key=lambda rivals: min(scores for scores, _ in rivals))
        for rivals in kinds[: self.width and self.width + 1]:
            front: list[tuple[tuple[float, ...], State]] = []
            for scores, state in sorted(rivals, key=lambda rival: rival[0]):
                if not any(all(map(le, other, scores)) for other, _ in front):
                    front.append((scores, state))
            if self.width is not None and len(front) > self.width:
                front[self.width - 1 :] = [min(front[self.width - 1 :], key=lambda f: f[0][6:])]
            kept += [state for _, state in front]
        return kept

    def _kind(self, state: State) -> Hashable:
        """Return what states must agree in to be compared."""
        if self.width is not None:
            return state.passed, len(state.skipped)
        breaks = self.clock.breaks
        return tuple(
            step._replace(into=bool(step.into))
            for step in state.steps()
            if step.action != "break" or not breaks[step.index].repeats
        )
