"""An edit to any source that a kernel can reach gives it another folder in the cache."""

import pytest

from tdvrp.kernels.compiler.cache import digest
from tdvrp.kernels.random import Random, uniform


def digest_of(root, statement, constant):
    files = {
        "__init__.py": "",
        "inner/__init__.py": "from .values import LIMIT",
        "inner/values.py": f"LIMIT = {constant}",
        "user.py": statement,
    }
    for name, text in files.items():
        path = root / "package" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
    return digest("package.user", root)


@pytest.mark.parametrize(
    ("statement", "reaches"),
    [
        ("from package.inner.values import LIMIT", True),
        ("from package.inner import LIMIT", True),
        ("from .inner import (\n    values,\n)", True),
        ("from . import inner", True),
        ("import package.inner.values as values", True),
        ("try:\n    import package.inner\nexcept ImportError:\n    pass", True),
        ("if TYPE_CHECKING:\n    import package.inner", False),
        ("import math", False),
    ],
)
def test_the_digest_follows_every_form_of_import(tmp_path, statement, reaches):
    first = digest_of(tmp_path / "first", statement, 1)
    assert digest_of(tmp_path / "elsewhere", statement, 1) == first
    assert (digest_of(tmp_path / "edited", statement, 2) != first) == reaches


def test_numba_keeps_a_kernel_directly_in_the_folder_of_its_digest():
    from tdvrp.files import cache_folder
    from tdvrp.kernels.compiler.cache import _ROOT

    uniform(Random(state=1))
    folder = cache_folder() / "kernels" / digest(uniform.__module__, _ROOT)
    assert list(folder.glob("random.uniform-*.nbi"))
