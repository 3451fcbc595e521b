import pytest

from tdvrp.checker.evaluation import evaluate
from tdvrp.cli.main import main
from tdvrp.formats.detect import read_problem
from tdvrp.model.plan import Route
from tdvrp.model.problem import Step
from tdvrp.roads.network import graph
from tests.support.maps import Town, own_cache, place  # noqa: F401

SHOPS = [100 * row + column for row in range(1, 6) for column in range(1, 6)]


@pytest.fixture
def town(tmp_path, monkeypatch):
    """25 shops and a building in town, a shop on an island, and one beyond a crawl of 11 hours."""
    monkeypatch.setattr(graph, "ISLAND", 2)
    town = Town(tmp_path)
    town.grid(5)
    town.way(120, 121)
    town.way(505, 1505, maxspeed="0.1")
    town.way(100, 200, 300, highway=None, building="yes")
    town.node_tags = {node: {"shop": "bakery"} for node in [*SHOPS, 120, 1505]}
    town.source()
    return town


def generate(town, *arguments, out="out"):
    folder = town.path.parent / out
    assert main(["generate", f"map={town.path}", f"out={folder}", *arguments]) == 0
    return folder / "problem.yaml"


def test_deliveries_have_the_papers_windows_and_costs(town):
    problem = read_problem(generate(town, "customers=20"))
    (van,) = problem.vehicles
    assert (van.count, van.shift[0], van.fixed_cost, van.cost_per_hour) == (None, 54_000, 200, 20)
    windows = [item.delivery_window[0] for item in problem.items]
    narrow = [window for window in windows if window != (55_800, 75_600)]
    assert len(windows) == 20 > len(narrow) > 0
    assert set(narrow) <= {(opens, opens + 3600) for opens in range(55_800, 72_001, 1800)}
    assert {(item.pickup, item.delivery_service) for item in problem.items} == {(None, 180)}


def test_buildings_follow_the_shops_that_can_be_served(town):
    problem = read_problem(generate(town, "customers=25"))
    points = [(at.lat, at.lon) for at in problem.locations]
    assert set(points[:-1]) == {tuple(round(x, 7) for x in place(node)) for node in SHOPS}
    assert points[-1] == pytest.approx(place(200))


def test_a_fifth_of_the_pairs_go_back_to_a_shop_and_each_can_be_served(town):
    problem = read_problem(generate(town, "customers=40", "pickups=shops"))
    returns = [problem.locations[item.delivery].id.startswith("shop") for item in problem.items]
    assert (len(returns), sum(returns)) == (40, 8)
    plan = evaluate(
        problem, [Route(0, [Step("pickup", i), Step("delivery", i)]) for i in range(40)]
    )
    assert not plan.violations
    assert not plan.unserved


def test_the_seed_decides(town):
    texts = [
        generate(town, "customers=9", f"seed={seed}", out=out).read_text().partition("locations")[2]
        for seed, out in [(1, "a"), (1, "b"), (2, "c")]
    ]
    assert texts[0] == texts[1] != texts[2]


def test_speeds_kind_and_depot_reach_the_problem(town, tmp_path, capsys):
    (tmp_path / "rush hour.csv").write_text("101,102,5")
    (tmp_path / "slow.yaml").write_text("like: van\ntop_kmh: 20")
    speeds, kind = f"speeds=16:30={tmp_path}/rush hour.csv", f"kind={tmp_path}/slow.yaml"
    problem = read_problem(generate(town, "customers=3", speeds, kind, "depot=0.001,10.001"))
    assert "rush hour.csv: 1 of 1 rows matched" in capsys.readouterr().err
    assert [file.time for file in problem.roads.source.speeds] == [59_400]
    assert (problem.vehicles[0].kind, problem.locations[0].lon) == ("slow", 10.001)


@pytest.mark.parametrize(
    ("argument", "message"),
    [
        ("customers=500", "addresses that can be served from the depot, not 500"),
        ("customers=0", "expected 1 to"),
        ("depot=10,0", "may be swapped"),
        ("speeds=07:00=a.csv,b.csv", "a time of its own"),
    ],
)
def test_refusals(town, tmp_path, capsys, argument, message):
    assert main(["generate", str(town.path), f"out={tmp_path / 'out'}", argument]) == 2
    assert message in capsys.readouterr().err
    assert not (tmp_path / "out").exists()
