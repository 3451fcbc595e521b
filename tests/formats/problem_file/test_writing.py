"""A problem that is written and read again gives each route the same verdict and cost."""

import random
from dataclasses import replace
from datetime import datetime
from pathlib import Path

import numpy as np
import pytest

from tdvrp.checker.tours import tour_of
from tdvrp.errors import InputError
from tdvrp.formats.problem_file import read_problem_file
from tdvrp.formats.problem_file.writing.writer import write_problem_file
from tdvrp.model.fingerprint import fingerprint
from tdvrp.model.plan import Route
from tdvrp.model.problem import Item, Location, Problem, Vehicle
from tdvrp.model.travel.matrices import StepMatrix, Travel
from tests.support.random_problems import mixed_features, random_problem, random_steps

pytestmark = pytest.mark.filterwarnings("ignore::tdvrp.errors.InputWarning")
SAMPLES = Path(__file__).parents[2] / "samples/problem_file"
TINY = Problem(Travel([[0, 10], [20, 0]]), [Vehicle("van")], [Item("a", delivery=1)])


def again(problem, path):
    write_problem_file(problem, path)
    return read_problem_file(path)


@pytest.mark.parametrize("seed", range(60))
def test_random_routes_cost_the_same(tmp_path, seed):
    features = mixed_features(seed)
    if features & {"deadline_costs", "late_per_minute"}:
        features -= {"several_windows"}
    problem, rng = random_problem(seed, 4, features), random.Random(seed)
    copy = again(problem, tmp_path / rng.choice(["p.yaml", "p.json"]))
    for _ in range(6):
        steps = random_steps(problem, rng, rng.sample(range(4), rng.randint(1, 3)))
        vehicle = rng.randrange(len(problem.vehicles))
        route = Route(vehicle, steps, problem.vehicles[vehicle].shift[0])
        (tour, faults), (other, others) = tour_of(problem, route), tour_of(copy, route)
        assert bool(others) == bool(faults)
        assert faults or other.cost == pytest.approx(tour.cost)


@pytest.mark.parametrize("name", ["version-1.yaml", "version-2.yaml"])
def test_the_samples_come_back_whole(tmp_path, name):
    problem = read_problem_file(SAMPLES / name)
    copy = again(problem, tmp_path / name)
    assert (copy.items, copy.locations, copy.date) == (
        problem.items,
        problem.locations,
        problem.date,
    )
    for vehicle, other in zip(problem.vehicles, copy.vehicles, strict=True):
        assert replace(other, travel=None) == replace(vehicle, travel=None)


def test_a_large_matrix_is_exact_in_its_own_file(tmp_path):
    times = np.random.default_rng(0).uniform(0, 2000, (30, 30))
    times[3, 4] = np.inf
    np.fill_diagonal(times, 0)
    names = [f'{i};"ł",|\t{i}' for i in range(30)]
    problem = replace(TINY, travel=Travel(times), locations=list(map(Location, names)))
    copy = again(problem, tmp_path / "p.yaml")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["p.1.seconds.csv", "p.yaml"]
    assert [place.id for place in copy.locations] == names
    assert (copy.travel.times == times).all()


def test_other_units_become_seconds(tmp_path):
    item = Item("a", delivery=np.int64(1), delivery_window=[(30, np.inf)], delivery_service=1.5)
    problem = replace(TINY, hour=60, vehicles=[Vehicle("van", shift=(0, 600))], items=[item])
    copy = again(problem, tmp_path / "p.json")
    assert copy.travel.times.tolist() == [[0, 600], [1200, 0]]
    assert (copy.items[0].delivery_window[0][0], copy.items[0].delivery_service) == (1800, 90)


def test_a_vehicles_own_travel_inherits_nothing(tmp_path):
    tolls = StepMatrix(np.array([0, 0, 1, 1, 1]), np.array([[0.0, 5.0]]))
    general = Travel(
        [[0, 10], [20, 0]], [0, 100], [[1, 0.5]], distances=[[0, 1], [2, 0]], tolls=tolls
    )
    bike = Vehicle("bike", travel=Travel([[0, 30], [40, 0]]))
    copy = again(replace(TINY, travel=general, vehicles=[bike]), tmp_path / "p.yaml")
    own = copy.vehicles[0].travel
    assert (own.times.tolist(), own.speeds) == ([[0, 30], [40, 0]], None)
    assert not own.distances.any()
    assert not len(own.tolls.steps)


def test_a_window_on_the_first_of_two_days_does_not_repeat(tmp_path):
    item = Item("a", delivery=1, delivery_window=[(100, 200)])
    problem = replace(TINY, vehicles=[Vehicle("van", shift=(0, 170_000))], items=[item])
    assert again(problem, tmp_path / "p.yaml").items[0].delivery_window == ((100, 200),)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"vehicles": [Vehicle("van", shift=(0, 1e9))]}, "within 31 days"),
        ({"vehicles": [Vehicle(" van")]}, "' van' is empty, padded"),
        ({"date": datetime(2030, 5, 17, 6)}, "not at midnight"),
        (
            {"items": [Item("a", None, 1, (), [(0, 9), (5, 20)], deadline_costs=[(0, 1)])]},
            "windows that overlap",
        ),
    ],
)
def test_what_the_file_cannot_say_is_refused(tmp_path, change, words):
    with pytest.raises(InputError, match=words):
        write_problem_file(replace(TINY, **change), tmp_path / "p.yaml")
    assert not list(tmp_path.iterdir())


def test_travel_from_coordinates_is_written_as_its_speed(read, tmp_path):
    items = ", ".join(
        f"{{id: o{k}, lat: {48 + k / 70}, lon: {11 + k % 7 / 50}}}" for k in range(30)
    )
    van = "{id: %s, start: {lat: 48, lon: 11.1}, %s}"
    bike = van % ("bike", "travel: {speed_kmh: 16, profile: {00:00: 1}}")
    problem = read(
        travel="{speed_kmh: 37.5, detour: 1.21, profile: {00:00: 1, 08:00: 1.5}}",
        vehicles=f"[{van % ('van', '')}, {bike}]",
        items=f"[{items}]",
    )
    write_problem_file(problem, tmp_path / "again.yaml")
    assert fingerprint(read_problem_file(tmp_path / "again.yaml")) == fingerprint(problem)
    assert not list(tmp_path.glob("*.csv"))
    problem.travel.times[29, 28] += 1
    write_problem_file(problem, tmp_path / "again.yaml")
    again = read_problem_file(tmp_path / "again.yaml")
    assert again.travel.times[29, 28] == problem.travel.times[29, 28]
    assert again.vehicles[1].travel.speeds is None
