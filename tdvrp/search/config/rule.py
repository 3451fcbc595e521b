"""A user's own rule of a tour, named as any other part of the search is."""

from collections.abc import Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any

from tdvrp.errors import InputError
from tdvrp.model.tour_view import TourView, is_timed, may_forbid
from tdvrp.search.config.parts import PROBLEM, Given, embed_files, in_full, is_own
from tdvrp.search.config.presets import checked

if TYPE_CHECKING:
    from tdvrp.model.problem import Problem
    from tdvrp.operators.plugins.part import Part


class Rule:
    """A rule for `Problem.rules`: a function `cost(tour)`, its dotted name, or a file that has one.

    `keys` go to the function's further parameters. It is faster with `timed=False`, which shows it
    no times, and with `forbids=False`, for a cost that is never infinite. A file is read at once,
    and its text travels with the problem to all workers.
    """

    def __init__(self, code: Any, place: str = "rules", /, **keys: Any) -> None:
        if not is_own(entry := {**in_full(code), **keys}):
            raise InputError(f"{place}={code!r:.60}: expected a function, or `file` or `_target_`")
        self.entry, self.place = embed_files(entry, place), place
        code = entry.get("_target_", self)
        self.timed: bool = checked(entry.get("timed", is_timed(code)), bool, f"{place}.timed")
        forbids = entry.get("forbids", may_forbid(code))
        self.forbids: bool = checked(forbids, bool, f"{place}.forbids")
        self._given = Given(None)

    def of(self, problem: "Problem") -> "Rule":
        """The same rule, whose `setup` gets this problem."""
        rule = Rule(self.entry, self.place)
        rule._given = Given(problem)
        return rule

    @cached_property
    def part(self) -> "Part":
        """The code, which is loaded when it is first needed."""
        from tdvrp.search.config.plugins import Role, load_part

        role = Role("cost", ("tour",), reserved=("timed", "forbids"))
        return load_part({**self.entry, PROBLEM: self._given}, role, self.place)

    @property
    def label(self) -> str:
        """The name by which the user knows its code."""
        return self.part.label

    def __call__(self, tour: TourView) -> float:
        return self.part(tour)  # type: ignore[no-any-return]

    def __getstate__(self) -> dict[str, Any]:
        loaded = self.part  # which tells whether the problem must travel too
        return {name: value for name, value in vars(self).items() if value is not loaded}

    def __str__(self) -> str:
        """All that decides its answers, as far as that can be told: it goes into fingerprints."""
        named = {key: getattr(value, "__qualname__", value) for key, value in self.entry.items()}
        return str(sorted((named | {"file": "", "timed": self.timed}).items()))


def as_rules(entries: Mapping[str, Any], place: str = "rules") -> dict[str, Rule]:
    """A `Rule` for each entry that is not None."""
    return {
        name: entry if isinstance(entry, Rule) else Rule(entry, f"{place}.{name}")
        for name, entry in entries.items()
        if entry is not None
    }
