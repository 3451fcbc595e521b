"""A tour under way, as far as its breaks are concerned, and the ways in which it can go on."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from itertools import takewhile
from math import inf
from typing import NamedTuple

from tdvrp.checker.rules.breaks import breaks_to_move, is_due, overload
from tdvrp.checker.timing.visits import Driver
from tdvrp.model.problem import ANY_TIME, Amounts, Break, Step
from tdvrp.model.rules.breaks import can_fall_due, counts_for, hours_so_far, openings, precedes

MOST_INTERRUPTIONS = 200
"""How many breaks are tried within one leg or service."""

_MOST_IN_A_ROW = 3
"""With a width: how many breaks with a window are tried at one stop, other than during a wait."""

Trail = tuple[Step, "Trail"] | None


class State(NamedTuple):
    """A tour so far. `driving` and `work` say how much is left before each repeating break.

    `passed` has the breaks with a window that are taken or skipped, and `skipped` lists the
    latter. `trail` links the steps from the last back. The other fields add up what is unwelcome.
    """

    now: float
    driving: tuple[float, ...]
    work: tuple[float, ...]
    passed: frozenset[int] = frozenset()
    skipped: tuple[int, ...] = ()
    trail: Trail = None
    breaks: int = 0
    paid_rest: float = 0.0
    rest_in_rides: float = 0.0
    late_cost: float = 0.0
    early: int = 0

    def spend(self, time: float, driving: bool = False) -> "State":
        """The state after so much more work."""
        if not self.work:
            return State(self.now + time, *self[1:])
        left = tuple(hours - time for hours in self.driving) if driving else self.driving
        work = tuple(hours - time for hours in self.work)
        return State(self.now + time, left, work, *self[3:])

    def steps(self) -> list[Step]:
        """The route so far."""
        steps, trail = [], self.trail
        while trail:
            step, trail = trail
            steps.append(step)
        return steps[::-1]


class Spot(NamedTuple):
    """Where a break is taken: whether picked-up items, or any with a ride limit, are aboard.

    `loads` are those that a `max_load` must allow.
    """

    ahead: bool
    loaded: bool
    riding: bool
    loads: Sequence[Amounts]


class BreakClock:
    """Moves states on. With a known `start`, those that miss a break that is due are dropped.

    The breaks that are `moved` out of their windows count as repeating ones, until they are taken.
    """

    def __init__(
        self, driver: Driver, start: float | None, width: int | None, moved: Collection[int]
    ) -> None:
        self.driver, self.vehicle, self.tolerance = driver, driver.vehicle, driver.problem.tolerance
        self.start, self.width, self.moved = start, width, moved
        self.breaks = breaks = list(self.vehicle.breaks)
        for k in moved:
            hours = {"after": 0.0, "after_work": breaks[k].after, "during": breaks[k].interrupts}
            breaks[k] = replace(breaks[k], window=ANY_TIME, windows=(), **hours)  # type: ignore[arg-type]
        possible = [k for k in range(len(breaks)) if can_fall_due(self.vehicle, k)]
        once = [k for k in possible if not breaks[k].repeats]
        self.once = sorted(once, key=lambda k: tuple(breaks[k].window))
        repeating = [k for k in possible if breaks[k].repeats]
        self.first_close = min((breaks[k].window[1] for k in once), default=inf)
        self.interrupts = any(breaks[k].interrupts for k in possible)
        self.repeating = sorted(repeating, key=lambda k: breaks[k].duration)

    def first(self, now: float) -> State:
        """The state at the tour's start."""
        rules = [(self.breaks[k], *hours_so_far(self.vehicle, k)) for k in self.repeating]
        driving = tuple(rule.after_driving - driven for rule, driven, _ in rules)
        return State(now, driving, tuple(rule.after_work - worked for rule, _, worked in rules))

    def viable(self, state: State, ended: bool = False) -> bool:
        """Whether the state has broken no rule on breaks, and is within the shift."""
        hours = min(*state.driving, *state.work, self.vehicle.shift[1] - state.now, inf)
        if hours < -self.tolerance or self.start is None:
            return hours >= -self.tolerance
        if not (ended or state.skipped) and self._is_before_any_close(state):
            return True
        untaken = (self.breaks[k] for k in self.once if k not in state.passed)
        ahead = untaken if ended else takewhile(lambda rest: rest.window[0] < state.now, untaken)
        missed = [rest for rest in ahead if ended or rest.window[1] + self.tolerance < state.now]
        missed += [self.breaks[k] for k in state.skipped]
        if ended and not self._has_moved(state, self.start):
            return False
        return not any(is_due(rest, self.start, state.now, self.tolerance) for rest in missed)

    def _is_before_any_close(self, state: State) -> bool:
        return len(state.passed) == len(self.once) or state.now <= self.first_close

    def _has_moved(self, state: State, start: float) -> bool:
        """Whether a tour that ends in this state has the breaks that it owes beside a window."""
        owed = breaks_to_move(self.driver, start, state.now, self.tolerance)
        return not owed or {step.index for step in state.steps() if step.moved}.issuperset(owed)

    def rests(self, state: State, spot: Spot, opens: float, service: float) -> Iterator[State]:
        """The state, and those after breaks at a stop whose `service` cannot start before `opens`.

        A break repeats at one stop only to get through a wait that would be too much work.
        """
        pending: list[tuple[State, int | None]] = [(state, None)]  # with the break that repeats
        for taken in range(MOST_INTERRUPTIONS):
            following = []
            for before, last in pending:
                yield before
                goes_on = self.width is None or taken < _MOST_IN_A_ROW or before.now < opens
                options = list(self._upcoming(before)) if goes_on else []
                if last is None:
                    options += self.repeating
                elif before.now < opens and opens + service - before.now > min(before.work):
                    options.append(last)
                for k in options:
                    step = Step("break", k, spot.ahead, 0.0, self._put_off(before, k, opens))
                    if after := self._rest(before, step, spot):
                        following.append((after, k if self.breaks[k].repeats else last))
            if not (pending := following[: self.width]):
                return

    def carry_out(
        self, state: State, spot: Spot, length: Callable[[float], float], parking: float = 0.0
    ) -> Iterator[State]:
        """The states after a leg or, if `spot.ahead`, a service. It takes `length(now)` in all.

        A repeating break interrupts it as late as it can, and another at either end of its window.
        """
        driving, pending = not spot.ahead, [(state, 0.0)]
        for _ in range(MOST_INTERRUPTIONS):
            following = []
            for before, done in pending:
                whole = length(before.now)
                left = (1 - done) * whole
                if self.viable(finished := before.spend(left, driving).spend(parking)):
                    yield finished
                stops = (
                    self._interruptions(before, driving, left, parking) if self.interrupts else ()
                )
                for k, time in stops:
                    share = min(max(done + time / whole, 1e-12), 1.0)
                    step = Step("break", k, spot.ahead, share)
                    if after := self._rest(before.spend(time, driving), step, spot):
                        following.append((after, share))
            if not (pending := following[: self.width]):
                return

    def _interruptions(
        self, state: State, driving: bool, left: float, parking: float
    ) -> Iterator[tuple[int, float]]:
        """The breaks that may interrupt what has the time `left`, and after how much of it."""
        if not 0 < left < inf:
            return
        activity = "driving" if driving else "service"
        hours = list(map(min, state.driving, state.work) if driving else state.work)
        due = [
            k
            for k, free, work in zip(self.repeating, hours, state.work, strict=True)
            if min(free - left, work - left - parking) < -self.tolerance
        ]
        for k in self.repeating:
            rest = self.breaks[k]
            if activity in rest.interrupts and any(self._counts(k, rule) for rule in due):
                yield k, max(min(left, *hours), 0.0)
        for k in self._upcoming(state):
            for window in openings(self.breaks[k]) if activity in self.breaks[k].interrupts else ():
                opens, closes = (time - state.now for time in window)
                times = {max(opens, 0.0), min(closes, left, *hours)}
                yield from (
                    (k, t) for t in sorted(times) if max(opens, 0) <= t <= min(closes, left)
                )

    def _counts(self, taken: int, rule: int) -> bool:
        """Whether taking one break starts the hours of another afresh."""
        if taken in self.moved or rule in self.moved:
            return taken == rule
        return counts_for(self.breaks[taken], self.breaks[rule])

    def _put_off(self, state: State, k: int, opens: float) -> float:
        """Return until when break k is put off in a wait that ends at `opens`. Waiting is work."""
        rules = zip(self.repeating, state.work, strict=True)
        hours = min((work for rule, work in rules if self._counts(k, rule)), default=inf)
        begins = min(state.now + hours, opens - self.breaks[k].duration)
        return begins if hours < inf and begins > state.now else -inf

    def _upcoming(self, state: State) -> Iterator[int]:
        """The breaks with a window that may come next: none after one that must be taken."""
        owed: list[Break] = []
        for k in self.once:
            rest = self.breaks[k]
            is_open = k not in state.passed and state.now <= rest.window[1] + self.tolerance
            if is_open and not any(precedes(first, rest) for first in owed):
                yield k
                if self.start is not None and self.start + rest.after <= rest.window[0]:
                    owed.append(rest)

    def _rest(self, state: State, step: Step, spot: Spot) -> State | None:
        """The state after this break, if it may be taken."""
        rest = self.breaks[step.index]
        if (rest.empty and spot.loaded) or overload(rest, *spot.loads) is not None:
            return None
        if step.index in self.moved:
            step = step._replace(moved=True)
            if state.work[self.repeating.index(step.index)] == inf:
                return None
        still_open = (a for a, b in openings(rest) if state.now <= b + self.tolerance)
        state = state.spend(max(next(still_open, -inf), step.not_before, state.now) - state.now)
        if not rest.repeats:
            earlier = (k for k in self.once[: self.once.index(step.index)] if k not in state.passed)
            skipped = (*state.skipped, *(k for k in earlier if precedes(self.breaks[k], rest)))
            state = state._replace(passed=state.passed | {step.index, *skipped}, skipped=skipped)
        if not self.viable(state):
            return None
        driving, work, early = list(state.driving), list(state.work), False
        for position, k in enumerate(self.repeating):
            rule = self.breaks[k]
            if k == step.index:
                left = (driving[position], rule.after_driving), (work[position], rule.after_work)
                early = all(hours > 0.75 * limit for hours, limit in left if limit < inf)
            if k in self.moved:
                work[position] += inf if k == step.index else -rest.duration
            elif self._counts(step.index, k):
                driving[position], work[position] = rule.after_driving, rule.after_work
        after = state._replace(
            now=state.now + rest.duration,
            driving=tuple(driving),
            work=tuple(work),
            trail=(step, state.trail),
            early=state.early + early,
            breaks=state.breaks + rest.repeats,
            paid_rest=state.paid_rest + rest.duration * (rest.paid and rest.repeats),
            rest_in_rides=state.rest_in_rides + rest.duration * spot.riding,
        )
        return after if self.viable(after) else None
