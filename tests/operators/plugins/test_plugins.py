"""Operators from a user's file: the tutorial, broken proposals, and the whole of `PlanView`."""

import os
import pickle
from pathlib import Path
from textwrap import dedent, indent

import numpy as np
import pytest

import tdvrp
from tdvrp.errors import InputError, OperatorError
from tdvrp.model.packing.instance import pack
from tdvrp.model.problem import Item
from tdvrp.search.budget import Budget
from tdvrp.search.config.options import Operators
from tdvrp.search.config.parts import embed_files
from tdvrp.search.search import Search
from tdvrp.search.state.candidate import Itinerary, current_of, load
from tdvrp.search.state.translation import Translator
from tests.support.random_problems import random_problem
from tests.support.small_problems import during, road

ROOT = Path(__file__).parents[3]
EXAMPLES = [ROOT / "examples" / "operators" / f"{name}.py" for name in ("reverse", "neighbours")]
TOURS = [[2, 0, 1], [3, 8]]


def write(folder, body, head=""):
    path = folder / "my.py"
    path.write_text(f"{head}def step(plan):\n{indent(dedent(body), '    ')}\n")
    return path


def standing_search(options):
    """Two of three vans drive 0-3-1-2-0 and 0-4-1-0, for 160. Item 4 is an optional pair."""
    items = [Item(f"i{place}", delivery=place, size={"kg": 1}) for place in (1, 2, 3)]
    items.append(Item("pair", pickup=4, delivery=1, pickup_window=[during("9:00-10:00")]))
    items.append(Item("extra", pickup=1, delivery=2, penalty=5.0))
    search = Search(pack(road(items, count=3, capacity={"kg": 4})), options, seed=0)
    search.begin()
    load(search.walk, [Itinerary(0, np.array(tour, np.int32)) for tour in TOURS])
    return search


def search_with(path, **keys):
    return standing_search(Operators(mix={"mine": {"file": path, **keys}}))


def tours_of(search):
    return sorted(tour.actions.tolist() for tour in current_of(search.walk).tours)


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda path: path.stem)
def test_the_tutorial_shows_an_example_that_runs_repeatably(example):
    assert example.read_text() in (ROOT / "docs" / "writing-an-operator.md").read_text()
    problem = random_problem(1, 30, {"capacity"})
    operators = {"mix": {"mine": {"file": example}}, "acceptance": {"hot": 0.5}}
    first, second = (
        tdvrp.solve(problem, iterations=1000, workers=1, operators=operators) for _ in range(2)
    )
    assert first.statistics.operators["mine"].improvements > 0
    assert first.plan.cost == second.plan.cost


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda path: path.stem)
def test_the_checker_agrees_on_problems_of_all_kinds(example):
    for seed in range(25):
        problem = random_problem(seed, 10)
        search = Search(pack(problem), Operators(mix={"mine": {"file": example}}), seed)
        for _ in search.run(Budget(None, 80)):
            pass
        candidate = current_of(search.walk)
        plan = Translator(problem, search.instance).plan(candidate)
        assert len(plan.tours) == len(candidate.tours)
        bound = search.walk.solution.cost - search.instance.tour_weight * len(plan.tours)
        cost = sum(tour.cost for tour in plan.tours)  # the best timetables may be cheaper
        is_scheduled = any(vehicle.scheduled for vehicle in search.instance.vehicles)
        assert cost <= bound + 1e-3 and (is_scheduled or cost >= bound - 1e-3)


