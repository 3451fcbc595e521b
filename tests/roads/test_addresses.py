"""Street addresses as people type them, from the lookup to the plan and its table of matches."""

import csv

import pytest

import tdvrp
from tdvrp.errors import InputError, InputWarning
from tdvrp.model.problem import Item
from tdvrp.roads.addresses.lookup import look_up
from tests.support.fuzzing import ROUNDS, refused_share
from tests.support.maps import place

HOUSES = {
    "Mühlenstraße, 9490 Adorf": {"1": 201, "5": 205, "12a": 206},
    "Hauptstraße, 9490 Adorf": {"2": 402, "4": 404},
    "Hauptstraße, 9494 Bestadt": {"2": 4002, "88": 4008},
    "Rua 31 de Janeiro, 4000-543 Bestadt": {"7": 4107},
    "St Mary's Road, SW1A 1AA Bestadt": {"10": 4210},
}


@pytest.fixture
def path(town):
    town.way(101, 102, 110, name="Mühlenstraße")
    town.way(102, 302, 4302)
    town.way(302, 304, name="Kurzer Weg")
    for text, houses in HOUSES.items():
        street, rest = text.split(", ")
        postcode, city = rest.rsplit(" ", 1)
        for number, node in houses.items():
            tags = {"street": street, "housenumber": number, "postcode": postcode, "city": city}
            town.node_tags[node] = {f"addr__{key}": value for key, value in tags.items()}
    return town.source().map


@pytest.mark.parametrize(
    ("text", "node"),
    [
        ("Mühlenstraße 5, 9490 Adorf", 205),
        ("MUEHLENSTR. 5 ADORF", 205),
        ("muhlen str 12 A", 206),
        ("12 a Mühlenstrase, Adorf", 206),
        ("Adorf, Mühlen-Strasse Nr. 5", 205),
        ("5 Mühlenstraße, FL-9490 Adorff, Liechtenstein", 205),
        ("Bäckerei Frick, Mühlenstraße, 1, 2. OG, Adorf", 201),
        ("Hauptstr.2, 9494", 4002),
        ("Hauptstraße 2 Adorf", 402),
        ("R. 31 Janeiro, 7, 4000-543 Bestadt", 4107),
        ("Flat 3, 10 Saint Marys Rd, sw1a 1aa", 4210),
    ],
)
def test_an_address_in_many_spellings(path, text, node):
    (match,) = look_up(path, [text])
    assert ((match.lat, match.lon), match.match) == (pytest.approx(place(node)), "exact")


@pytest.mark.parametrize(
    ("text", "node", "doubt"),
    [
        ("Mühlnestraße 5, Adorf", 205, "spelt differently"),
        ("Mühlenstraße 3, Adorf", 203, "between numbers 1 and 5"),
        ("Mühlenstraße 12, Adorf", 206, "at number 12a"),
        ("Kurzer Weg 3", 302, "middle of the street"),
        ("Hauptstraße 88", 4008, "another town has such a street"),
    ],
)
def test_a_doubtful_place_is_marked(path, text, node, doubt):
    (match,) = look_up(path, [text])
    assert (match.lat, match.lon) == pytest.approx(
        place(node), abs=0.002 * ("middle" in doubt) + 1e-7
    )
    assert match.match == "unsure" and doubt in match.note


@pytest.mark.parametrize(
    ("text", "verdict", "named"),
    [
        ("Hauptstraße 2", "ambiguous", "2, 9490 Adorf (0.00400, 10.00200) or Hauptstraße 2, 9494"),
        ("Hauptstraße 4", "ambiguous", "Bestadt"),  # which may well have a number 4
        ("Hauptstraße 2, 9490 Bestadt", "ambiguous", "Adorf"),
        ("Mühlenstraße 5, Berlin", "unknown", "Mühlenstraße 5, 9490 Adorf"),
        ("Mühlenstraße 5, 10115", "unknown", "Adorf"),
        ("Mühlenstraße 5, Bestadt", "unknown", "Adorf"),
        ("Alte Mühlenstraße 5, Adorf", "unknown", "Mühlenstraße"),
        ("Mühlenstraße 400, Adorf", "unknown", "Mühlenstraße"),
        ("Rua 13 de Janeiro 7", "unknown", "31 de Janeiro"),
        ("Quittenallee 5, Adorf", "unknown", ""),
        ("?, 12", "unknown", ""),
    ],
)
def test_nothing_is_guessed(path, text, verdict, named):
    (match,) = look_up(path, [text])
    assert (match.lat, match.match) == (None, verdict) and named in match.found


