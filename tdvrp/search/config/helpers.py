"""The modules of a user's own that a part's file imports. They travel to workers with its text."""

import ast
import sys
import tokenize
from contextlib import suppress
from pathlib import Path


def helpers_of(file: Path, source: str) -> dict[str, str]:
    """Return the text of each module that the file imports from beside it, however indirectly.

    Keys are paths within that folder, or else within the current one. A package comes whole.
    """
    helpers: dict[str, str] = {}
    waiting = [source]
    while waiting:
        for name in sorted(imported_by(waiting.pop())):
            for relative, path in _files_of(name, [file.parent, Path()]).items():
                if relative not in helpers:
                    with tokenize.open(path) as stream:
                        helpers[relative] = stream.read()
                    waiting.append(helpers[relative])
    return helpers


def imported_by(source: str | bytes) -> set[str]:
    """Return the top-level names that a text imports, but for tdvrp and the standard library."""
    names = set()
    with suppress(SyntaxError, ValueError):  # running it will say what is wrong
        for node in ast.walk(ast.parse(source)):
            if isinstance(node, ast.Import):
                names |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
                names.add(node.module)
    return {name.partition(".")[0] for name in names} - sys.stdlib_module_names - {"tdvrp"}


def _files_of(name: str, folders: list[Path]) -> dict[str, Path]:
    for folder in folders:
        is_package = (folder / name / "__init__.py").is_file()
        paths = sorted((folder / name).rglob("*.py") if is_package else folder.glob(f"{name}.py"))
        if paths:
            return {path.relative_to(folder).as_posix(): path for path in paths}
    return {}
