"""The groups of the config. Each has a folder of presets, and a dataclass that checks it."""

import json
from dataclasses import asdict
from typing import Any

from tdvrp.conf_folder import conf_folder
from tdvrp.parallel.options import Parallel
from tdvrp.search.config.options import Effort, Operators
from tdvrp.search.config.presets import resolve
from tdvrp.solver.assuming import Assumptions

GROUPS = {"effort": Effort, "operators": Operators, "parallel": Parallel, "assume": Assumptions}


def complete(group: str, content: dict[str, Any]) -> dict[str, Any]:
    """Return a group's content with every default, in the plain types of YAML."""
    return json.loads(json.dumps(asdict(resolve(GROUPS[group], group, content))))


def presets_of(group: str) -> list[str]:
    """Return the names of the group's presets that ship with tdvrp."""
    return sorted(path.stem for path in (conf_folder() / group).glob("*.yaml"))