DAY = """
travel: {map: town.osm, traffic: none%s}
locations: [{id: depot, address: "Mühlenstr. 1, Adorf"}]
vehicles: [{id: van, start: depot}]
items: {files: orders.csv, columns: {id: Nr, address: [Straße, Haus, PLZ, Ort]}}
"""
ORDERS = """Ort;Straße;Haus;PLZ;Nr
Adorf;Mühlenstraße;5;9490;a
Adorf;Mühlenstraße;3;;b
;Hauptstraße;2;;c
"""


def test_from_a_firms_export_to_a_plan_and_a_table_that_is_corrected_and_kept(path, tmp_path):
    (tmp_path / "orders.csv").write_text(ORDERS, "cp1252")
    (day := tmp_path / "day.yaml").write_text(DAY % "", "utf-8")
    with tdvrp.Solver(workers=1) as solver:
        result = solver.solve(problem := solver.read(day), iterations=10)
    assert "1 of 4 addresses is not placed, such as 'Hauptstraße 2'" in result.warnings[0]
    (left,), stops = result.plan.unserved, {s.item: s for s in result.plan.tours[0].stops}
    assert left.item == "c" and "could be Hauptstraße 2, 9490 Adorf" in left.reason
    assert stops["a"].extra["address"] == "Mühlenstraße 5, 9490 Adorf"
    assert "between numbers 1 and 5" in stops["b"].extra["address_note"]
    tdvrp.write_results(problem, result.plan, tmp_path / "out")
    assert (tmp_path / "out/tours.geojson").exists()
    table = (tmp_path / "out/addresses.csv").read_text("utf-8-sig")
    rows = list(csv.DictReader(table.splitlines()))
    assert [row["match"] for row in rows] == ["ambiguous", "unsure", "exact", "exact"]

    corrected = table.replace("Hauptstraße 2,,,", "hauptstraße 2,0.004,10.002,")
    (tmp_path / "out/addresses.csv").write_text(corrected, "utf-8")
    tdvrp.write_results(problem, result.plan, tmp_path / "out")
    assert (tmp_path / "out/addresses-1.csv").read_text("utf-8") == corrected
    day.write_text(DAY % ", addresses: out/addresses-1.csv", "utf-8")
    with tdvrp.Solver(workers=1) as solver:
        result = solver.solve(solver.read(day), iterations=10)
    assert not result.plan.unserved and not result.warnings


def day_with(path, *items, depot="Mühlenstraße 1"):
    locations = [{"id": "depot", "address": depot}]
    content = {
        "locations": locations,
        "vehicles": [{"id": "van", "start": "depot"}],
        "items": items,
    }
    return tdvrp.read(content, map=path)


def test_both_ends_of_an_item_and_an_address_beside_coordinates(path):
    pair = {"id": "a", "pickup_address": "Mühlenstraße 5", "address": ["Hauptstraße", 4, "Adorf"]}
    shown = {"id": "b", "address": "Nowhere 1", "lat": 0.001, "lon": 10.003}
    known = {"id": "c", "delivery": "depot", "address": "Nowhere 2"}
    problem = day_with(path, pair | {"delivery": "shop"}, shown, known)
    points = [(at.lat, at.lon) for at in problem.locations]
    pair, shown, known = problem.items
    found = [points[at] for at in (pair.pickup, pair.delivery, shown.delivery, known.delivery)]
    assert found == [pytest.approx(place(node)) for node in (205, 404, 103, 201)]
    assert shown.extra == {"address": "Nowhere 1"}


def test_a_quote_for_a_street_address(path):
    problem = day_with(path, {"id": "a", "address": "Mühlenstraße 12a"})
    desk = tdvrp.Quotes(problem, tdvrp.solve(problem, iterations=5, workers=1).plan)
    (quote,) = desk.quote(Item("new"), [(0, 86_400)], delivery="hauptstr 4 adorf")
    before, plan = desk.plan.cost, desk.book(quote)
    assert (
        plan.cost - before == pytest.approx(quote.cost)
        and not tdvrp.check(problem, plan).violations
    )
    with pytest.raises(InputError, match="could be Hauptstraße 2"):
        desk.quote(Item("other"), [(0, 86_400)], delivery="Hauptstraße 2")


