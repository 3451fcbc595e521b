"""How a config names a replaceable part of the search, such as an operator or a criterion.

An entry is a mapping with a `file`, a `_target_` or both, whose other keys are the part's own. In
short it is a built-in name, a dotted name, the path of a Python file, or a Python object.
"""

import os
import tokenize
from collections.abc import Mapping
from dataclasses import field, fields, is_dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from tdvrp.errors import InputError
from tdvrp.hints import suggestion
from tdvrp.search.config.helpers import helpers_of

if TYPE_CHECKING:
    from tdvrp.model.problem import Problem

Content = TypeVar("Content")

PROBLEM = "_problem_"


def replaceable(*names: str) -> Any:
    """A field that holds one of these built-in names, by default the first, or a user's part."""
    return field(default=names[0] if names else None, metadata={"read": partial(_read, names)})


def _read(names: tuple[str, ...], value: Any) -> Any:
    from tdvrp.conversion import MismatchError

    if value in names if isinstance(value, str) else value is None and not names:
        return value
    entry = in_full(value)
    target = entry.get("_target_")
    is_known = callable(target) or (isinstance(target, str) and ("." in target or target in names))
    if "file" in entry or is_known:
        return entry
    own = "a part of your own with `file` or `_target_`"
    wanted = f"one of {', '.join(names)}, or {own}" if names else own
    raise MismatchError(wanted, value, advice=suggestion(value, names))


def in_full(entry: Any) -> Mapping[str, Any]:
    """An entry as a mapping."""
    if isinstance(entry, Mapping):
        return entry
    if isinstance(entry, os.PathLike) or (isinstance(entry, str) and entry.endswith(".py")):
        return {"file": os.fspath(entry)}
    return {"_target_": entry}


def is_own(entry: Any) -> bool:
    """Whether an entry names code, and not just keys of a built-in part."""
    return callable(entry) or (isinstance(entry, Mapping) and bool({"file", "_target_"} & {*entry}))


def embed_files(content: Content, place: str = "operators") -> Content:
    """Add the text of each user's file as `source`, and that of its own modules as `_helpers_`.

    Workers may not see this machine's files.
    """
    result: Any = content
    if content is None or isinstance(content, str | int | float):
        return content
    if is_dataclass(content) and not callable(content):
        values = {each.name: getattr(content, each.name) for each in fields(content)}
        result = replace(content, **embed_files(values, place))  # type: ignore[type-var]
    elif isinstance(content, Mapping) and not is_own(content):
        result = {key: embed_files(value, f"{place}.{key}") for key, value in content.items()}
    elif isinstance(content, Mapping) and "file" in content and content.get("weight") != 0:
        file, source = content["file"], content.get("source")
        if not isinstance(file, str | os.PathLike):
            raise InputError(f"{place}.file={file!r}: expected the path of a Python file")
        code = {} if isinstance(source, str) else _read_code(str(file), f"{place}.file")
        result = {**content, "file": str(file), **code}
    return result  # type: ignore[no-any-return]


class Given:
    """The problem for a part's `setup`. It travels to workers only if some `setup` has taken it."""

    def __init__(self, problem: "Problem | None", is_taken: bool = False) -> None:
        self._problem, self.is_taken = problem, is_taken

    def take(self) -> "Problem | None":
        """Return the problem."""
        self.is_taken = True
        return self._problem

    def __reduce__(self) -> tuple[Any, ...]:
        problem = self._problem if self.is_taken else None
        return Given, (problem and replace(problem, roads=None, rules={}), self.is_taken)


def for_problem(content: Content, problem: "Problem") -> Content:
    """Give each user's part the problem that it is to search, under the key `PROBLEM`."""
    result: Any = content
    if is_own(content):
        entry = in_full(content)
        result = {**entry, PROBLEM: Given(problem, PROBLEM in entry and entry[PROBLEM].is_taken)}
    elif is_dataclass(content):
        values = {each.name: getattr(content, each.name) for each in fields(content)}
        result = replace(content, **for_problem(values, problem))  # type: ignore[type-var]
    elif isinstance(content, Mapping):
        result = {key: for_problem(value, problem) for key, value in content.items()}
    return result  # type: ignore[no-any-return]


def _read_code(file: str, place: str) -> dict[str, Any]:
    try:
        with tokenize.open(Path(file).expanduser()) as stream:
            source = stream.read()
        helpers = helpers_of(Path(file).expanduser(), source)
        return {"source": source} | ({"_helpers_": helpers} if helpers else {})
    except OSError as error:
        raise InputError(f"{place}: cannot read {file}: {error.strerror}") from None
    except (SyntaxError, ValueError) as error:
        raise InputError(f"{place}: {file} is not Python text in UTF-8: {error}") from None
