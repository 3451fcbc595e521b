"""NumPy's private switch for huge pages is still there, and is put back."""

from numpy._core import multiarray

from tdvrp.search.state.huge_pages import small_pages


def test_huge_pages_are_off_within_the_block_only():
    before = multiarray._set_madvise_hugepage(True)
    try:
        with small_pages():
            assert multiarray._get_madvise_hugepage() is False
        assert multiarray._get_madvise_hugepage() is True
    finally:
        multiarray._set_madvise_hugepage(before)
