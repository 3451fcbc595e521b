"""The manual's commands run as printed, but briefly and on one worker."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = [
    "README.md",
    "examples/README.md",
    *(f"docs/{name}.md" for name in ("configuration", "parallel", "search", "writing-an-operator")),
]
NEEDS_MORE = re.compile(r" -m |DIR|PLAN|my\.py|my_conf|key=")  # Ray, or files of the reader's own


def commands(page):
    text = (
        (ROOT / page).read_text("utf-8").replace("\\\n", "").replace("FILE", "examples/city.yaml")
    )
    lines = re.findall(r"(?:^|`)tdvrp ((?:solve|check) examples/[^`#\n]*)", text, re.MULTILINE)
    return [shlex.split(line) for line in lines if not NEEDS_MORE.search(line)]


@pytest.mark.parametrize("page", PAGES)
def test_a_pages_commands_run(tdvrp, page):
    shutil.copytree(ROOT / "examples", "examples")
    assert commands(page)
    for words in commands(page):
        if words[0] == "solve":
            words = [word for word in words if not word.startswith(("workers=", "time_limit="))]
            words += ["workers=1", "iterations=200"]
        code, out, err = tdvrp(*words)
        assert code == 0 or ("retime=true" in words and "late stop" in out), (words, out, err)