@pytest.mark.parametrize(
    ("body", "tours"),
    [
        ("plan.replace_tour(0, 0, [0, 1, 2])", [[0, 1, 2], [3, 8]]),
        (
            "plan.replace_tour(0, 0, []); plan.replace_tour(1, 0, (0, 1, 2, 3, 8))",
            [[0, 1, 2, 3, 8]],
        ),
        ("plan.add_tour(0, [0, 1, 2]); plan.replace_tour(0, 0, [])", [[0, 1, 2], [3, 8]]),
        ("plan.replace_tour(1, 0, [4, 9, 3, 8])", [[2, 0, 1], [4, 9, 3, 8]]),
        ("plan.replace_tour(0, 0, [2, 1]); plan.add_tour(0, [0])", TOURS),  # dearer
        ("plan.replace_tour(1, 0, [8, 3])", TOURS),  # delivers before the pickup
        ("plan.replace_tour(0, 0, [0, 1, 2, 3]); plan.replace_tour(1, 0, [8])", TOURS),
        ("plan.leave_out(3)", TOURS),  # required
        ("pass", TOURS),
    ],
)
def test_a_sound_proposal_is_taken_only_if_feasible_and_cheaper(tmp_path, body, tours):
    search = search_with(write(tmp_path, body))
    _, work = search.mix.run("mine", 1)
    assert tours_of(search) == tours
    assert work >= 1


def test_reinsertion_moves_served_items_and_brings_in_others(tmp_path):
    search = search_with(write(tmp_path, "for item in (0, 1, 2, 4, 0): plan.reinsert(item)"))
    search.walk.shortlist.blink = 0.0
    search.mix.run("mine", 1)
    assert current_of(search.walk).cost == pytest.approx(80)


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("plan.replace_tour(0, 0, [0, 1, 2, 1])", "action 1 is proposed 2 times"),
        ("plan.replace_tour(1, 0, [0, 3, 8])", "action 0 is doubled: it also stays in tour 0"),
        ("plan.replace_tour(0, 0, [0, 2])", "action 1 is lost"),
        ("plan.replace_tour(0, 0, [0, 1, 2, 4])", "action 4 lacks its partner 9"),
        ("plan.replace_tour(0, 0, [0, 1, 2, 5])", "line 2: IndexError: no item has the action 5"),
        ("plan.replace_tour(0, 0, [0, 1, 2, -1])", "no item has the action -1"),
        ("plan.replace_tour(0, 0, [0, 1.5, 2])", "no item has the action 1.5"),
        ("plan.replace_tour(2, 0, [])", "there is no tour 2"),
        ("plan.replace_tour(0, 1, [0, 1, 2])", "there is no vehicle type 1"),
        (
            "plan.replace_tour(0, 0, [0]); plan.replace_tour(0, 0, [1, 2])",
            "tour 0 is replaced twice",
        ),
        (
            "plan.replace_tour(0, 0, [0])\nfor k in (1, 2): plan.add_tour(0, [k])",
            "too many vehicles",
        ),
        ("plan.price(0, [0] * 9999)", "far more actions"),
        ("while True: plan.add_tour(0, [])", "far more tours"),
        ("plan.reinsert(5)", "there is no item 5"),
        ("plan.replace_tour(0, 0, [0, 1, 2]); 1 / 0", "line 2: ZeroDivisionError"),
        ("raise SystemExit(3)", "SystemExit"),
        ("return [[0, 1, 2]]", "step must return nothing"),
    ],
)
def test_a_broken_step_is_named_and_spoils_nothing(tmp_path, body, message):
    mix = {"mine": {"file": write(tmp_path, body)}, "strings": {}}
    search = standing_search(Operators(mix=mix))
    with pytest.raises(OperatorError, match=f"my.py.*{message}"):
        search.mix.run("mine", 1)
    assert tours_of(search) == TOURS
    search.mix.run("strings", 200)
    assert search.best.cost == pytest.approx(80)


