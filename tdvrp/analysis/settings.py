"""Finds out which runs share a setting, and what to call it.

A setting is a resolved config without its instance and seed, together with the code that ran it.
It is named by the overrides that vary among the runs. Where two settings would get the same name,
as after a preset was edited, the values in which they differ are added. Runs that were given a
name with `setting=NAME` are one setting, whatever else differs.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from tdvrp.errors import InputError
from tdvrp.hints import hint
from tdvrp.solver.record import RunRecord

Values = dict[str, str]
_Config = tuple[tuple[str, str], ...]


class Setting(NamedTuple):
    """A setting's name, and the values in which one of its runs differs from the other runs."""

    label: str
    values: Values


def settings_of(records: Sequence[RunRecord], by: Sequence[str] = ()) -> list[Setting]:
    """Return the setting of each run. With `by`, only these keys tell settings apart."""
    varied = [key for key in varied_keys([each.overrides for each in records]) if key != "setting"]
    given = [values_of(record.overrides, varied) for record in records]
    if by:
        known = {key for record in records for key in config_of(record)}
        for key in by:
            if key not in known:
                raise InputError(f"by={key}: no run has this key{hint(key, known)}")
        labels = [label_of(values_of(config_of(record), by)) for record in records]
        return list(map(Setting, labels, given))
    found = iter(_found([each for each in records if "setting" not in each.setting], varied))
    return [
        Setting(record.setting["setting"], values) if "setting" in record.setting else next(found)
        for record, values in zip(records, given, strict=True)
    ]


def _found(records: Sequence[RunRecord], varied: Sequence[str]) -> list[Setting]:
    """Return the settings of runs that have no name."""
    configs = [tuple(sorted((each.setting or each.overrides).items())) for each in records]
    given = [values_of(record.overrides, varied) for record in records]
    names: dict[_Config, Values] = {}
    for config, values in zip(configs, given, strict=True):
        name = names.get(config, values)  # keeps what all its runs agree on
        names[config] = {key: text for key, text in name.items() if text == values[key]}
    further = _telling_apart(names)
    return [
        Setting(label_of(names[config] | further[config]), values | further[config])
        for config, values in zip(configs, given, strict=True)
    ]


def _telling_apart(names: dict[_Config, Values]) -> dict[_Config, Values]:
    """Return for each config the values in which it differs from others of the same name."""
    namesakes = defaultdict(list)
    for config, name in names.items():
        namesakes[label_of(name)].append(config)
    further: dict[_Config, Values] = {}
    for configs in namesakes.values():
        coded = [dict(each) for each in configs if "code" in dict(each)]
        keys = varied_keys(coded) if len(coded) == len(configs) else ["code", *varied_keys(coded)]
        keys = keys if len(configs) > 1 else []
        further |= {config: values_of(dict(config), keys) for config in configs}
    return further


def config_of(record: RunRecord) -> Values:
    """Return a run's values by dotted key, with the presets that it chose."""
    return record.setting | record.overrides


def varied_keys(mappings: Sequence[Mapping[str, str]]) -> list[str]:
    """Return the keys whose values are not the same in all mappings."""
    keys = sorted({key for each in mappings for key in each})
    return [key for key in keys if len({each.get(key) for each in mappings}) > 1]


def values_of(mapping: Mapping[str, str], keys: Sequence[str]) -> Values:
    """Return the values of these keys, with an empty one for each that is missing."""
    return {key: mapping.get(key, "") for key in keys}


def label_of(values: Mapping[str, str]) -> str:
    """Return the values as they are typed, such as `operators=paper shrink=0.01`."""
    return " ".join(f"{key}={text}" for key, text in values.items() if text) or "default"
