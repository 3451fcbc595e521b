"""What the search may still cut anew of a split item.

A part that is loaded, begun, locked or kept is settled: it keeps its amount, and leaves its group.
The other parts still have to add up to the rest.
"""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace

from tdvrp.model.problem import Item, Problem
from tdvrp.model.shares.cutting import parts_by_order, share_of
from tdvrp.model.shares.names import split_part


def settled_parts(
    problem: Problem,
    items: Mapping[str, Item],
    settled: Collection[str],
    cancelled: Collection[str],
) -> Iterator[tuple[Item | None, str, bool]]:
    """Yield each part among the remaining `items` as it is now, or None if nothing is left of it.

    With it come its id, and whether it is owed because a part of the same item is settled.
    """
    for order, indices in parts_by_order(problem).items():
        parts = {problem.items[k].id: share_of(problem.items[k]) or 0.0 for k in indices}
        free = [name for name in parts if name in items and name not in settled]
        fixed = [name for name in parts if name not in free]
        gone = sorted(name for name in cancelled if split_part(name)[0] == order)
        due = sum(parts[n] for n in free) if gone else 1.0 - sum(parts[n] for n in fixed)
        for name in (name for name in parts if name in items):
            item = items[name]
            assert item.part is not None
            part = replace(item.part, due=due, settled=(*fixed, *gone))
            rest = replace(item, part=part) if due > 1e-9 else None
            yield (
                rest if name in free else replace(item, group=None),
                name,
                bool(fixed) and len(parts) > 1,
            )
