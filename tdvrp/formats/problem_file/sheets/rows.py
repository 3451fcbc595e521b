"""Turns a table's row into the tree that YAML would give, and fills in the table's defaults."""

from collections.abc import Collection, Iterator

from tdvrp.formats.problem_file.parsing.kinds import OWN, elements
from tdvrp.formats.problem_file.parsing.reading import Node, Origin, Reading
from tdvrp.formats.problem_file.sheets.columns import KeyColumn
from tdvrp.formats.problem_file.sheets.headings import Headings, KeyPath
from tdvrp.formats.tables.table import Row

Tree = dict[str, Node]
Defaults = dict[KeyPath, Node]


def read_defaults(node: Node | None, names: Headings, reading: Reading) -> Defaults:
    """Each single value under `defaults`, whether its keys are nested or joined by dots."""
    defaults: Defaults = {}
    for key, child in node.value.items() if node else ():
        if (path := ("extra",) if key == "extra" else key_path(key, child, names, reading)) is None:
            continue
        if path == ("id",):
            reading.fault(child, "an id cannot have a default")
        for inner, value in _leaves(path, child):
            if path[0] in ("size", "returns"):  # spelt as in the columns
                inner = names.path(".".join(inner)) or inner
            if defaults.setdefault(inner, value) is not value:
                reading.fault(value, f"{'.'.join(inner)!r} is given twice")
    return defaults


def key_path(key: str, node: Node, names: Headings, reading: Reading) -> KeyPath | None:
    """The nested keys that a name under `columns` or `defaults` stands for, or a fault."""
    if (path := names.path(key)) is None and names.complete:
        near = names.near(key)
        keys = ", ".join(name for name in names.record.keys if name != "extra")
        hint = f"did you mean {near!r}?" if near else f"choose from {keys}"
        reading.fault(node, f"{names.record.name} has no key {key!r}; {hint}")
    return path


def row_node(row: Row, columns: list[KeyColumn], defaults: Defaults, whole: Origin) -> Node:
    """The row's cells under their keys."""
    number, cells = row
    root: Tree = {}
    for position, heading, path, origin in columns:
        text = cells[position] if position < len(cells) else ""
        if text or path == ("id",):
            _put(root, path, Node(text or None, origin, number, heading))
    if defaults:
        given = {*root, *(path[0] for path in defaults if path[0] in ("pickup", "delivery"))}
        for path in [path for path in defaults if _applies(path[0], given)]:
            if _is_free(root, path):
                _put(root, path, defaults[path])
    if "break" in root and isinstance(root["break"].value, dict):
        root["break"] = _side_by_side(root["break"])
    return Node(root, whole, number)


def _leaves(path: KeyPath, node: Node) -> Iterator[tuple[KeyPath, Node]]:
    if isinstance(node.value, dict):
        for key, child in node.value.items():
            yield from _leaves((*path, key), child)
    elif node.value is not None:
        yield path, node


def _put(branch: Tree, path: KeyPath, cell: Node) -> None:
    for key in path[:-1]:
        parent = branch.get(key)
        if parent is None or not isinstance(parent.value, dict):
            branch[key] = (parent or cell).holding({OWN: parent} if parent else {})
        branch = branch[key].value
    if path[-1] in branch:
        branch[path[-1]].value[OWN] = cell
    else:
        branch[path[-1]] = cell


def _is_free(branch: Tree, path: KeyPath) -> bool:
    """Whether the row gives neither this key, nor a part of it, nor all of what it is a part of."""
    if (node := branch.get(path[0])) is None:
        return True
    return len(path) > 1 and isinstance(node.value, dict) and _is_free(node.value, path[1:])


def _applies(key: str, given: Collection[str]) -> bool:
    """Whether a default suits a row with these keys: a delivery's window needs a delivery."""
    if key.startswith("delivery_") or key == "max_ride":
        return "delivery" in given or "pickup" not in given
    if key.startswith("pickup_"):
        return "pickup" in given
    rival = {"stock_at": "pickup", "count": "ids"}.get(key)
    return rival not in given


def _side_by_side(node: Node) -> Node:
    """Return the list of breaks whose cells list their values in turn, or give one for all.

    Breaks of different sorts have different keys, so a place in a list may stay empty.
    """
    lists = {
        key: [cell.holding(part.strip() or None) for part in cell.value.split("|")]
        if isinstance(cell.value, str)
        else elements(cell)
        for key, cell in node.value.items()
    }
    count = max((len(values) for key, values in lists.items() if key != "during"), default=0)
    if count == 1 and "during" in lists:
        lists["during"] = [node.value["during"]]
    if not count or any(len(values) not in (1, count) for values in lists.values()):
        return node
    records = [
        {key: values[i % len(values)] for key, values in lists.items()} for i in range(count)
    ]
    filled = (each for each in records if any(cell.value for cell in each.values()))
    return node.holding([node.holding(record) for record in filled])
