"""What all tests share: the public data, and how the suite is divided among processes."""

import gc
import re
from functools import cache
from pathlib import Path

import pytest

gc.set_threshold(20_000)  # at Python's 700, compiling takes a tenth longer

MAY_START_RAY = re.compile(r"ray_runtime|loopback_cluster|workers=2|support\.commands|\"-m\"")
EARLY = ("kernels/atf", "model", "roads", "checker/timing", "formats", "analysis", "checker")


@pytest.fixture(scope="session")
def public_data():
    """The folder of public instances beside the checkout."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the public instances are not beside the checkout")
    return folder


def pytest_configure(config):
    """A linked kernel cannot raise its error, so it is only reported. That fails the test."""
    swallowed = "error:.*kernel_failed:pytest.PytestUnraisableExceptionWarning"
    config.addinivalue_line("filterwarnings", swallowed)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    """Under xdist, a file's tests stay together, and all that may start Ray run in one process.

    Two Rays that start at once can pick the same port, and starve each other of cores. Their tests
    take longest, so they come first. While that process compiles the search, the other runs the
    tests that hardly need it.
    """
    if hasattr(config, "workerinput"):
        items.sort(key=lambda item: _turn_of(item.path))
        for item in items:
            item.add_marker(pytest.mark.xdist_group(_group_of(item.path)))


def pytest_runtest_setup(item):
    if _group_of(item.path) == "ray":
        _compile_search()


@cache
def _compile_search():
    """Compile the search here, so that no test's time runs out while its workers do."""
    from tdvrp.operators.catalogue import built_in, names
    from tdvrp.parallel.crew import compile_cooperation

    for name in names():
        built_in(name)
    compile_cooperation()


def _turn_of(path):
    if _group_of(path) == "ray":
        return -1
    name = path.relative_to(Path(__file__).parent).as_posix()
    return next((k for k, folder in enumerate(EARLY) if name.startswith(folder)), len(EARLY))


@cache
def _group_of(path):
    is_ray = MAY_START_RAY.search(path.read_text("utf-8"))
    return "ray" if is_ray else f"{path.parent.name}.{path.stem}"
