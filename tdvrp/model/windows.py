"""Lists of time windows."""

from collections.abc import Iterable

from tdvrp.model.problem import Window


def ordered(windows: Iterable[Window]) -> list[Window]:
    """The same times as sorted windows, of which no two overlap or touch."""
    merged: list[Window] = []
    for opens, closes in sorted((float(opens), float(closes)) for opens, closes in windows):
        if merged and opens <= merged[-1][1]:
            merged[-1] = (merged[-1][0], max(merged[-1][1], closes))
        else:
            merged.append((opens, closes))
    return merged
