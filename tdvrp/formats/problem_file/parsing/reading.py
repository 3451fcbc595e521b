"""Text that knows where it was written, and the faults found in it."""

from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from tdvrp.errors import InputError
from tdvrp.formats.problem_file.times.clock import Moment
from tdvrp.formats.tables.numbers import Notation
from tdvrp.hints import suggestion
from tdvrp.warning import warn

MAX_FAULTS = 200


class Origin(NamedTuple):
    """A file, or a column of a table, and how it writes numbers and dates."""

    file: str
    table: bool = False
    column: str = ""
    notation: Notation = Notation()
    dates: str | None = None


CALLER = Origin("the given map")
"""Of a file's name that the caller gave, and not the problem file."""


class Node(NamedTuple):
    """None, text, a list of nodes or a dict of nodes, found under `key` on a line or row."""

    value: Any
    origin: Origin
    line: int = 0
    key: str = ""

    def holding(self, value: Any) -> "Node":
        """Another value at the same place."""
        return Node(value, self.origin, self.line, self.key)

    @property
    def place(self) -> str:
        """Such as `orders.csv, row 7, column C (size)` or `day.yaml, line 7 (size)`."""
        parts = [self.origin.file]
        if self.line:
            parts.append(f"{'row' if self.origin.table else 'line'} {self.line}")
        if self.origin.column:
            parts.append(f"column {self.origin.column}")
        return ", ".join(parts) + (f" ({self.key[:60]})" if self.key else "")


@dataclass
class Reading:
    """What is gathered while the problem file called `name` is read.

    The files that it names lie in `folder`. Without one, it may name none. `dates` has its times
    that have a date, and `local` is its first time that has no offset.
    """

    name: str
    folder: Path | None
    progress: Callable[[str], None] | None = None
    extra_columns: Collection[str] = ()
    dates: list[tuple[Moment, Node]] = field(default_factory=list)
    local: Node | None = None
    carried: dict[str, list[str]] = field(default_factory=dict)
    faults: list[tuple[Node | None, str]] = field(default_factory=list)
    doubts: dict[str, list[str]] = field(default_factory=dict)

    def fault(self, node: Node, cause: str) -> None:
        """Note a fault, and go on to find the others."""
        self.faults.append((node, cause))

    def unknown(
        self, node: Node, cause: str, name: str, known: Collection[str], or_list: bool = False
    ) -> None:
        """Note an unknown name, with the nearest known one, `or_list` them all if none is near."""
        hint = suggestion(name, known) if len(self.faults) < MAX_FAULTS else ""
        if or_list and known and not hint:
            hint = f"; choose from {', '.join(known)}"
        self.fault(node, cause + hint)

    def warn(self, kind: str, node: Node, cause: str) -> None:
        """Note something valid but unlikely. Each kind gives one warning."""
        self.doubts.setdefault(kind, []).append(f"{node.place}: {cause}")

    def note_time(self, moment: Moment, node: Node) -> None:
        """Remember a time, since the file's first day and its clock depend on all of them."""
        if moment.date:
            self.dates.append((moment, node))
        if self.local is None and moment.offset is None:
            self.local = node

    @contextmanager
    def noting(self) -> Iterator[None]:
        """Note the refusal of a whole file as one more fault."""
        try:
            yield
        except InputError as error:
            self.faults.append((None, str(error)))

    def locate(self, node: Node) -> tuple[Path, str | None]:
        """The file that `node` names, and the sheet after its `#`."""
        folder = Path() if node.origin is CALLER else self.folder
        if folder is None:
            cause = "this problem must not name a file; give the values themselves"
            raise InputError(f"{node.place}: {cause}")
        for name in (node.value, node.value.replace("\\", "/")):
            book, _, sheet = name.rpartition("#")
            if _exists(folder / name):
                return folder / name, None
            if book and _exists(folder / book):
                return folder / book, sheet
        folder = folder.absolute()
        raise InputError(f"{node.place}: there is no file {node.value[:200]!r} in {folder}")

    def tell(self, message: str) -> None:
        """Report progress."""
        if self.progress:
            self.progress(message)

    def refuse_faults(self) -> None:
        """Raise one InputError with the faults so far, by file and line, if there are any."""
        ordered = sorted(self.faults, key=lambda f: (f[0].origin.file, f[0].line) if f[0] else ())
        texts = (f"{node.place}: {cause}" if node else cause for node, cause in ordered)
        lines = [_shortened(text) for text in dict.fromkeys(texts)]
        if len(lines) == 1:
            raise InputError(lines[0])
        if lines:
            rest = [f"and {len(lines) - MAX_FAULTS:,} more"] if len(lines) > MAX_FAULTS else []
            head = f"{self.name} has {len(lines):,} faults:"
            raise InputError("\n  ".join([head, *lines[:MAX_FAULTS], *rest]))

    def issue_warnings(self) -> None:
        """Warn once of each kind of doubt, and once of the columns that are only carried along."""
        for first, *others in self.doubts.values():
            more = len(set(others) - {first})
            message = first + (f" (and {more:,} more like it)" if more else "")
            warn(message)
        if self.carried:
            note = "these columns do not affect the plan and are carried through to it"
            tables = (f"{', '.join(names)} in {table}" for table, names in self.carried.items())
            warn(f"{note}: {'; '.join(tables)}")


def _shortened(text: str) -> str:
    return text if len(text) <= 800 else f"{text[:500]} ... {text[-250:]}"


def _exists(path: Path) -> bool:
    try:
        return path.exists()
    except (OSError, ValueError):
        return False
