"""A process that compiles kernels into the cache for another: `helper NUMBER KERNEL...`."""

import gc
import os
import socket
import sys
import threading
from pkgutil import resolve_name

from tdvrp.kernels.compiler.building import claimed, take
from tdvrp.kernels.compiler.cache_files import CacheFiles


def main(number: str, *names: str) -> None:
    """Compile the kernels, unless this machine already has a helper of this number."""
    threading.Thread(target=_end_with_parent, daemon=True).start()
    gc.set_threshold(100_000)
    files = CacheFiles()
    with claimed(files.folder / f"helper-{socket.gethostname()}-{number}.lock") as is_ours:
        for name in names if is_ours else ():
            take(resolve_name(":".join(name.rsplit(".", 1))), files)


def _end_with_parent() -> None:
    os.read(sys.stdin.fileno(), 1)  # returns when the parent's end of the pipe closes
    os._exit(0)


if __name__ == "__main__":
    main(*sys.argv[1:])
    os._exit(0)  # to free the compiler's memory would take a second
