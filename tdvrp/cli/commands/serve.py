"""`tdvrp serve`: VROOM's interface, jobs and days over HTTP."""

import os
import secrets
import signal
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from tdvrp.cli.config.arguments import parse
from tdvrp.cores import usable_cores, usable_memory
from tdvrp.errors import InputError
from tdvrp.option import option

USAGE = """
usage: tdvrp serve [map=FILE] [port=3000] [key=value ...]

Answers VROOM's requests, solves problems as jobs, and keeps days with their orders, events and
quotes. Clients send the token that is in TDVRP_TOKEN, or else the one that is shown at the start.

  tdvrp serve map=city.osm.pbf
  curl -H "Authorization: $TDVRP_TOKEN" -d @request.json localhost:3000
"""


@dataclass
class Options:
    map: Path | None = option("an OpenStreetMap file, for requests with coordinates alone", None)
    port: int = option("0 takes any free one", 3000)
    host: str = option("the address to listen on; 0.0.0.0 is every network's", "127.0.0.1")
    database: str = option("the file in which jobs and days are kept", "tdvrp.sqlite")
    token: bool = option("false lets every program on this machine in; loopback only", True)
    cores: int | None = option("searches of one kind that run at once (default: all cores)", None)
    max_mb: float = option("the largest request, in MiB", 32)
    max_seconds: float = option("the longest search", 3600)
    max_queue: int = option("requests of one kind that may wait for a core", 64)
    max_memory_mb: float | None = option("for one search (default: 3/4 of what is free)", None)


def main(arguments: list[str]) -> int:
    options = parse(Options, arguments, USAGE)
    for key in ("cores", "max_mb", "max_seconds", "max_queue", "max_memory_mb"):
        if (value := getattr(options, key)) is not None and not value > 0:
            raise InputError(f"{key}={value}: expected a number above 0")
    if options.map is not None and not options.map.is_file():
        raise InputError(f"map={options.map}: there is no such file")
    from tdvrp.service.http.server import serve
    from tdvrp.service.settings import Settings

    given = os.environ.get("TDVRP_TOKEN", "").strip()
    settings = Settings(
        database=Path(options.database).absolute(),
        token=(given or secrets.token_urlsafe(24)) if options.token else None,
        map=options.map and options.map.absolute(),
        cores=options.cores or usable_cores(),
        max_bytes=int(options.max_mb * 2**20),
        max_seconds=options.max_seconds,
        max_queue=options.max_queue,
        max_memory=(options.max_memory_mb or 0) * 2**20 or 0.75 * usable_memory(),
    )

    def tell(message: str) -> None:
        if message.startswith("Listening") and settings.token and not given:
            message += f"\nToken: {settings.token}"
        with suppress(OSError):  # the log may lie on a full disk
            print(message, flush=True)

    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt):
        serve(settings, options.host, options.port, tell)
    return 0
