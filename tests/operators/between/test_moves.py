"""Plans that an operator between tours improves, and no relocation of one item does.

Places lie in the plane, in minutes from the depot at the origin, and a minute costs 1.
"""

from dataclasses import replace
from itertools import combinations_with_replacement, product
from math import cos, pi, sin

import numpy as np
import pytest

from tdvrp.checker.evaluation import evaluate
from tdvrp.kernels.walk.steps import conclude
from tdvrp.model.plan import Route
from tdvrp.model.problem import Item, Problem, Step, Vehicle
from tdvrp.model.travel.matrices import Travel
from tdvrp.operators.catalogue import built_in
from tests.support.random_problems import random_problem
from tests.support.walks import Trial

EAST, WEST = (50, 0), (-50, 0)
CORNERS = [(50 * cos(2 * pi * k / 3), 50 * sin(2 * pi * k / 3)) for k in range(3)]


def van(name="van", kg=2, **fields):
    return Vehicle(name, **{"shift": (0, 1e6), "count": 1, "capacity": {"kg": kg}, **fields})


def problem_at(points, vehicles, changes=None):
    """An item of 1 kg for each point. `changes` has other fields, by item."""
    places = np.array([(0, 0), *points], float)
    times = 60 * np.linalg.norm(places[:, None] - places, axis=2)
    items = [Item(f"i{k}", delivery=k + 1, size={"kg": 1}) for k in range(len(points))]
    for index, fields in (changes or {}).items():
        items[index] = replace(items[index], **fields)
    return Problem(Travel(times=times), vehicles, items)


def deliveries(*items, vehicle=0):
    return Route(vehicle, [Step("delivery", item) for item in items])


def relocations(problem, routes):
    """All plans in which one item, served or not, has been put anywhere."""
    for index, item in enumerate(problem.items):
        own = [Step(kind, index) for kind in ("pickup", "delivery") if getattr(item, kind)]
        rest = [Route(each.vehicle, [s for s in each.steps if s not in own]) for each in routes]
        rest += [Route(vehicle, []) for vehicle in range(len(problem.vehicles))]
        for k, route in enumerate(rest):
            for gaps in combinations_with_replacement(range(len(route.steps) + 1), len(own)):
                steps = list(route.steps)
                for gap, step in zip(gaps[::-1], own[::-1], strict=True):
                    steps.insert(gap, step)
                plan = [*rest[:k], Route(route.vehicle, steps), *rest[k + 1 :]]
                yield [each for each in plan if each.steps]


def improved(name, problem, routes):
    """The operator's result from a plan that no relocation improves."""
    before = evaluate(problem, routes)
    assert not before.violations or before.unserved
    for plan in (evaluate(problem, each) for each in relocations(problem, routes)):
        if not plan.violations:
            assert (len(plan.unserved), plan.cost + 1e-6) > (len(before.unserved), before.cost)
    trial = Trial(problem, routes)
    assert len(trial.tours) == len(routes)
    trial.run(name, steps=300)
    trial.verify()
    return trial


@pytest.mark.parametrize(
    "name", ["segment_swap", "swap_star", "tails", "matching", "mean_cycle", "chain"]
)
def test_two_full_vans_that_each_go_east_and_west_share_out_the_sides(name):
    problem = problem_at([EAST, WEST, EAST, WEST], [van(count=2)])
    assert improved(name, problem, [deliveries(0, 1), deliveries(2, 3)]).cost == pytest.approx(200)


@pytest.mark.parametrize("name", ["matching", "mean_cycle", "chain"])
def test_three_items_go_round_where_no_two_may_swap(name):
    """Van k is tied to corner k. It carries an item for the next corner, whose van may too."""
    ties = {k: {"vehicles": [f"v{k}"]} for k in range(3)}
    ties |= {3 + k: {"vehicles": [f"v{k}", f"v{(k + 1) % 3}"]} for k in range(3)}
    points = [*CORNERS, *CORNERS[1:], CORNERS[0]]
    problem = problem_at(points, [van(f"v{k}") for k in range(3)], ties)
    routes = [deliveries(k, 3 + k, vehicle=k) for k in range(3)]
    assert improved("segment_swap", problem, routes).cost > 500
    assert improved(name, problem, routes).cost == pytest.approx(300)


@pytest.mark.parametrize("name", ["matching", "mean_cycle", "chain"])
def test_an_unserved_item_pushes_another_into_a_van_with_room(name):
    changes = {1: {"vehicles": ["other"]}, 2: {"vehicles": ["van"]}}
    problem = problem_at([EAST, WEST, EAST], [van(kg=1), van("other")], changes)
    trial = improved(name, problem, [deliveries(0), deliveries(1, vehicle=1)])
    assert trial.walk.solution.missing == 0


@pytest.mark.parametrize("name", ["matching", "mean_cycle", "chain"])
def test_a_dear_optional_item_pushes_a_cheap_one_out_of_the_plan(name):
    problem = problem_at([EAST] * 2, [van(kg=1)], {0: {"penalty": 200}, 1: {"penalty": 300}})
    assert improved(name, problem, [deliveries(0)]).cost == pytest.approx(100 + 200)


