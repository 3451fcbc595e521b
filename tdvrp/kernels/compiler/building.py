"""Get the code of linked kernels: from the cache, or else by compiling it on all cores.

No kernel needs another's code to compile. So helper processes go through the same list from other
places, and each process takes the kernels that are neither in the cache nor locked by another.
Separate runs that start on one empty cache share the work in the same way.
"""

import os
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from tdvrp.cores import usable_cores, usable_memory
from tdvrp.kernels.compiler.cache_files import CacheFiles
from tdvrp.kernels.compiler.declared import External
from tdvrp.kernels.compiler.keys import key_of
from tdvrp.kernels.compiler.notice import announce

_KERNELS_A_HELPER = 20  # fewer do not repay its start
_MOST_HELPERS = 7  # each compiles the inlined kernels again, so more gain little
_HELPER_BYTES = 2**29
_PATIENCE_SECONDS = 10.0  # with a process that holds a kernel's lock


def build(kernels: Sequence[External]) -> dict[str, bytes]:
    """Return the code of each kernel, by its name."""
    files = CacheFiles()
    codes = {kernel: files.load(key_of(kernel)) for kernel in kernels}
    if missing := [kernel for kernel, code in codes.items() if code is None]:
        announce()
        start_helpers(missing)
        for patience in (0.0, _PATIENCE_SECONDS):
            for kernel in missing:
                codes[kernel] = codes[kernel] or take(kernel, files, patience)
    return {kernel.name: code or _compile(kernel, files) for kernel, code in codes.items()}


def take(kernel: External, files: CacheFiles, patience: float = 0.0) -> bytes | None:
    """Return a kernel's code, or None if another process is still compiling it after `patience`."""
    key = key_of(kernel)
    with claimed(files.folder / f"{key}.lock", patience) as is_ours:
        return files.load(key) or (_compile(kernel, files) if is_ours else None)


def start_helpers(missing: Sequence[External]) -> None:
    """Have the other cores compile these kernels into the cache, and do not wait for them."""
    names = [kernel.name for kernel in missing if kernel.name.startswith("tdvrp.")]
    count = min(usable_cores() - 1, len(names) // _KERNELS_A_HELPER, _MOST_HELPERS)
    if count > 0:
        count = min(count, int(usable_memory() / _HELPER_BYTES) - 1)
    for number in range(1, count + 1):
        # Neighbours in the list share inlined kernels, so two processes work towards each other.
        start = len(names) * (number + number % 2) // (count + 1)
        order = (names[start:] + names[:start])[:: -1 if number % 2 else 1]
        threading.Thread(target=_run_helper, args=(number, order), daemon=True).start()


@contextmanager
def claimed(lock: Path, patience: float = 0.0) -> Iterator[bool]:
    """Hold a lock file, and yield False if another has it. It only saves work, so it may fail."""
    from filelock import FileLock, Timeout

    with ExitStack() as stack:
        is_ours = True
        try:
            stack.enter_context(FileLock(lock, timeout=patience))
            stack.callback(_remove, lock)
        except Timeout:
            is_ours = False
        except (OSError, NotImplementedError):  # a full disk, or a file system without locks
            pass
        yield is_ours


def _remove(lock: Path) -> None:
    with suppress(OSError):
        lock.unlink()


def _compile(kernel: External, files: CacheFiles) -> bytes:
    from tdvrp.kernels.compiler.backend.objects import compile_object

    code, is_portable = compile_object(kernel)
    if is_portable and key_of(kernel, afresh=True) == key_of(kernel):
        files.save(key_of(kernel), code)
    return code


def _run_helper(number: int, names: list[str]) -> None:
    """Run a helper, which ends with this process. What it fails to compile is compiled here."""
    from subprocess import DEVNULL, PIPE, Popen

    command = [sys.executable, "-P", "-m", f"{__package__}.helper", str(number), *names]
    settings = {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))}
    environment = os.environ | settings | {"OPENBLAS_NUM_THREADS": "1"}
    with (
        suppress(OSError),
        Popen(command, stdin=PIPE, stdout=DEVNULL, stderr=DEVNULL, env=environment) as helper,
    ):
        helper.wait()
