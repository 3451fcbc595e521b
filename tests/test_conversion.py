import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
import pytest

from tdvrp.conversion import Positive, convert
from tdvrp.errors import InputError
from tdvrp.hints import hint, suggestion


@dataclass
class Van:
    seats: int
    kmh: Mapping[str, Positive] = field(default_factory=dict)
    skills: Sequence[str] = ()
    shift: tuple[float, float] | None = None
    fuel: Literal["diesel", "battery"] = "diesel"
    cooled: bool = False


@dataclass
class Fleet:
    vans: list[Van]


def test_values_take_their_annotated_types():
    given = {"seats": np.int64(2), "kmh": {"a": 5}, "skills": ["x"], "shift": [np.float32(-1), 2]}
    van = convert(Van, given | {"cooled": np.True_})
    assert repr(van) == repr(Van(2, {"a": 5.0}, ("x",), (-1.0, 2.0), cooled=True))


def test_text_is_read_as_the_type_says():
    given = {"seats": "007", "kmh": {"a": "1e1"}, "skills": ["no"], "cooled": "Yes"}
    assert convert(Van, given, source="text") == Van(7, {"a": 10.0}, ("no",), cooled=True)


def test_stored_json_may_have_keys_of_later_releases_and_infinite_numbers():
    given = {"seats": 2.0, "shift": [0, "Infinity"], "later": 1}
    assert convert(Van, given, source="json") == Van(2, shift=(0, math.inf))


@pytest.mark.parametrize(
    ("van", "message"),
    [
        ({}, ".seats is missing"),
        ({"saets": 1}, ": 'saets' is unknown; did you mean 'seats'?"),
        ([1], "=[1]: expected keys with values"),
        ({"seats": True}, ".seats=True: expected a whole number"),
        ({"seats": "2"}, ".seats='2': expected a whole number"),
        ({"seats": 2.5}, ".seats=2.5: expected a whole number"),
        ({"seats": math.inf}, ".seats=inf: expected a whole number"),
        ({"seats": 1, "kmh": {"a": 0}}, ".kmh.a=0: expected a number above 0"),
        ({"seats": 1, "kmh": []}, ".kmh=[]: expected keys with values"),
        ({"seats": 1, "skills": "ab"}, ".skills='ab': expected a list"),
        ({"seats": 1, "skills": ["a", 2]}, ".skills[1]=2: expected text"),
        ({"seats": 1, "shift": [1]}, ".shift=[1]: expected a list of 2"),
        ({"seats": 1, "shift": [1, math.nan]}, ".shift=nan: expected a number"),
        ({"seats": 1, "cooled": 1}, ".cooled=1: expected true or false"),
        (
            {"seats": 1, "fuel": "disel"},
            ".fuel='disel': expected one of diesel, battery; did you mean 'diesel'?",
        ),
    ],
)
def test_a_fault_has_its_place_and_cause(van, message):
    with pytest.raises(InputError) as caught:
        convert(Fleet, {"vans": [{"seats": 1}, van]}, "fleet")
    assert str(caught.value) == f"fleet.vans[1]{message}"


@pytest.mark.parametrize("number", [-1, math.inf, math.nan, 10**400])
def test_the_numbers_of_a_config_are_finite_and_not_negative(number):
    with pytest.raises(InputError, match="expected a number, at least 0"):
        convert(float, number, "hot", "config")


def test_a_hint_ignores_case_and_lists_the_words_if_none_is_near():
    assert suggestion("DEPOTT", ["Depot", "shop"]) == "; did you mean 'Depot'?"
    assert suggestion("xyz", ["Depot", "shop"]) == ""
    assert hint("xyz", ["Depot", "shop"]) == "; known are: Depot, shop"
