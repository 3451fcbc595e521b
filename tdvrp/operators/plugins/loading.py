"""Load a user's operator from its text, which is all that reaches other machines."""

import hashlib
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from importlib.util import module_from_spec, spec_from_file_location
from types import ModuleType

from tdvrp.errors import OperatorError
from tdvrp.files import cache_folder, write_text
from tdvrp.kernels.compiler.cache import cached
from tdvrp.kernels.compiler.link import link_all
from tdvrp.operators.plugins.view import PlanView

_PREFIX = "tdvrp_operator_"


@cache
def load(file: str, source: str) -> ModuleType:
    """Run the text as a module, once in each process.

    It gets a copy on this machine, without which tracebacks and Numba's `cache=True` would fail.
    That cache holds only for the present kernels, and calls them by address.
    """
    name = _PREFIX + hashlib.sha256(source.encode()).hexdigest()[:16]
    copy = cache_folder() / "operators" / f"{name}.py"
    if not copy.exists():
        write_text(copy, source)
    spec = spec_from_file_location(name, copy)
    assert spec is not None
    module = sys.modules[name] = module_from_spec(spec)
    link_all()
    with blamed_on(file), cached(PlanView.price):
        exec(compile(source, copy, "exec", dont_inherit=True), vars(module))
    if not callable(getattr(module, "step", None)):
        raise OperatorError(f"{file}: it defines no function step(plan)")
    return module


@contextmanager
def blamed_on(file: str) -> Iterator[None]:
    """Turn whatever the user's code raises into an error that names its file and line."""
    try:
        yield
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [frame.lineno for frame in frames if _PREFIX in frame.filename]
        cause = str(error)
        if isinstance(error, SyntaxError):
            lines, cause = [error.lineno], error.msg
        elif type(error) in (IndexError, ValueError):  # compiled code passes values apart
            cause = " ".join(map(str, error.args))
        place = f"{file}, line {lines[-1]}" if lines else file
        raise OperatorError(f"{place}: {type(error).__name__}: {cause}") from error
