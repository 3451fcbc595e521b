"""A key of a command, declared as a field of a dataclass."""

import dataclasses
from typing import Any


def option(meaning: str, default: Any = dataclasses.MISSING) -> Any:
    """A field with its line of help. Without a default it is required; `dict` means empty."""
    if default is dict:
        return dataclasses.field(default_factory=dict, metadata={"help": meaning})
    return dataclasses.field(default=default, metadata={"help": meaning})
