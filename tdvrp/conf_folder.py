"""Where the files that ship with tdvrp are: inside an installed package, or beside a checkout's."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent


def conf_folder() -> Path:
    """The folder of config files and presets."""
    return _shipped("conf")


def examples_folder() -> Path:
    """The folder of examples."""
    return _shipped("examples")


def _shipped(name: str) -> Path:
    installed = _PACKAGE / name
    return installed if installed.is_dir() else _PACKAGE.parent / name
