"""Files as editors, archives and Overpass write them."""

import gzip

import osmium
import pytest

from tdvrp.errors import InputError
from tdvrp.roads.osm.extract import read_extract
from tests.support.maps import BLOCK, place

ROAD = '<tag k="highway" v="residential"/>'
NODES = "".join(f'<node id="{n}" version="1" lat="1" lon="{n}"/>' for n in (1, 2, 3))


def way(number, attributes="", tags=ROAD):
    return f'<way id="{number}" {attributes}><nd ref="1"/><nd ref="2"/><nd ref="3"/>{tags}</way>'


def written(path, *parts):
    text = f'<osm version="0.6">{"".join(parts)}</osm>'.encode()
    path.write_bytes(gzip.compress(text) if path.suffix == ".gz" else text)
    return path


@pytest.mark.parametrize("name", ["a.osm", "a.osm.gz"])
def test_what_josm_has_deleted_is_gone(tmp_path, name):
    ban = '<relation id="1" action="delete"><tag k="type" v="restriction"/></relation>'
    nodes = NODES.replace('id="3"', 'id="3" action="delete"')
    ways = way(1, 'action="delete"'), way(2, 'action="modify"')
    extract = read_extract(written(tmp_path / name, nodes, *ways, ban))
    assert [found.id for found in extract.ways] == [2]
    assert (sorted(extract.places), extract.restrictions) == ([1, 2], [])


@pytest.mark.parametrize("name", ["history.osm", "history.osh.pbf"])
def test_only_the_last_version_of_a_history_counts(tmp_path, name):
    gate = '<node id="3" version="2" lat="1" lon="3"><tag k="barrier" v="gate"/></node>'
    moved = '<node id="3" version="3" lat="2" lon="3"/>'
    ways = [way(1, 'version="1"'), '<way id="1" version="2" visible="false"/>']
    ways += [way(2, 'version="1"'), way(2, 'version="2"', '<tag k="barrier" v="wall"/>')]
    ways += [way(3, 'version="1" visible="false"'), way(3, 'version="2"')]
    path = written(tmp_path / "history.osm", NODES, gate, moved, *ways)
    if name != path.name:
        with osmium.SimpleWriter(tmp_path / name) as writer:
            for entity in osmium.FileProcessor(path):
                writer.add(entity)
    extract = read_extract(tmp_path / name)
    assert [found.id for found in extract.ways] == [3]
    assert (extract.places[3], extract.nodes) == ((2, 3), {})


def test_coordinates_on_the_ways_alone(tmp_path):
    refs = '<nd ref="1" lat="1" lon="5"/><nd ref="2" lat="1" lon="6"/>'
    path = written(tmp_path / "a.osm", f'<way id="1">{refs}{ROAD}</way>')
    assert read_extract(path).places == {1: (1, 5), 2: (1, 6)}
    with pytest.raises(InputError, match="no coordinates for them"):
        read_extract(written(path, way(1)))


@pytest.mark.parametrize(
    ("duration", "seconds"),
    [("20", 1200), ("1:05", 3900), ("00:00:09", 9), ("PT1H2M", 3720), ("?", 3 * BLOCK * 3.6 / 5)],
)
def test_a_ferry_takes_its_duration_and_holds_no_address(town, duration, seconds):
    town.way(101, 102)
    town.way(102, 103, 105, highway=None, maxspeed=None, route="ferry", duration=duration, hgv="no")
    town.way(105, 106)
    assert town.seconds(place(102), place(104)) == pytest.approx(seconds)
    assert town.seconds(place(102), place(105), "truck") == float("inf")
