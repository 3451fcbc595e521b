"""`tdvrp node`: makes this machine a node of a cluster, for as long as the command runs."""

from dataclasses import dataclass

from tdvrp.cli.config.arguments import parse
from tdvrp.cores import usable_cores
from tdvrp.option import option

USAGE = """
usage: tdvrp node [HEAD:PORT] [key=value ...]

Starts the head of a Ray cluster, or with an address a node that joins one. All nodes and the
commands that use them need the same RAY_AUTH_TOKEN, and RAY_AUTH_MODE=token.
"""


@dataclass
class Options:
    head: str | None = option("HOST:PORT of the head to join", None)
    port: int = option("the port of a head", 6379)
    cpus: int | None = option("the workers that may run here (default: one a core)", None)
    ip: str | None = option("the address by which the other nodes reach this one", None)


def main(arguments: list[str]) -> int:
    options = parse(Options, arguments, USAGE, positional=["head"])
    from tdvrp.parallel.ray.node import run_node

    cpus = usable_cores() if options.cpus is None else options.cpus
    return run_node(options.head, options.port, cpus, options.ip)
