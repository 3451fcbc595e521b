"""The cache never gives a kernel that is damaged or for another processor, and needs no Numba."""

import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from tdvrp.kernels.compiler import building, cache_files
from tdvrp.kernels.compiler.cache_files import CacheFiles
from tdvrp.kernels.compiler.keys import key_of
from tdvrp.kernels.compiler.link import link, linked
from tdvrp.kernels.compiler.notice import on_compiling
from tdvrp.kernels.random import Random, uniform

PROGRAM = """
import sys
from tdvrp.kernels.random import Random, uniform
print(uniform(Random(state=1)), "numba" in sys.modules)
"""
LIMIT = 1


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.setenv("TDVRP_CACHE", str(tmp_path))
    return CacheFiles()


def run_with(**variables):
    """Return a kernel's value in a new process, and whether Numba was imported for it."""
    output = subprocess.check_output([sys.executable, "-c", PROGRAM], env=os.environ | variables)
    value, compiled = output.split()
    return float(value), compiled == b"True"


def test_damaged_code_is_compiled_again_and_each_processor_has_its_own(files):
    value, _ = run_with()
    (file,) = files.folder.iterdir()
    content = file.read_bytes()
    file.write_bytes(content[:200] + b"\xff" * 64 + content[264:])
    assert run_with() == (value, True)
    assert run_with(NUMBA_CPU_NAME="generic") == (value, True)
    assert run_with() == (value, False)
    assert len(list(files.folder.iterdir())) == 2
    assert value == uniform(Random(state=1))


def test_no_cut_changed_or_renamed_file_is_loaded(files):
    files.save("key", b"code")
    (file,) = files.folder.iterdir()
    content = file.read_bytes()
    file.with_stem("another").write_bytes(content)
    assert files.load("key") == b"code" and files.load("another") is None
    for k in range(len(content)):
        for damaged in content[:k], content[:k] + bytes([content[k] ^ 1]) + content[k + 1 :]:
            file.write_bytes(damaged)
            assert files.load("key") is None


def test_a_cache_that_cannot_be_written_is_done_without(files):
    files.folder.touch()

    @linked
    def seven() -> int:
        return 7

    assert seven() == 7 and files.load(key_of(seven)) is None


def test_a_read_only_cache_is_still_read(files, tmp_path, monkeypatch):
    files.save("key", b"code")
    monkeypatch.setattr(cache_files, "cache_folder", lambda: tmp_path / "aside")
    assert CacheFiles().load("key") == b"code"


def test_code_is_not_kept_under_the_key_of_a_constant_that_has_changed(files, monkeypatch):
    @linked
    def limit() -> int:
        return LIMIT

    key = key_of(limit)
    monkeypatch.setitem(globals(), "LIMIT", 2)
    assert limit() == 2 and files.load(key) is None


def test_threads_may_link_at_once_and_hear_of_compiling_only_when_it_happens(files):
    @linked
    def inner(number: int) -> int:
        return number + 1

    @linked
    def outer(number: int) -> int:
        return 2 * inner(number)

    heard = []
    with on_compiling(lambda: heard.append("cold")), ThreadPoolExecutor(4) as pool:
        assert list(pool.map(outer, range(8))) == list(range(2, 18, 2))
    with on_compiling(lambda: heard.append("warm")):
        assert len(building.build([inner, outer])) == 2
        link([outer])
    assert heard == ["cold"]


def test_a_kernel_that_another_process_never_finishes_is_compiled_here(files, monkeypatch):
    @linked
    def eight() -> int:
        return 8

    monkeypatch.setattr(building, "_PATIENCE_SECONDS", 0.01)
    with building.claimed(files.folder / f"{key_of(eight)}.lock"):
        assert building.take(eight, files) is None
        assert eight() == 8


def test_a_helper_compiles_into_the_cache(files, monkeypatch):
    monkeypatch.setattr(building, "usable_cores", lambda: 2)
    monkeypatch.setattr(building, "_KERNELS_A_HELPER", 1)
    before = set(threading.enumerate())
    building.start_helpers([uniform])
    for thread in set(threading.enumerate()) - before:
        thread.join()
    assert files.load(key_of(uniform)) is not None
