"""Speeds on a street of four blocks, 101 to 105, which has a detour of six."""

import pytest

from tdvrp.errors import InputError, InputWarning
from tdvrp.roads.network.build import build_network
from tdvrp.roads.source import SpeedFile
from tdvrp.roads.speeds.files import read_speeds
from tests.support.maps import BLOCK, place

HOURLY = "year,month,day,hour,osm_way_id,osm_start_node_id,osm_end_node_id,speed_mph_mean\n"
QUARTERLY = (
    "hour_of_day,osm_way_id,osm_start_node_id,osm_end_node_id,speed_kph_mean,speed_kph_p85\n"
)


@pytest.fixture
def street(town):
    town.way(101, 102, 103, 104, 105)
    town.way(105, 205, 201, 101)
    return town


@pytest.fixture
def file(tmp_path):
    def write(text, hour=None):
        path = tmp_path / f"speeds{len(list(tmp_path.iterdir()))}.csv"
        path.write_bytes(text.encode() if isinstance(text, str) else text)
        return SpeedFile(path, None if hour is None else 3600.0 * hour)

    return write


def kmh(town, origin, goal, hour, kind="van", **options):
    seconds = town.seconds(place(origin), place(goal), kind, 3600 * hour, **options)
    return pytest.approx(3.6 * BLOCK / seconds, rel=1e-4)


def test_the_default_model_has_rush_hours_which_bicycles_pass(street):
    assert kmh(street, 102, 103, 3, traffic="typical") == 36 * 0.8
    assert kmh(street, 101, 102, 24 + 8, traffic="typical") == 36 * 0.68
    assert kmh(street, 101, 102, 8, "bicycle", traffic="typical") == 18
    assert "a model" in build_network(street.source(traffic="typical"), "van").notes[0]


def test_a_row_holds_for_one_direction_until_the_next_file(street, file):
    speeds = [file("101,102,18\n7,8,50\n", 7), file("101,102,9\n", 22)]
    for hour, expected in [(6, 9), (7, 18), (21, 18), (23, 9)]:
        assert kmh(street, 101, 102, hour, speeds=speeds) == expected
    assert kmh(street, 102, 101, 8, speeds=speeds) == 36
    assert "1 of 2 rows matched" in build_network(street.source(speeds=speeds), "van").notes[0]


def test_speed_changes_on_the_way(street, file):
    speeds = [file("101,102,36", 0), file("101,102,18", 7)]
    seconds = street.seconds(place(101), place(102), time=7 * 3600 - 5, speeds=speeds)
    assert seconds == pytest.approx(5 + (BLOCK - 50) / 5)


@pytest.mark.filterwarnings("error")
def test_a_speed_next_to_zero_counts_as_zero(street, file):
    slow, closed = (kmh(street, 101, 102, 8, speeds=[file(f"101,102,{v}")]) for v in (1e-320, 0))
    assert slow == closed.expected


def test_speed_zero_closes_a_road(street, file):
    ends, block = (place(101), place(105)), BLOCK / 10
    assert street.seconds(*ends, speeds=[file("102,103,0")]) == pytest.approx(6 * block)
    assert street.seconds(*ends[::-1], speeds=[file("102,103,0")]) == pytest.approx(4 * block)
    speeds = [file("102,103,0", 7), file("102,103,36", 9)]
    for time, expected in [(0, 4 * block), (8 * 3600, 6 * block), (9 * 3600 - 15, 15 + 3 * block)]:
        assert street.seconds(*ends, time=time, speeds=speeds) == pytest.approx(expected)


def test_ubers_hours_are_averaged_and_gaps_follow_the_fully_covered_roads(street, file):
    """101 to 103 has all hours; at 8 it reaches 15 mph, and 103 to 104 does not count."""
    rows = ["1,8,1,101,103,10", "2,8,1,101,103,20", "1,9,1,101,103,20", "1,8,1,103,104,5"]
    speeds = [file(HOURLY + "".join(f"2020,1,{row}\n" for row in rows))]
    mph = 1.609344
    assert kmh(street, 102, 103, 8.5, speeds=speeds) == 15 * mph
    assert kmh(street, 103, 104, 8.5, speeds=speeds) == 5 * mph
    assert kmh(street, 105, 205, 8.5, speeds=speeds) == 15 * mph
    assert kmh(street, 103, 104, 9.5, speeds=speeds) == 20 * mph
    assert kmh(street, 102, 103, 12, speeds=speeds) == 36