def test_a_sequence_moves_whose_items_gain_nothing_alone():
    ties = {0: {"vehicles": ["west"]}, 3: {"vehicles": ["east"]}}
    problem = problem_at([WEST, EAST, EAST, EAST], [van("west", 9), van("east", 9)], ties)
    routes = [deliveries(0, 1, 2), deliveries(3, vehicle=1)]
    assert improved("segment_swap", problem, routes).cost == pytest.approx(200)


def test_a_sequence_of_pairs_moves_from_around_another_stop():
    """Items 1 and 2 ride from the far east to the near east, with a stop in the west between."""
    points = [WEST, (40, 0), (40, 0), (45, 0), EAST]
    changes = {
        0: {"vehicles": ["west"], "delivery_window": [(9000, 9000)]},
        1: {"pickup": 5, "pickup_window": [(0, 3000)], "delivery_window": [(15000, 20000)]},
        3: {"vehicles": ["east"]},
        4: {"vehicles": ["east"], "delivery_window": [(3000, 3000)]},
    }
    changes[2] = changes[1]
    changes[3] |= {"delivery_window": [(15000, 15000)]}
    problem = problem_at(points, [van("west", 9), van("east", 9)], changes)
    steps = [Step("pickup", 1), Step("pickup", 2), *deliveries(0, 1, 2).steps]
    trial = improved("segment_swap", problem, [Route(0, steps), deliveries(4, 3, vehicle=1)])
    assert trial.tours[0] == (0, [0])


def test_tails_join_two_tours_and_save_a_van():
    problem = problem_at([EAST, EAST, WEST, WEST], [van(kg=4, count=2, fixed_cost=10)])
    trial = improved("tails", problem, [deliveries(0, 1), deliveries(2, 3)])
    assert trial.cost == pytest.approx(210)


def test_tails_trade_the_middles_of_two_full_vans_whose_ends_never_weigh_the_same():
    sizes = {k: {"size": {"kg": kg}} for k, kg in enumerate([1, 5, 5, 8, 4, 5, 5, 5])}
    points = [EAST, WEST, WEST, EAST, WEST, EAST, EAST, WEST]
    problem = problem_at(points, [van(kg=19, count=2)], sizes)
    trial = Trial(problem, [deliveries(0, 1, 2, 3), deliveries(4, 5, 6, 7)])
    trial.run("tails", steps=300)
    trial.verify()
    assert trial.cost == pytest.approx(200)


def test_tails_split_a_tour_at_a_long_wait():
    windows = {k: {"delivery_window": [(3000 + 30000 * (k // 2),) * 2]} for k in range(4)}
    problem = problem_at([EAST] * 4, [van(kg=4, count=2)], windows)
    assert improved("tails", problem, [deliveries(0, 1, 2, 3)]).cost == pytest.approx(200)


def test_a_tour_takes_a_cheaper_spare_vehicle():
    problem = problem_at([EAST] * 2, [van(fixed_cost=30), van("cheap", fixed_cost=10)])
    assert improved("vehicles", problem, [deliveries(0, 1)]).cost == pytest.approx(110)


def test_the_longer_tour_gets_the_cheaper_vehicle():
    problem = problem_at([EAST, EAST, (-5, 0), (-5, 0)], [van(cost_per_hour=120), van("cheap")])
    routes = [deliveries(0, 1), deliveries(2, 3, vehicle=1)]
    assert improved("vehicles", problem, routes).cost == pytest.approx(100 + 2 * 10)


def test_a_dearer_truck_takes_over_from_two_vans():
    problem = problem_at([EAST] * 4, [van(count=2), van("truck", 4, fixed_cost=50)])
    routes = [deliveries(0, 1), deliveries(2, 3)]
    assert improved("vehicles", problem, routes).cost == pytest.approx(150)


def test_two_vans_take_over_from_a_dear_truck():
    problem = problem_at([EAST] * 4, [van("truck", 4, fixed_cost=150), van(count=2)])
    assert improved("vehicles", problem, [deliveries(0, 1, 2, 3)]).cost == pytest.approx(200)


@pytest.mark.parametrize("name", ["segment_swap", "tails", "swap_star"])
def test_improve_gains_with_each_move_and_leaves_the_step_open(name):
    module, moves = built_in(name), 0
    for seed in range(20):
        trial, parameters = Trial(random_problem(seed, items=14)), module.Parameters()
        trial.fill()
        walk, before = trial.walk, trial.cost
        module.prepare(walk, parameters)
        for _, action in product(range(2), walk.actions.tolist()):
            costs = sum(tour.cost for tour in walk.solution.tours)
            if module.improve(walk, parameters, action):
                assert sum(tour.cost for tour in walk.solution.tours) < costs
                moves += 1
        assert trial.cost == before
        walk.threshold, touched = 0.0, walk.solution.touched_count
        assert conclude(walk) == (touched > 0)
        trial.verify()
    assert moves > 10
