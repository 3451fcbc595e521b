"""A run's setting: all that decides its result, but for its instance and seed."""

import json
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import Any

from tdvrp.solver.config import SolveConfig
from tdvrp.solver.provenance import code_of, own_code

_APART = ("instance", "seed", "out", "address")


def setting_of(config: SolveConfig) -> dict[str, str]:
    """Each value by its dotted key. A key `code` is a digest of tdvrp, or of a user's operator."""
    content = {key: value for key, value in asdict(config).items() if key not in _APART}
    return dict(_flat(content, "")) | {"code": own_code()}


def _flat(content: dict[str, Any], prefix: str) -> Iterator[tuple[str, str]]:
    for key, value in content.items():
        if isinstance(value, dict) and value:
            yield from _flat(value, f"{prefix}{key}.")
        elif value is not None:
            yield prefix + key, value if isinstance(value, str) else json.dumps(value)
        if key == "file" and isinstance(value, str):
            yield f"{prefix}code", code_of(Path(value).expanduser())
