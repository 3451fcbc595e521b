"""The JSON Schema of the problem file. `python -m tdvrp.formats.schema` prints it."""

import json
from typing import Any

from tdvrp.formats.problem_file.keys import PROBLEM, TABLE


def json_schema() -> dict[str, Any]:
    """A schema with which editors complete and check problem files."""
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "A tdvrp problem file",
        **PROBLEM.schema(),
        "$defs": {"table": TABLE.schema()},
    }


if __name__ == "__main__":
    print(json.dumps(json_schema(), indent=1))
