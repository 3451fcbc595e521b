"""`tdvrp examples`: copies the examples that ship with tdvrp."""

import shlex
from dataclasses import dataclass
from pathlib import Path

from tdvrp.cli.config.arguments import parse
from tdvrp.conf_folder import examples_folder
from tdvrp.errors import InputError
from tdvrp.files import replacing
from tdvrp.option import option

USAGE = """
usage: tdvrp examples [DIR]

Copies the examples to a folder. It replaces no file that has been changed.
"""


@dataclass
class Options:
    out: Path = option("the folder to copy to", Path("examples"))


def main(arguments: list[str]) -> int:
    folder = parse(Options, arguments, USAGE, positional=["out"]).out
    source = examples_folder()
    copies = {
        folder / path.relative_to(source): path.read_bytes()
        for path in sorted(source.rglob("*"))
        if path.is_file() and "__pycache__" not in path.parts
    }
    for path, content in copies.items():
        if path.exists() and path.read_bytes() != content:
            raise InputError(f"{path} exists and is not the example; give another folder")
    for path, content in copies.items():
        if not path.exists():
            with replacing(path) as scratch:
                scratch.write_bytes(content)  # not the mode: the package may be read-only
    first = shlex.quote(str(folder / "city.yaml"))
    print(f"The examples are in {folder}. Try: tdvrp solve {first}")
    return 0