def test_a_quote_puts_an_unknown_address_right_and_tells_its_doubt(path):
    items = {"id": "a", "address": "Mühlenstraße 12a"}, {"id": "b", "address": "Quittenallee 1"}
    with pytest.warns(InputWarning):
        problem = day_with(path, *items)
    desk = tdvrp.Quotes(problem, tdvrp.solve(problem, iterations=5, workers=1).plan)
    assert "not on the map" in desk.quote(problem.items[1], [(0, 86_400)])[0].reason
    with pytest.warns(InputWarning, match="between numbers 1 and 5"):
        (quote,) = desk.quote(problem.items[1], [(0, 86_400)], delivery="Mühlenstraße 3")
    plan = desk.book(quote)
    assert not plan.unserved and not tdvrp.check(problem, plan).violations


def test_a_customer_is_known_again_the_next_day_in_another_spelling(path):
    today = day_with(path, {"id": "a", "address": "Mühlenstraße 12a"})
    plan = tdvrp.solve(today, iterations=5, workers=1).plan
    addresses = {"b": "MUEHLENSTR. 12 A, Adorf", "c": "Mühlenstraße 5"}
    tomorrow = day_with(path, *({"id": key, "address": text} for key, text in addresses.items()))
    (tour,) = tdvrp.carry_over(tomorrow, plan).tours
    assert [stop.item for stop in tour.stops if stop.item] == ["b"]


def test_corrections_without_their_addresses_are_refused(path, tmp_path):
    (tmp_path / "orders.csv").write_text(ORDERS, "utf-8")
    (tmp_path / "known.csv").write_text("Anschrift,lat,lon\nHauptstraße 2,0.004,10.002\n", "utf-8")
    (day := tmp_path / "day.yaml").write_text(DAY % ", addresses: known.csv", "utf-8")
    with pytest.raises(InputError, match="row 2: these coordinates need their 'address'"):
        with pytest.warns(InputWarning):
            tdvrp.read(day)


def test_corrections_under_unknown_headings_are_refused(path, tmp_path):
    (tmp_path / "orders.csv").write_text(ORDERS, "utf-8")
    (tmp_path / "known.csv").write_text("address,Nord,Ost\nHauptstraße 2,0.004,10.002\n", "utf-8")
    (day := tmp_path / "day.yaml").write_text(DAY % ", addresses: known.csv", "utf-8")
    with pytest.raises(InputError, match=r"no row has 'lat' and 'lon'.*Nord"):
        with pytest.warns(InputWarning):
            tdvrp.read(day)


def test_a_correction_holds_in_another_spelling(path, tmp_path):
    (tmp_path / "orders.csv").write_text(ORDERS, "utf-8")
    (tmp_path / "known.csv").write_text("address,lat,lon\nHAUPT-STR. 2,0.004,10.002\n", "utf-8")
    (day := tmp_path / "day.yaml").write_text(DAY % ", addresses: known.csv", "utf-8")
    with tdvrp.Solver(workers=1) as solver:
        assert not solver.solve(solver.read(day), iterations=10).plan.unserved


def test_refusals(path):
    with pytest.raises(InputError, match=r"vehicles need 'depot', but .* is not on the map"):
        with pytest.warns(InputWarning):
            day_with(path, {"id": "a", "address": "Mühlenstraße 5"}, depot="Quittenallee 1")
    twice = [{"id": f"o{k}", "delivery": "shop", "address": f"Mühlenstraße {k}"} for k in (1, 5)]
    with pytest.raises(InputError, match="'shop' is at 'Mühlenstraße 5' here, but at"):
        day_with(path, *twice)
    content = {"travel": {"speed_kmh": 30}, "items": [{"id": "a", "address": "Mühlenstraße 5"}]}
    with pytest.raises(InputError, match="to look its address up, give a 'map'"):
        tdvrp.read(content | {"vehicles": [{"id": "van", "start": {"lat": 0, "lon": 0}}]})


@pytest.mark.filterwarnings("ignore::tdvrp.errors.InputWarning")
@pytest.mark.parametrize("name", ["orders.csv", "known.csv", "town.osm"])
def test_damage_ends_in_a_problem_or_a_refusal(path, tmp_path, name):
    (tmp_path / "orders.csv").write_text(ORDERS, "utf-8")
    (tmp_path / "known.csv").write_text("address,lat,lon\nHauptstraße 2,0.004,10.002\n", "utf-8")
    (day := tmp_path / "day.yaml").write_text(DAY % ", addresses: known.csv", "utf-8")
    content = (tmp_path / name).read_bytes()
    assert 0 < refused_share(content, tmp_path / name, lambda: tdvrp.read(day), ROUNDS // 4) < 1
