"""A plan is not called valid for a status that it knows nothing of."""

from dataclasses import replace
from pathlib import Path

import pytest

import tdvrp
from tdvrp.errors import InputError
from tdvrp.model.status import Status, VehicleStatus

MORNING = Path(__file__).parents[2] / "examples/dispatch/morning.yaml"


def test_a_plan_from_before_a_breakdown_is_not_checked_under_its_status():
    problem = tdvrp.read(MORNING)
    morning = tdvrp.solve(problem, iterations=20, workers=1).plan
    locked = tdvrp.lock(problem, morning, until=10 * 3600)
    ten = tdvrp.solve(locked, initial=morning, iterations=20, workers=1).plan
    assert not tdvrp.check(problem, ten).violations
    status = Status(11 * 3600, vehicles={ten.tours[0].name: VehicleStatus(broken=True)})
    with pytest.raises(InputError, match="older than the status of 11:00"):
        tdvrp.check(replace(problem, status=status), ten)
