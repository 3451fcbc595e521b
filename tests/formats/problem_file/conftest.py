import pytest

from tdvrp.errors import InputError
from tdvrp.formats.problem_file import read_problem_file

PARTS = {
    "travel": "{minutes: {D: {A: 10, B: 20}, A: {D: 10, B: 15}, B: {D: 20, A: 15}}}",
    "vehicles": "[{id: van, start: D, shift: 08:00-18:00, capacity: {kg: 2000, m3: 5}}]",
    "items": "[{id: a, delivery: A}]",
}


@pytest.fixture
def read(tmp_path):
    """Reads a van's day between D, A and B, with some parts replaced and `files` beside it."""

    def read(files=(), **parts):
        for name, content in dict(files).items():
            (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        text = "".join(f"{key}: {value}\n" for key, value in (PARTS | parts).items())
        (tmp_path / "day.yaml").write_text(text, encoding="utf-8")
        return read_problem_file(tmp_path / "day.yaml")

    return read


@pytest.fixture
def refusal(read):
    """The message with which `read` refuses."""

    def refusal(files=(), **parts):
        with pytest.raises(InputError) as caught:
            read(files, **parts)
        return str(caught.value)

    return refusal