@pytest.mark.parametrize("head", ["", "import numba\n@numba.njit\n"], ids=["python", "numba"])
def test_every_method_answers_alike_in_python_and_numba(tmp_path, head):
    body = """
        assert (plan.item_count(), plan.vehicle_count(), plan.tour_count()) == (5, 1, 2)
        assert plan.actions(1)[1] == 8 and plan.vehicle(1) == 0 and abs(plan.cost(1) - 80) < 1e-6
        assert plan.spare(0) == 1 and len(plan.unserved()) == 1 and plan.unserved()[0] == 4
        assert plan.tour_of(8) == 1 and plan.tour_of(4) == plan.partner(0) == -1
        assert plan.partner(8) == 3
        assert plan.item(8) == 3 and plan.is_pickup(3) and not plan.is_pickup(0)
        assert plan.location(3) == 4 and plan.window(3)[0] == 9 * 3600
        assert plan.share(0, 0) == 0.25 and plan.penalty(4) == 5 and plan.penalty(0) > 1e300
        assert plan.location(plan.friends(1)[0]) == 2 and plan.travel_time(0, 0, 2, 0) == 1200
        assert 0 <= plan.random() < 1 and plan.below(1) == 0
        assert abs(plan.price(0, plan.actions(0)) - 80) < 1e-6
        plan.charge(10)
        plan.leave_out(4)
        plan.reinsert(4)
        plan.replace_tour(0, 0, plan.actions(0)[:0])
        plan.add_tour(0, [0, 1, 2])
    """
    search = search_with(write(tmp_path, body, head))
    _, work = search.mix.run("mine", 1)
    assert work >= 11
    assert current_of(search.walk).cost == pytest.approx(140)
    load(search.walk, [])
    with pytest.raises(OperatorError, match="AssertionError"):
        search.mix.run("mine", 1)


def test_compiled_code_reports_an_unknown_number(tmp_path):
    search = search_with(write(tmp_path, "plan.reinsert(77)", "import numba\n@numba.njit\n"))
    with pytest.raises(OperatorError, match=r"my\.py: IndexError: there is no item 77"):
        search.mix.run("mine", 1)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("def step(plan:\n", "line 1: SyntaxError"),
        ("\nimport no_such_module", "line 2: ModuleNotFoundError"),
        ("def run(plan): pass", "no function step"),
        ("class Parameters: pass\ndef step(plan, parameters): pass", "must be a NamedTuple"),
        ("import numba\n@numba.njit\ndef step(plan): plan.nothing()", "TypingError"),
    ],
)
def test_a_faulty_file_is_refused_before_the_search(tmp_path, text, message):
    (tmp_path / "my.py").write_text(text)
    with pytest.raises(OperatorError, match=f"my.py.*{message}"):
        search_with(tmp_path / "my.py")


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"freinds": 3}, "did you mean 'friends'"),
        ({"friends": 2.5}, "friends=2.5: expected a whole number"),
        ({"file": "no-such-file.py"}, "cannot read no-such-file.py"),
        ({"file": None}, "expected the path of a Python file"),
    ],
)
def test_bad_keys_are_refused(keys, message):
    with pytest.raises(InputError, match=message):
        search_with(EXAMPLES[1], **keys)


def test_embedded_options_need_no_file(tmp_path):
    path = write(tmp_path, "plan.replace_tour(0, 0, [2, 1, 0])  # café", "\ufeff")
    sent = pickle.dumps(embed_files(Operators(mix={"mine": {"file": path}})))
    path.unlink()
    search = standing_search(pickle.loads(sent))
    search.mix.run("mine", 1)
    assert tours_of(search) == [[2, 1, 0], [3, 8]]


def test_an_operator_runs_in_ray_workers(tmp_path):
    head = f"import os\nHOME_PROCESS = {os.getpid()}\n"
    body = """
        if os.getpid() != HOME_PROCESS:
            raise RuntimeError("greetings from a worker")
    """
    operators = {"mix": {"strings": {}, "mine": {"file": write(tmp_path, body, head)}}}
    with pytest.raises(OperatorError, match=r"my\.py, line 6: RuntimeError: greetings"):
        tdvrp.solve(random_problem(1, 12, ()), iterations=2000, workers=2, operators=operators)
