"""Keep the memory of a walk to the pages that its tours reach."""

from collections.abc import Iterator
from contextlib import contextmanager

from numpy._core import multiarray


@contextmanager
def small_pages() -> Iterator[None]:
    """Allocate without huge pages, of which one word written for each tour would claim them all."""
    switch = multiarray._set_madvise_hugepage  # type: ignore[attr-defined]
    before = switch(False)
    try:
        yield
    finally:
        switch(before)
