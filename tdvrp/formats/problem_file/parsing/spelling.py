"""Tells a misspelt key from a name that means something else.

`delivery_windw` is a misspelling, but `delivery_date` is not `delivery_lat`, near as it is. So
two names are compared without the words that they share, and the shorter the rest is, the less it
may differ.
"""

import re
from collections.abc import Iterable

OTHER_WORDS = frozenset(
    "bread county court delivered deliverer landing lading leading packing paring seeds shaft "
    "shirt smart sporting stars state storing".split()
)
"""Ordinary words that happen to be near a key."""

LOOKALIKES = {
    "window": "delivery_window",
    "time_window": "delivery_window",
    "service": "delivery_service",
    "service_time": "delivery_service",
}
UNIT = "(s|sec|seconds|min|mins|minutes|h|hours|time)"


def meant_by(name: str, keys: Iterable[str]) -> str | None:
    """The key of which `name` is likely a misspelling. All are folded, as in `max_km`."""
    keys = list(keys)
    if LOOKALIKES.get(name) in keys:
        return LOOKALIKES[name]
    near = [(_edits(name, key), key) for key in keys if _is_misspelling(name, key)]
    return min(near)[1] if near else None


def _is_misspelling(name: str, key: str) -> bool:
    if "_" in key and re.fullmatch(f"{key}_{UNIT}", name):
        return True
    if "_" in key and key.startswith(name) and len(name) >= max(5, 0.75 * len(key)):
        return True
    if name.replace("_", "") == key.replace("_", ""):
        return True
    if len(key) >= 7 and re.fullmatch(rf"{key}_?\d", name):
        return True
    written, right = _differing(name.split("_"), key.split("_"))
    if written in OTHER_WORDS or abs(len(written) - len(right)) > 2 or len(right) < 2:
        return False
    if len(right) < 5:  # changing a letter of a short word makes another word
        same_letters = set(written) == set(right) or written == f"{right}s"
        return same_letters and _edits(written, right) <= 1
    return _edits(written, right) <= (1 if len(right) < 7 else 2)


def _differing(first: list[str], second: list[str]) -> tuple[str, str]:
    """Both names without the words with which they both begin or end."""
    for end in (0, -1):
        while first and second and first[end] == second[end]:
            del first[end], second[end]
    return "_".join(first), "_".join(second)


def _edits(first: str, second: str) -> int:
    """The fewest letters to add, drop, change or swap with their neighbour (Damerau)."""
    rows = [list(range(len(second) + 1))]
    for i, letter in enumerate(first, 1):
        row = [i]
        for j, other in enumerate(second, 1):
            row.append(min(row[-1] + 1, rows[-1][j] + 1, rows[-1][j - 1] + (letter != other)))
            if i > 1 and j > 1 and (letter, first[i - 2]) == (second[j - 2], other):
                row[j] = min(row[j], rows[-2][j - 2] + 1)
        rows.append(row)
    return rows[-1][-1]
