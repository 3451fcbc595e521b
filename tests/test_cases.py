"""Tiny problems with known answers, which each file in `cases` states in a comment."""

import re
from pathlib import Path

import pytest

import tdvrp
from tdvrp.errors import InputError, InputWarning

CASES = sorted(Path(__file__).with_name("cases").glob("*.yaml"))


@pytest.mark.filterwarnings("ignore::tdvrp.errors.InputWarning")
@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
def test_case(path):
    kind, words = re.search(r"^# (expect|refuse|warn): (.*)$", path.read_text(), re.M).groups()
    if kind == "refuse":
        with pytest.raises(InputError) as caught:
            tdvrp.read(path)
        assert all(word in str(caught.value) for word in words.split())
        return
    if kind == "warn":
        with pytest.warns(InputWarning) as notes:
            tdvrp.read(path)
        assert all(word in str(notes[0].message) for word in words.split())
        return
    expected = dict(word.split("=") for word in words.split())
    plan = tdvrp.solve(tdvrp.read(path), iterations=2000, workers=1).plan
    assert plan.cost == pytest.approx(float(expected["cost"]), abs=1e-3)
    assert len(plan.tours) == int(expected["tours"])
    assert ",".join(sorted(left.item for left in plan.unserved)) == expected.get("unserved", "")
    assert all(left.reason for left in plan.unserved)
