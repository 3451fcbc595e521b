"""`tdvrp download`: a public set of instances."""

from dataclasses import dataclass
from pathlib import Path

from tdvrp.analysis.downloads import SETS, checksums_of, download
from tdvrp.cli.config.arguments import parse
from tdvrp.cli.terminal.messages import count, say
from tdvrp.hints import require_known
from tdvrp.option import option

USAGE = """
usage: tdvrp download SET [key=value ...]

Downloads a public set of instances, and checks each file against its known checksum.
Files that are there already are kept. `tdvrp table` knows their best values.

""" + "\n".join(f"  {name:<9}{each.description}" for name, each in SETS.items())


@dataclass
class Options:
    set: str = option("the name of the set")
    out: Path | None = option("the folder for its files (default: data/SET)", None)
    mirror: str | None = option("the address of another folder that has the same files", None)


def main(arguments: list[str]) -> int:
    options = parse(Options, arguments, USAGE, positional=["set"])
    require_known(options.set, list(SETS), "set")
    public, folder = SETS[options.set], options.out or Path("data", options.set)
    paths = download(options.mirror or public.address, checksums_of(options.set), folder, say)
    print(f"{count(len(paths), 'instance')} in {folder}. {public.description}.")
    return 0
