"""The cache never gives a kernel that is out of date, damaged or for another processor."""

import os
import subprocess
import sys

import pytest

from tdvrp.files import cache_folder
from tdvrp.kernels.compiler.cache import _ROOT, digest
from tdvrp.kernels.compiler.cache_files import CheckedFiles
from tdvrp.kernels.random import Random, uniform


def digest_of(root, statement, constant):
    files = {
        "__init__.py": "",
        "inner/__init__.py": "from .values import LIMIT",
        "inner/values.py": f"LIMIT = {constant}",
        "inner/other.py": "",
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
        ("import package.inner.other", True),
        ("from package.inner.other import SIZE", False),
        ("import math", False),
    ],
)
def test_the_digest_follows_every_form_of_import(tmp_path, statement, reaches):
    first = digest_of(tmp_path / "first", statement, 1)
    assert digest_of(tmp_path / "elsewhere", statement, 1) == first
    assert (digest_of(tmp_path / "edited", statement, 2) != first) == reaches


def test_numba_keeps_a_kernel_directly_in_the_folder_of_its_digest():
    uniform(Random(state=1))
    folder = cache_folder() / "kernels" / digest(uniform.__module__, _ROOT)
    assert list(folder.glob("random.uniform-*.nbc"))


PROGRAM = """
from tdvrp.kernels.random import Random, uniform
print(uniform(Random(state=1)), uniform._code.cache_hits)
"""


def run_with(cache, **variables):
    """A kernel's value in a new process, and whether the kernel came from the cache."""
    environment = os.environ | {"TDVRP_CACHE": str(cache)} | variables
    output = subprocess.check_output([sys.executable, "-c", PROGRAM], env=environment, cwd=_ROOT)
    value, hits = output.split()
    return float(value), hits == b"1"


def test_damaged_code_is_compiled_again_and_each_processor_has_its_own(tmp_path):
    value = uniform(Random(state=1))
    assert run_with(tmp_path) == (value, False)
    (file,) = tmp_path.rglob("*.nbc")
    content = file.read_bytes()
    code = content.index(b"ELF") + 64 if b"ELF" in content else len(content) // 2
    file.write_bytes(content[:code] + bytes(64) + content[code + 64 :])
    assert run_with(tmp_path) == (value, False)
    assert run_with(tmp_path, NUMBA_CPU_NAME="generic") == (value, False)
    assert run_with(tmp_path) == (value, True)
    assert len(list(tmp_path.rglob("*.nbc"))) == 2


def test_no_cut_or_changed_file_is_loaded(tmp_path):
    files = CheckedFiles(str(tmp_path), "function", 0)
    files.save("key", ["code", 1])
    (file,) = tmp_path.iterdir()
    content = file.read_bytes()
    assert files.load("key") == ["code", 1] and files.load("another") is None
    for k in range(len(content)):
        for damaged in content[:k], content[:k] + bytes([content[k] ^ 1]) + content[k + 1 :]:
            file.write_bytes(damaged)
            assert files.load("key") is None


def test_a_cache_that_cannot_be_written_is_done_without(tmp_path):
    (tmp_path / "file").touch()
    files = CheckedFiles(str(tmp_path / "file" / "kernels"), "function", 0)
    files.save("key", "code")
    assert files.load("key") is None
