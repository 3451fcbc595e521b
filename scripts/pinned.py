"""Sets up `.venv-pinned`: this checkout with the versions of `constraints.txt`.

Only the standard library is at hand here.
"""

import hashlib
import importlib.util
import os
import shutil
import subprocess
import sys
from pathlib import Path
from typing import NoReturn

ROOT = Path(__file__).resolve().parents[1]
SCRIPT = os.path.abspath(sys.argv[0])
FOLDER = ROOT / ".venv-pinned"
PYTHON = FOLDER / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
MINORS = range(11, 15)  # of Python 3: those for which the pinned Ray has wheels


def run(arguments: "list[str]", for_tests: bool = False) -> NoReturn:
    """Set up what is missing, and become the environment's Python with these arguments."""
    if sys.version_info[1] not in MINORS:
        _become([_suitable_python(), SCRIPT, *sys.argv[1:]])
    try:
        _set_up(for_tests)
    except subprocess.CalledProcessError:
        sys.exit(f"Could not set up {FOLDER}; the cause is above.")
    _become([str(PYTHON), *arguments])


def _become(command: "list[str]") -> NoReturn:
    if os.name == "nt":
        sys.exit(subprocess.call(command))
    os.execv(command[0], command)


def _suitable_python() -> str:
    """The newest on the path that starts: pyenv's shims exist for versions that are not active."""
    for minor in reversed(MINORS):
        path = shutil.which(f"python3.{minor}")
        if path and subprocess.call([path, "-c", ""], stderr=subprocess.DEVNULL) == 0:
            return path
    sys.exit(
        f"tdvrp needs Python 3.{MINORS[0]} to 3.{MINORS[-1]}, not {sys.version.split()[0]}. "
        "Install one of those, or use `uv run tdvrp`, which fetches one."
    )


def _set_up(for_tests: bool) -> None:
    import tomllib

    pins, project = ROOT / "constraints.txt", ROOT / "pyproject.toml"
    state = pins.read_bytes() + project.read_bytes() + f"{sys.version} {ROOT}".encode()
    digest = hashlib.sha256(state).hexdigest()[:16]
    solving, testing = FOLDER / f"solving-{digest}", FOLDER / f"testing-{digest}"
    if (testing if for_tests else solving).exists():
        return
    print(f"Setting up {FOLDER}, once; this takes a minute or two.", flush=True)
    has_pip = importlib.util.find_spec("ensurepip") is not None  # Debian packages it apart
    if not solving.exists():
        without_pip = [] if has_pip else ["--without-pip"]
        subprocess.check_call([sys.executable, "-m", "venv", "--clear", *without_pip, FOLDER])
    pip = [PYTHON, "-m", "pip"] if has_pip else [sys.executable, "-m", "pip", "--python", PYTHON]
    wanted = ["--editable", ".[tuning]" if for_tests else "."]
    if for_tests:
        wanted += tomllib.loads(project.read_text(encoding="utf-8"))["dependency-groups"]["dev"]
    options = ["--quiet", "--disable-pip-version-check", "--constraint", pins.name]
    subprocess.check_call([*map(str, pip), "install", *options, *wanted], cwd=ROOT)
    solving.touch()
    if for_tests:
        testing.touch()
