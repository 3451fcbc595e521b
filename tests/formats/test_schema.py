import json
from pathlib import Path
from typing import ClassVar

import pytest
import yaml
from jsonschema import Draft202012Validator

from tdvrp.formats.schema import json_schema

ROOT = Path(__file__).parents[2]
EXAMPLES = [path for path in ROOT.glob("examples/**/*.yaml") if path.parent.name != "tuning"]
FILES = sorted([*EXAMPLES, *ROOT.glob("tests/cases/*.yaml")])
BEYOND_THE_SCHEMA = {
    "capacity-omitted",
    "max-km-without-distances",
    "osrm-table-order",
    "shift-of-no-length",
    "unknown-dimension",
    "window-without-location",
}
"""Refusals that compare several values. The schema checks each value alone."""


class EditorLoader(yaml.SafeLoader):
    """Reads `17:30` and `no` as text, as editors do with YAML 1.2."""

    yaml_constructors: ClassVar = yaml.SafeLoader.yaml_constructors | {
        "tag:yaml.org,2002:int": lambda _, node: (
            node.value if ":" in node.value else int(node.value)
        ),
        "tag:yaml.org,2002:timestamp": lambda _, node: node.value,
        "tag:yaml.org,2002:bool": lambda _, node: {"true": True, "false": False}.get(
            node.value.lower(), node.value
        ),
    }


def test_the_published_schema_is_current():
    """Renew it with `python -m tdvrp.formats.schema > docs/problem.schema.json`."""
    Draft202012Validator.check_schema(json_schema())
    assert json.loads((ROOT / "docs/problem.schema.json").read_text()) == json_schema()


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_the_schema_agrees_with_the_reader(path):
    text = path.read_text(encoding="utf-8")
    valid = Draft202012Validator(json_schema()).is_valid(yaml.load(text, EditorLoader))
    assert valid == ("# refuse:" not in text or path.stem in BEYOND_THE_SCHEMA)
