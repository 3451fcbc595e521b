"""The `tdvrp` command: picks a subcommand, and turns faults into messages and exit codes."""

import errno
import gc
import importlib
import io
import os
import sys
import threading
import warnings
from collections.abc import Sequence

from tdvrp.cli.stopping import INTERRUPTED, leave_if_busy
from tdvrp.cli.terminal.messages import say, show_warning
from tdvrp.errors import InputError, InputWarning, OperatorError
from tdvrp.hints import hint
from tdvrp.kernels.compiler.notice import on_compiling

COMMANDS = {
    "solve": "plan the tours of a problem, or with -m run a sweep",
    "check": "check a plan, or time it under a problem's travel times",
    "compare": "show several plans side by side, and what each saves",
    "quote": "price a new order in several windows, and book one",
    "serve": "answer VROOM's requests, jobs and days over HTTP",
    "table": "turn a sweep's folder into a table and plots",
    "tune": "find better values for the search on your own instances",
    "download": "fetch a public set of instances",
    "generate": "make a city problem from a map",
    "matrix": "compute and keep the travel times of a problem with a map",
    "examples": "copy the examples to a folder",
    "compile": "compile the kernels ahead, for an image or a shared server",
    "node": "make this machine the head or a node of a cluster",
    "schema": "print the JSON Schema of the problem file",
}
_STARTING_SECONDS, _OBJECTS_A_COLLECTION = 30.0, 1_000_000
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit code. The process's own may end the process at once."""
    if arguments is not None:
        return _run(arguments)
    _collect_seldom_at_first()
    code = _run(sys.argv[1:])
    leave_if_busy(code)
    gc.freeze()  # or Python would look through all objects several times as it exits
    return code


def _collect_seldom_at_first() -> None:
    """Put off the search for garbage, which takes a tenth of importing, reading and compiling."""
    as_usual = threading.Timer(_STARTING_SECONDS, gc.set_threshold, gc.get_threshold())
    as_usual.daemon = True
    as_usual.start()
    gc.set_threshold(_OBJECTS_A_COLLECTION)


def _run(arguments: Sequence[str]) -> int:
    """Run a command. The exit code is 2 for bad input, and 1 for a rejected plan or a fault."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # ids may not fit the terminal's encoding
    try:
        with warnings.catch_warnings(), on_compiling(_say_compiling):
            warnings.simplefilter("default", InputWarning)
            warnings.showwarning = show_warning
            return _dispatch(list(arguments))
    except (InputError, OperatorError) as error:
        say(f"error: {error}")
        return 2
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # for the flush at exit
        return 1
    except OSError as error:
        if error.filename is None and error.errno not in _NO_ROOM:
            raise
        say(f"error: {error.filename or 'cannot write'}: {error.strerror}")
        return 2
    except KeyboardInterrupt:
        say("Interrupted.")
        return INTERRUPTED


def _say_compiling() -> None:
    say("Compiling the kernels (slow only the first time)")


def _dispatch(arguments: list[str]) -> int:
    command, *rest = arguments or ["--help"]
    if command in COMMANDS:
        return int(importlib.import_module(f"tdvrp.cli.commands.{command}").main(rest))
    if command in ("-sc", "--shell-completion"):  # the shell's script calls it so
        return _dispatch(["solve", *arguments])
    if command == "--version":
        from importlib.metadata import version

        print(f"tdvrp {version('tdvrp')}")
    elif command in ("-h", "--help", "help"):
        print("usage: tdvrp COMMAND [ARGUMENTS]\n")
        print("Plans vehicle tours under time-dependent travel times.\n")
        print("\n".join(f"  {name:<10}{purpose}" for name, purpose in COMMANDS.items()))
        print("\n`tdvrp COMMAND --help` says more.")
    else:
        raise InputError(f"unknown command '{command}'{hint(command, COMMANDS)}")
    return 0
