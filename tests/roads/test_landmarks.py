import numpy as np

import tdvrp
from tdvrp.roads.driven import landmarks as module
from tdvrp.roads.driven.landmarks import landmarks
from tests.support.maps import own_cache  # noqa: F401

TOWN = """<osm version="0.6">
<node id="1" lat="50.1" lon="7.1"/><node id="2" lat="50.1" lon="7.11"/>
<node id="3" lat="50.11" lon="7.11"/><node id="4" lat="50.4" lon="7.4"/>
<node id="5" lat="50.41" lon="7.4"/>
<node id="6" lat="50.1" lon="7.1"><tag k="place" v="hamlet"/><tag k="name" v="Little"/></node>
<node id="7" lat="50.1" lon="7.1"><tag k="place" v="town"/><tag k="name" v="Größer"/></node>
<way id="1"><nd ref="1"/><nd ref="2"/><tag k="highway" v="primary"/><tag k="name" v="Main"/></way>
<way id="2"><nd ref="4"/><nd ref="5"/><tag k="highway" v="primary"/><tag k="name" v="Far"/></way>
<way id="3"><nd ref="3"/><nd ref="1"/><tag k="highway" v="primary"/><tag k="name" v="Main"/></way>
<way id="4"><nd ref="1"/><nd ref="3"/><tag k="waterway" v="river"/><tag k="name" v="Ouse"/></way>
<way id="5"><nd ref="1"/><nd ref="2"/><nd ref="3"/><nd ref="1"/></way>
<way id="6"><nd ref="2"/><nd ref="3"/><tag k="highway" v="track"/><tag k="name" v="Trail"/></way>
<relation id="1"><member type="way" ref="5" role="outer"/>
<tag k="type" v="multipolygon"/><tag k="natural" v="water"/><tag k="name" v="Mere"/></relation>
</osm>"""
BOX = np.array([50.05, 7.05]), np.array([50.2, 7.2])


def test_names_and_water_near_the_plan_are_read_once(tmp_path, monkeypatch):
    (path := tmp_path / "town.osm").write_text(TOWN, encoding="utf-8")
    landmarks(path, *BOX)
    monkeypatch.delattr(module, "_read")
    assert [(kind, name, len(points)) for kind, name, points in landmarks(path, *BOX)] == [
        ("place", "Größer", 1),
        ("place", "Little", 1),
        ("lake", "Mere", 4),
        ("water", "Ouse", 2),
        ("street", "Main", 3),
    ]


def test_a_map_that_cannot_be_read_costs_only_the_names(tmp_path):
    (path := tmp_path / "town.osm").write_text(TOWN[:300], encoding="utf-8")
    assert landmarks(path, *BOX) == landmarks(tmp_path / "gone.osm", *BOX) == []


def test_the_report_of_a_plan_on_a_map_has_its_names(tmp_path):
    (tmp_path / "town.osm").write_text(TOWN, encoding="utf-8")
    (tmp_path / "day.yaml").write_text(
        "travel: {map: town.osm}\n"
        "locations: [{id: a, lat: 50.1, lon: 7.101}, {id: b, lat: 50.1, lon: 7.109}]\n"
        "vehicles: [{id: van, start: a}]\n"
        "items: [{id: x, delivery: b}]\n"
    )
    problem = tdvrp.read(tmp_path / "day.yaml")
    tdvrp.write_results(problem, tdvrp.solve(problem, iterations=0, workers=1).plan, tmp_path)
    assert '["street","Main"]' in (tmp_path / "report.html").read_text("utf-8")
