"""What the README's two commands do before anything is installed."""

import os
import sys
import tomllib
from types import SimpleNamespace

import pytest

from scripts import pinned


class Became(Exception):
    pass


@pytest.fixture
def too_new(monkeypatch, tmp_path):
    def execv(path, arguments):
        raise Became(path)

    system = SimpleNamespace(**vars(sys) | {"version_info": (3, pinned.MINORS[-1] + 1, 0)})
    monkeypatch.setattr(pinned, "sys", system)
    monkeypatch.setattr(os, "execv", execv)
    monkeypatch.setenv("PATH", str(tmp_path))


def test_a_python_that_is_too_new_is_refused_with_the_versions_that_work(too_new):
    with pytest.raises(SystemExit, match=r"Python 3\.11 to 3\.14"):
        pinned.run([])


def test_another_python_on_the_path_takes_over_if_it_starts(too_new, tmp_path):
    for name, code in [("python3.14", 127), ("python3.12", 0)]:
        (tmp_path / name).write_text(f"#!/bin/sh\nexit {code}\n")
        (tmp_path / name).chmod(0o755)
    with pytest.raises(Became, match=r"python3\.12"):
        pinned.run([])


def test_the_package_asks_for_the_same_versions():
    project = tomllib.loads((pinned.ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    assert project["requires-python"] == f">=3.{pinned.MINORS[0]},<3.{pinned.MINORS[-1] + 1}"
