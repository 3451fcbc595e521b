"""The manual's examples run, and its links lead somewhere."""

import re
from pathlib import Path

import pytest

import tdvrp

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


@pytest.mark.parametrize(
    "page", ["README.md", "docs/python.md", "docs/days.md", "docs/links.md", "docs/extending.md"]
)
def test_the_python_example_runs(page, monkeypatch):
    monkeypatch.chdir(ROOT)
    code, *_ = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)
    names = {}
    exec(code, names)
    assert names["plan"].tours


def test_every_public_name_exists_and_is_documented():
    text = (ROOT / "docs/python.md").read_text("utf-8")
    for name in tdvrp.__all__:
        assert getattr(tdvrp, name) is not None
        assert f"`{name}" in text


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_within_the_project_lead_somewhere(page):
    for target in re.findall(r"\]\((?!http|#)([^)#]+)", page.read_text("utf-8")):
        assert (page.parent / target).exists(), target
