"""A replaceable part of the search: a function, built in or a user's, with its config's values."""

import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from tdvrp.errors import OperatorError
from tdvrp.kernels.compiler.jit import is_jitted


@dataclass(frozen=True)
class Part:
    """A function and its arguments. Users know it as `label`, and `path` holds its code."""

    function: Callable[..., Any]
    arguments: tuple[Any, ...] = ()
    label: str = ""
    path: str = ""

    @property
    def is_compiled(self) -> bool:
        """Whether kernels can call it with no Python in between."""
        return is_jitted(self.function)

    def __call__(self, *given: Any) -> Any:
        """Call it with what the search gives, and then with the values from its config."""
        with blamed_on(self.label, self.path):
            return self.function(*given, *self.arguments)


@contextmanager
def blamed_on(label: str, path: str) -> Iterator[None]:
    """Turn whatever the code in `path` raises into an error that names its file and line."""
    try:
        yield
    except OperatorError:
        raise
    except (Exception, SystemExit) as error:
        raise blame(error, label, path) from error


def blame(error: BaseException, label: str, path: str) -> OperatorError:
    """The error that `blamed_on` raises."""
    frames = traceback.extract_tb(error.__traceback__)
    lines = [frame.lineno for frame in frames if frame.filename == path]
    cause = str(error)
    if isinstance(error, SyntaxError):
        lines, cause = [error.lineno], error.msg
    elif type(error) in (IndexError, ValueError):  # compiled code passes values apart
        cause = " ".join(map(str, error.args))
    place = f"{label}, line {lines[-1]}" if lines else label
    return OperatorError(f"{place}: {type(error).__name__}: {cause}")
