"""The key `rules`: a user's own rules of a tour, each in a Python file.

A problem file can name nothing but such a file, so that it cannot run code that lies elsewhere.
"""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import yaml

from tdvrp.errors import InputError
from tdvrp.files import write_text
from tdvrp.formats.problem_file.parsing.kinds import Deferred, MapOf
from tdvrp.formats.problem_file.parsing.reading import Node, Reading
from tdvrp.formats.problem_file.parsing.values import STRING, TEXT
from tdvrp.model.tour_view import TourRule
from tdvrp.search.config.rule import Rule

RULES = MapOf(TEXT, Deferred({"anyOf": [STRING, {"type": "object", "required": ["file"]}]}))
_CODE = {"source", "_helpers_"}


def read_rules(nodes: Mapping[str, Node], reading: Reading) -> dict[str, Rule]:
    """Read each rule's file. Its code runs only once a plan is made or checked."""
    rules = {}
    for name, node in nodes.items():
        keys = dict(node.value) if isinstance(node.value, dict) else {"file": node}
        file = keys.pop("file", node)
        if not (isinstance(file.value, str) and file.value.endswith(".py")) or _CODE & {*keys}:
            raise InputError(f"{file.place}: expected a Python file, as my.py or {{file: my.py}}")
        values = {key: _plain(each) for key, each in keys.items()}
        rules[name] = Rule(reading.locate(file)[0], node.place, **values)
    return rules


def written_rules(
    rules: Mapping[str, TourRule], path: Path, files: dict[Path, Callable[[Path], None]]
) -> dict[str, Any]:
    """The value of the key in the problem file at `path`. Each rule's code joins the `files`."""
    entries = {}
    for number, (name, rule) in enumerate(rules.items(), 1):
        if not isinstance(rule, Rule) or "file" not in rule.entry:
            raise InputError(f"the rule {name!r} is no file; give it as tdvrp.Rule('my.py')")
        entry, folder = dict(rule.entry), path.with_suffix(f".{number}.rule")
        file = Path(entry["file"]).with_suffix(".py").name
        for relative, text in {**entry.pop("_helpers_", {}), file: entry.pop("source")}.items():
            files[folder / relative] = partial(write_text, text=text)
        entries[name] = entry | {"file": f"{folder.name}/{file}"}
    return entries


def _plain(node: Node) -> Any:
    """A value with the types that YAML gives it, as in a config."""
    if isinstance(node.value, dict):
        return {key: _plain(each) for key, each in node.value.items()}
    if isinstance(node.value, list):
        return list(map(_plain, node.value))
    tag = yaml.resolver.Resolver().resolve(yaml.ScalarNode, node.value or "", (True, False))
    return yaml.safe_load(node.value) if tag.endswith(("int", "float", "bool")) else node.value
