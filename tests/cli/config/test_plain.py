"""What is read without Hydra is what Hydra would compose."""

import random

from tdvrp.cli.config.composition import composer
from tdvrp.cli.config.overrides import to_overrides
from tdvrp.cli.config.plain import plain_config
from tdvrp.cli.config.typed import KEYS, typed

VALUES = [
    "1", "20", "007", "0.5", "1e3", "1_0", "-1", "inf", "null", "true", "12:00", "'a b'", "a/b",
    "K\xf6ln", "???", "${seed}", "a,b", "[a]", "it's", "a\\b", "\u0663", "quick", " 1",
]  # fmt: skip


def test_the_usual_commands_are_plain():
    arguments = "day.yaml time_limit=1.5 workers=1 seed=3 out=x initial=y lock_until=12:00".split()
    config = plain_config(to_overrides(arguments, sweep=False))
    assert (config.time_limit, config.seed, config.lock_until) == (1.5, 3, "12:00")


def test_a_plain_config_is_hydras_own():
    plain = []
    for override in (f"{key}={value}" for key in KEYS for value in VALUES):
        if override.startswith("instance="):
            overrides = to_overrides([override], sweep=False)
        else:
            overrides = to_overrides(["a.vrp", "initial=plan", override], sweep=False)
        if config := plain_config(overrides):
            plain.append((overrides, config))
    assert 50 < len(plain) < len(KEYS) * len(VALUES) / 2
    with composer() as hydra:
        for overrides, config in random.Random(0).sample(plain, 25):
            composed = hydra.compose(overrides)
            assert repr(typed(composed)) == repr(config)
            assert list(composed.hydra.overrides.task) == overrides