def test_ubers_85th_percentile_is_the_free_flow_speed(street, file):
    rows = "8,1,101,102,20,40\n9,1,101,102,30,40\n8,1,103,102,25,60\n8,99,1,2,25,60\n"
    speeds = [file(QUARTERLY + rows)]
    assert kmh(street, 103, 102, 9.5, speeds=speeds) == 60 * 0.75
    assert kmh(street, 102, 103, 8.5, speeds=speeds) == 36 * 0.5
    assert "3 of 4 rows" in build_network(street.source(speeds=speeds), "van").notes[0]
    with pytest.raises(InputError, match="name their own hours"):
        build_network(street.source(speeds=[file(QUARTERLY + rows, 7)]), "van")


@pytest.mark.parametrize("text", ["", "\r\n", "from,to,speed\n"])
def test_an_empty_file_changes_no_speed_but_ends_the_one_before(street, file, text):
    speeds = [file("101,102,18", 7), file(text, 9)]
    assert [36, 18, 36] == [kmh(street, 101, 102, hour, speeds=speeds) for hour in (6, 8, 10)]


def test_a_file_that_matches_nothing(street, file):
    with pytest.raises(InputError, match="none of its 1 rows matches a road of the map"):
        build_network(street.source(speeds=[file("1,2,30")]), "van")
    with pytest.warns(InputWarning, match="between neighbouring nodes"):
        build_network(street.source(speeds=[file("101,103,30")]), "van")


@pytest.mark.parametrize(
    "text",
    [
        "speed,to_osm_id,from_osm_id\n12.5,102,101\n7,103,102",
        "101,102,12.5,0.3,a comment\r\n102,103,7\r\n",
        '\ufeffMonday\n\nfrom;to;km/h\n101;102;12,5\n;;\n"102";"103";"7"\n',
        "from\tto\tspeed\n101\t102\t12.5\n102\t103\t7".encode("utf-16"),
    ],
)
def test_files_as_people_save_them(file, text):
    assert read_speeds(file(text).path).rows.tolist() == [[101, 102, 12.5], [102, 103, 7]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,2,30\n2,3,fast", "line 2, column 3: expected a speed from 0 to 1000, not 'fast'"),
        ("1,2,-3", "line 1, column 3"),
        ("1,2,30\n2,3", "line 2, column 3"),
        ("1,2\n2,3,30", "line 1, column 3"),
        ("1,2.5,30", "expected a node's id"),
        ("<html>Not found</html>", "found no speeds"),
        (QUARTERLY + "24,1,2,3,20,30", "expected an hour"),
        ("osm_way_id,a,b\n1,2,3", "no column osm_start_node_id"),
    ],
)
def test_faults_name_their_place(file, text, message):
    with pytest.raises(InputError, match=message):
        read_speeds(file(text).path)


def test_a_row_of_units_does_not_replace_ubers_header(file):
    text = QUARTERLY + "h,id,id,id,km/h,km/h\n8,1,101,102,20,40"
    assert read_speeds(file(text).path).rows.tolist() == [[101, 102, 20, 1, 8, 40]]


def test_ubers_own_samples(public_data):
    london, nairobi = map(read_speeds, sorted((public_data / "uber").glob("*.csv")))
    assert (london.layout, nairobi.layout) == ("hourly", "quarterly")
    assert london.rows[0] == pytest.approx([1343922650, 108500, 12.297 * 1.609344, 8179128, 11])
    assert nairobi.rows[0] == pytest.approx([6274662665, 5475093931, 16.356, 680377667, 23, 15.289])
