"""What commit 6e04b64, the first release, accepted and wrote must keep working.

That release wrote `files/runs`, `files/sweep`, `files/generated`, the matrices, `interface.json`,
`fingerprints.json` and `keys.txt`, and it passes these tests. Never change them to make one pass.
"""

import shutil
from pathlib import Path

import pytest

from tdvrp.cli.main import main


@pytest.fixture(autouse=True)
def among_the_files(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(Path(__file__).with_name("files"), tmp_path / "files"))


@pytest.fixture
def command(capsys):
    """Runs a command line that must end with `code`, and returns all that it printed."""

    def run(line, code=0):
        try:
            ended = main(line.split())
        except SystemExit as exit:
            ended = exit.code
        printed = "".join(capsys.readouterr())
        assert ended == code, printed
        return printed

    return run
