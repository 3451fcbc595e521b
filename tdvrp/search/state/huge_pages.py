"""Keep the memory of a walk to the pages that its tours reach.

A walk reserves room for the longest possible tours, and touches little of it. NumPy asks Linux for
huge pages behind large arrays, and offers only an environment variable, read at its import, to turn
that off. So this file uses its private switch. Should a release drop that, a walk merely takes more
memory, and `tests/search/state/test_huge_pages.py` fails.
"""

from collections.abc import Iterator
from contextlib import contextmanager

try:
    from numpy._core.multiarray import _set_madvise_hugepage as _switch  # type: ignore[attr-defined]
except ImportError:
    _switch = bool


@contextmanager
def small_pages() -> Iterator[None]:
    """Allocate without huge pages, of which one word written for each tour would claim them all."""
    before = _switch(False)
    try:
        yield
    finally:
        _switch(before)
