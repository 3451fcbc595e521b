"""Several searches that share one limit, and look like one run to whoever watches it."""

from collections.abc import Callable, Iterator
from dataclasses import asdict, astuple, dataclass, field, replace
from threading import Event
from time import monotonic
from typing import Any, NamedTuple

from tdvrp.model.plan import Plan
from tdvrp.search.config.options import Operators
from tdvrp.search.statistics import Progress, Statistics, Usage


class Round(NamedTuple):
    """Its share of the limits, and of the way from the search's cold to its hot temperature."""

    share: float
    heat: float


_MAIN = Round(0.6, 1.0)
_ROUNDS = [Round(0.05, 1.0), Round(0.1, 1.0), _MAIN, Round(0.1, 0.3)]
_ROUNDS += [Round(share, 0.0) for share in (0.05, 0.03, 0.02, 0.02, 0.01, 0.01, 0.005, 0.005)]


@dataclass
class Rounds:
    """The options and limits of the whole run. Progress tells of `best`, once there is one."""

    options: Operators
    time_limit: float | None
    iterations: int | None
    progress: Callable[[Progress], None] | None = None
    stop: Event | None = None
    best: Plan | None = None
    statistics: Statistics = field(default_factory=Statistics)
    _began: float | None = None

    def __iter__(self) -> Iterator[dict[str, Any]]:
        """The keywords of `tdvrp.solve` for each round. Only the main one uses all workers."""
        for number, this in enumerate(_ROUNDS):
            keywords = {"operators": asdict(self._cooled(this.heat)), "progress": self._hear}
            if self.time_limit is not None:
                share = this.share / sum(each.share for each in _ROUNDS[number:])
                keywords["time_limit"] = share * (self.time_limit - self.statistics.seconds)
            if self.iterations is not None:
                keywords["iterations"] = round(this.share * self.iterations)
            yield keywords if this is _MAIN else keywords | {"workers": 1, "address": None}
            late = self.time_limit is not None and self.statistics.seconds >= self.time_limit
            if late or (self.stop is not None and self.stop.is_set()):
                return

    def count(self, searched: Statistics) -> None:
        """Add a round that has ended."""
        total = self.statistics
        total.iterations += searched.iterations
        total.seconds = monotonic() - self._began if self._began is not None else total.seconds
        for name, usage in searched.operators.items():
            before = astuple(total.operators.get(name, Usage()))
            total.operators[name] = Usage(*map(sum, zip(before, astuple(usage), strict=True)))
        total.history.append(self._whole(Progress("searching")))

    def _hear(self, state: Progress) -> None:
        """The clock stands still while kernels are compiled and workers start."""
        if state.phase == "starting":
            self._began = None
        elif state.phase == "searching" and self._began is None:
            self._began = monotonic() - self.statistics.seconds - state.seconds
        if self.progress and state.phase == "searching":
            self.progress(self._whole(state))
        elif self.progress and self.best is None:
            self.progress(state)

    def _whole(self, state: Progress) -> Progress:
        seconds = 0.0 if self._began is None else monotonic() - self._began
        done = self.statistics.iterations + state.iterations
        left = [] if self.time_limit is None else [max(self.time_limit - seconds, 0.0)]
        if self.iterations is not None and 0 < done <= self.iterations:
            left.append(seconds * (self.iterations / done - 1))
        state = replace(
            state, seconds=seconds, seconds_left=min(left, default=None), iterations=done
        )
        if self.best is None:
            return state
        missing = sum(entry.penalty is None for entry in self.best.unserved)
        return replace(state, cost=self.best.cost, tours=len(self.best.tours), unserved=missing)

    def _cooled(self, heat: float) -> Operators:
        options = self.options
        if heat == 1:
            return options
        hot = options.acceptance.hot**heat * options.acceptance.cold ** (1 - heat)
        return replace(
            options,
            acceptance=replace(options.acceptance, hot=hot),
            dissolving=replace(options.dissolving, share=0.0, reheat=hot),
            cycles=replace(options.cycles, most=0),
        )
