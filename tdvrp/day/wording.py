"""Puts the checker's sentences on the remaining problem into the terms of the user's own.

The remaining problem has vehicles and items that the user never named, limits of which only a part
is left, and priorities that put the cargo aboard first.
"""

import re
from collections.abc import Mapping, Sequence

from tdvrp.day.fleet import Member
from tdvrp.day.remaining.cargo import FILLER
from tdvrp.model.problem import Item, Problem

_PRIORITY = re.compile(r" Its priority is -?\d+, and items of a higher one come first\.")
_LIMIT = re.compile(
    r"(?:(a tour with it)|\b(it)) (?:lasts|drives|makes|takes) [^,;]*, (?:but )?"
    r"(max_(?:duration|km|driving|stops)) is \d+(?:\.\d+)?(?: (?:h|min|s)\b(?: \d+(?= [ms]))?)*"
)


class Glossary:
    """`vehicles` has the user's words for each vehicle of the remaining problem."""

    def __init__(self, problem: Problem, members: Sequence[Member]) -> None:
        self.vehicles = {member.id: member.title for member in members if member.id is not None}
        self._inner = {name: title for name, title in self.vehicles.items() if name != title}
        self._has_past = any(member.past for member in members)
        self._top = max(
            (item.priority for item in problem.items if item.penalty is None), default=0
        )

    def translated(self, sentence: str, tours: Mapping[str, str]) -> str:
        """Return a sentence in the user's terms. `tours` has each "number (vehicle)" anew."""
        sentence = FILLER.sub(lambda found: found["cargo"] or "what is aboard", sentence)
        sentence = re.sub(r"(?<=[Tt]our )\d+ \(.*?\)", lambda m: tours.get(m[0], m[0]), sentence)
        sentence = re.sub(
            r"its stop \d+ is locked and must be", "its next stops must keep", sentence
        )
        if self._has_past:
            sentence = _LIMIT.sub(lambda m: f"{m[1] or m[2]} would pass {m[3]}", sentence)
        inner = sorted((name for name in self._inner if name in sentence), key=len, reverse=True)
        if not inner:
            return sentence
        return re.sub("|".join(map(re.escape, inner)), lambda m: self._inner[m[0]], sentence)

    def reason(self, item: Item, sentence: str, tours: Mapping[str, str]) -> str:
        """Return why an item is left out. It is outranked only if the user's priorities say so."""
        own = f" Its priority is {item.priority}, and items of a higher one come first."
        is_outranked = item.penalty is None and item.priority < self._top
        return self.translated(_PRIORITY.sub(own if is_outranked else "", sentence), tours)
