"""The dialects of VRPLIB, and the key `rounding`."""

import math
import warnings

import numpy as np
import pytest

from tdvrp.checker.evaluation import check
from tdvrp.errors import InputError, InputWarning
from tdvrp.formats.detect import read_problem, remark
from tests.support.benchmark_files import SAMPLES, edited, priced, sample


def salesman(folder, size, body):
    path = folder / "tour.tsp"
    path.write_text(f"NAME: tour\nTYPE: TSP (a remark)\nDIMENSION: {size}\n{body}\n")
    return path


@pytest.mark.parametrize(
    ("rounding", "cost", "said"),
    [
        (None, 3 + 2 + 4, "nearest integer (rounding=nearest)"),
        ("none", 2.5 + math.sqrt(3.25) + math.sqrt(18), "not rounded"),
        ("dimacs", 2.5 + 1.8 + 4.2, "one decimal"),
        ("thousandths", 2.5 + 1.803 + 4.243, "three decimals"),
    ],
)
def test_a_rounding_replaces_that_of_the_type(tmp_path, rounding, cost, said):
    problem = read_problem(SAMPLES / "cvrp.vrp", rounding=rounding)
    assert priced(problem, tmp_path, "1 2").cost == pytest.approx(cost, abs=1e-12)
    assert said in remark(problem)


@pytest.mark.parametrize("name", ["solomon.txt", "lilim.txt", "darp.txt"])
def test_unrounded_formats_can_be_rounded(name):
    legs = sample(name).travel.times
    assert (
        read_problem(SAMPLES / name, rounding="dimacs").travel.times == legs * 10 // 1 / 10
    ).all()


@pytest.mark.parametrize(
    ("name", "rounding", "message"),
    [("cvrp.vrp", "up", "one of none, nearest"), ("dabia.json", "none", "constant travel times")],
)
def test_a_rounding_that_cannot_apply_is_refused(name, rounding, message):
    with pytest.raises(InputError, match=message):
        read_problem(SAMPLES / name, rounding=rounding)


def test_stated_weights_are_rounded_only_on_request(tmp_path):
    body = "EDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_WEIGHT_SECTION\n1 2.4 3"
    path = salesman(tmp_path, 3, body)
    assert read_problem(path).travel.times[2, 0] == 2.4
    assert read_problem(path, rounding="nearest").travel.times[2, 0] == 2


def test_rounding_that_wipes_out_legs_is_pointed_out(tmp_path):
    body = "EDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 0.3 0\n3 5 5\n4 5 5"
    path = salesman(tmp_path, 4, body)
    with pytest.warns(InputWarning, match="from 2 of 3 points 0 long"):
        read_problem(path)
    with warnings.catch_warnings(action="error"):
        assert read_problem(path, rounding="none").travel.times[0, 1] == 0.3


@pytest.mark.parametrize("side", ["LOWER", "UPPER"])
@pytest.mark.parametrize("diagonal", ["", "_DIAG"])
@pytest.mark.parametrize("order", ["ROW", "COL"])
def test_every_triangle_gives_the_same_matrix(tmp_path, side, diagonal, order):
    matrix = np.array([[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]])
    cells = [(i, j) if order == "ROW" else (j, i) for i in range(4) for j in range(4)]
    kept = [(i, j) for i, j in cells if (diagonal if i == j else (i > j) == (side == "LOWER"))]
    body = f"EDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {side}{diagonal}_{order}\n"
    body += "EDGE_WEIGHT_SECTION\n" + " ".join(str(matrix[cell]) for cell in kept)
    assert (read_problem(salesman(tmp_path, 4, body)).travel.times == matrix).all()


@pytest.mark.parametrize(
    ("kind", "second", "leg"),
    [
        ("EUC_2D", "1 1", 1),
        ("CEIL_2D", "1 1", 2),
        ("FLOOR_2D", "2 2", 2),
        ("ATT", "30 10", 10),
        ("ATT", "30 11", 11),
        ("GEO", "1.30 0", 167),  # a degree and a half of a meridian is 166.98 km
    ],
)
def test_a_salesman_has_one_tour_and_tsplibs_legs(tmp_path, kind, second, leg):
    body = f"EDGE_WEIGHT_TYPE: {kind}\nNODE_COORD_SECTION\n1 0 0\n2 {second}"
    problem = read_problem(salesman(tmp_path, 2, body))
    assert (problem.vehicles[0].count, priced(problem, tmp_path, "1").cost) == (1, 2 * leg)


@pytest.mark.parametrize(("limit", "valid"), [(10.6, True), (10.5, False)])
def test_distance_limits_unrounded_driving_plus_service(tmp_path, limit, valid):
    path = edited(
        tmp_path, "cvrp.vrp", ("CAPACITY", f"DISTANCE: {limit}\nSERVICE_TIME: 1\nCAPACITY")
    )
    plan = priced(read_problem(path), tmp_path, "1 2")
    assert (round(plan.cost, 3), not plan.violations) == (8.545, valid)


@pytest.mark.parametrize(
    ("routes", "cost"),
    [
        (["0 3 2"], 30 + 50 + 30 + 50),
        (["4 2", "0"], 40 + 29 + 50 + 60),
        (["0 2 3"], None),  # a backhaul before a linehaul
        (["0 3", "2"], None),  # backhauls alone
        (["0 2"], None),  # nobody of the group
        (["0 3 2", "4"], None),  # two of the group
    ],
)
def test_backhauls_groups_and_a_depot_that_is_not_first(tmp_path, routes, cost):
    problem = sample("backhauls.vrp")
    plan = check(problem, priced(problem, tmp_path, *routes))
    assert (None if plan.violations else plan.cost) == cost


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("3 0\n4 4", "3 1\n4 4", "customer 3 has both a demand and a backhaul"),
        ("1 4 5", "1 4 2", "location 2 of group 1 is a depot"),
        ("2\n-1", "2\n2\n-1", "each once"),
        ("CAPACITY", "VEHICLES_DEPOT: 1\nCAPACITY", "which DEPOT_SECTION does not list"),
    ],
)
def test_refusals(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        read_problem(edited(tmp_path, "backhauls.vrp", (old, new)))


def test_outside_a_vrpb_a_customer_may_have_a_demand_and_a_backhaul(tmp_path):
    changes = ("3 0\n4 4", "3 1\n4 4"), ("VRPB", "CVRP")
    items = read_problem(edited(tmp_path, "backhauls.vrp", *changes)).items
    (both,) = (item for item in items if item.returns)
    assert (both.delivery, both.pickup) == (2, None) and all(both.size.values())
