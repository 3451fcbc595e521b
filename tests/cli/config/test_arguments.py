from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import pytest

from tdvrp.cli.config.arguments import parse
from tdvrp.errors import InputError
from tdvrp.option import option


@dataclass
class Options:
    map: Path = option("a map")
    customers: int = option("how many", 5)
    error: float | None = option("a share", None)
    kinds: tuple[str, ...] = option("some kinds", ())
    pattern: Literal["depot", "pairs"] = option("a pattern", "depot")
    quiet: bool = option("whether to be quiet", False)


def parsed(*arguments):
    return parse(Options, arguments, "usage: try MAP", positional=["map"])


def test_values_take_the_types_of_their_keys():
    arguments = ["customers=007", "error=1e-2", "kinds=[van, bike]", "pattern=pairs", "quiet=True"]
    expected = Options(Path("n=1/K\xf6ln ${x}.osm"), 7, 0.01, ("van", "bike"), "pairs", True)
    assert parsed("map='n=1/K\xf6ln ${x}.osm'", *arguments) == expected


def test_a_bare_path_may_hold_an_equals_sign(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("n=1").touch()
    assert parsed("n=1").map == Path("n=1")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "map is missing"),
        (["m", "costumers=1"], "unknown key 'costumers'; did you mean 'customers'"),
        (["m", "customers=1.5"], "customers=1.5: expected a whole number"),
        (["m", "error=nan"], "error=nan: expected a number"),
        (["m", "pattern=star"], "one of depot, pairs"),
        (["m", "quiet=maybe"], "true or false"),
        (["m", "n"], "unexpected argument 'n'"),
        (["map="], "map= has no value"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(InputError, match=message):
        parsed(*arguments)
