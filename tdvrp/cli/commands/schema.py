"""`tdvrp schema`: the JSON Schema of the problem file."""

import json
from dataclasses import dataclass
from pathlib import Path

from tdvrp.cli.config.arguments import parse
from tdvrp.files import write_text
from tdvrp.option import option

USAGE = """
usage: tdvrp schema [FILE]

Gives the JSON Schema of the problem file, with which an editor completes and checks keys.
"""


@dataclass
class Options:
    out: Path | None = option("the file to write (default: standard output)", None)


def main(arguments: list[str]) -> int:
    options = parse(Options, arguments, USAGE, positional=["out"])
    from tdvrp.formats.schema import json_schema

    text = json.dumps(json_schema(), indent=2) + "\n"
    if options.out is None:
        print(text, end="")
    else:
        write_text(options.out, text)
    return 0
