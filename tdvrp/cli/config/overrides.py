"""From the arguments of `tdvrp solve` to Hydra's overrides. Paths need no quoting."""

import glob
import os
import re
from collections.abc import Sequence

from tdvrp.errors import InputError

MAY_ASK_FOR_SWEEP = re.compile(r"\+[\w/]+=|\+*hydra\.mode=")
"""An argument that sets `hydra.mode`, or adds a config which may do so."""

_OVERRIDE = re.compile(r"\+{0,2}(hydra/[\w/]+|[\w.@-]+)=|~\w")
_IN_GROUP = re.compile(r"^\+{0,2}((effort|operators|parallel|assume|problem)\.)")
_PATH_KEYS = re.compile(
    r"\+{0,2}(instance|out|resume|initial|map|hydra\.\w+\.dir|(operators|parallel)\..+\.file)"
)


def to_overrides(arguments: Sequence[str], sweep: bool) -> list[str]:
    """Return Hydra's overrides. Bare arguments are instances, whose globs a sweep expands."""
    overrides, instances = [], []
    for argument in arguments:
        if os.path.isfile(argument) or not _OVERRIDE.match(argument):
            instances.append(argument)
            continue
        # A preset need not name the keys that have defaults. Its reader refuses unknown ones.
        override = _IN_GROUP.sub(r"++\1", argument)
        key, _, text = override.partition("=")
        if _has_further_keys(key, text, arguments):
            key += ".file"
        if _PATH_KEYS.fullmatch(key) and not text:
            raise InputError(f"{key}= needs a path")
        if key == "instance":
            instances += _paths(text, sweep)
        elif key == "keep_vehicles" and re.fullmatch(r"\[[^][]+]", text):  # 007 is an id, not 7
            ids = (part.strip().strip("'\"") for part in text[1:-1].split(","))
            overrides.append(f"{key}=[{','.join(map(_text, ids))}]")
        elif _PATH_KEYS.fullmatch(key) and text != "null":
            paths = _paths(text, several=sweep and not key.endswith(("out", "dir")))
            overrides.append(f"{key}={','.join(map(quoted, paths))}")
        else:
            overrides.append(override)
    if sweep:
        instances = list(dict.fromkeys(path for text in instances for path in _expand(text)))
    elif len(instances) > 1:
        raise InputError(
            f"more than one problem is given ('{instances[0]}', '{instances[1]}'); "
            "other arguments have the form key=value, and -m solves several problems"
        )
    return [f"instance={','.join(map(quoted, instances))}", *overrides] if instances else overrides


def _has_further_keys(key: str, text: str, arguments: Sequence[str]) -> bool:
    """Whether this names a user's part by its file, and another argument gives it a key."""
    within = f"{key.lstrip('+')}."
    return text.endswith(".py") and any(each.lstrip("+").startswith(within) for each in arguments)


def quoted(path: str) -> str:
    """Quote a path for an override. `${...}` is expanded unless the path exists as it is."""
    path = os.path.expanduser(path)
    if os.path.exists(path):
        path = path.replace("${", r"\${")
    return _text(path)


def _text(value: str) -> str:
    if not re.search(r"['\\]", value):  # nothing to escape, so a plain run need not import Hydra
        return f"'{value}'"
    from hydra.core.override_parser.types import Quote, QuotedString

    return QuotedString(value, Quote.single).with_quotes()


def _paths(text: str, several: bool) -> list[str]:
    if os.path.exists(text):
        return [text]
    if re.match(r"['\"]|choice\(", text):
        from hydra.core.override_parser.overrides_parser import OverridesParser
        from hydra.core.override_parser.types import QuotedString

        override = OverridesParser.create().parse_overrides([f"path={text}"])[0]
        values = override.sweep_iterator() if override.is_sweep_override() else [override.value()]
        return [value.text if isinstance(value, QuotedString) else str(value) for value in values]
    return [part.strip("'\"") for part in text.split(",")] if several else [text]


def _expand(pattern: str) -> list[str]:
    pattern = os.path.expanduser(pattern)
    if os.path.exists(pattern) or not re.search(r"[*?[]", pattern):
        return [pattern]
    paths = sorted(filter(os.path.isfile, glob.glob(pattern, recursive=True)))
    if not paths:
        raise InputError(f"instance={pattern}: no file matches")
    return paths
