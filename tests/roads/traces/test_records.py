"""GPS records as trackers and spreadsheets save them."""

from datetime import datetime

import pytest

from tdvrp.errors import InputError
from tdvrp.roads.source import TraceLayout
from tdvrp.roads.traces import records
from tdvrp.roads.traces.records import read_records

EIGHT = (datetime(2025, 3, 31, 8) - datetime(1970, 1, 1)).total_seconds()
GPX = """<?xml version="1.0"?>
<gpx xmlns="http://www.topografix.com/GPX/1/1"><metadata><time>2020-01-01T00:00:00Z</time></metadata>
<wpt lat="1" lon="1"><time>2020-01-01T00:00:00Z</time></wpt>
<trk><trkseg><trkpt lat="49.5" lon="8.25"><ele>9</ele><time>2025-03-31T06:00:00Z</time></trkpt>
</trkseg><trkseg>
<trkpt lat="49.75" lon="8.5"><time>2025-03-31T06:00:15Z</time></trkpt></trkseg></trk>
</gpx>"""


def read(tmp_path, text, name="gps.csv", encoding="utf-8"):
    (tmp_path / name).write_text(text, encoding)
    return read_records([tmp_path / name], "Europe/Berlin")


@pytest.mark.parametrize(
    "text",
    [
        "vehicle,time,lat,lon\nä,2025-03-31 08:00:15,49.75,8.5\nä,2025-03-31T08:00,49.5,8.25",
        "Export\n\nLongitude;Latitude;Date;Time;Vehicle ID\r\n8,25;49,5;31.03.2025;8:00:00;ä\r\n"
        ";;;;\r\n8,5;49,75;31.03.2025;8:00:15;ä\r\n",
        "timestamp\tlat\tlng\n1743400800\t49.5\t8.25\n1743400815000\t49.75\t8.5\n",
        'time,lat,lon\n"3/31/2025, 8:00 AM",49.5,8.25\n2025-03-31T07:00:15+01:00,49.75,8.5\n',
        GPX,
        "time,lat,lon\n31 Mar 2025 08:00:00,49.5,8.25\n31 Mar 2025 08:00:15,49.75,8.5\n",
        "id,deviceId,serverTime,deviceTime,fixTime,valid,latitude,longitude\n"
        "1,4,2025-04-01 09:00,2025-03-31 08:01,2025-03-31 08:00:00,true,49.5,8.25\n"
        "2,4,2025-04-01 09:00,2025-03-31 08:01,2025-03-31 08:00:15,true,49.75,8.5\n",
        "Asset,Time (UTC),Latitude (deg),Longitude (deg)\n# by hand, too\n"
        "#4,2025-03-31 06:00,49.5,8.25\n#4,31/03/2025 06:00:15,49.75,8.5\n",
        "Date,GPS lat,GPS lon\n2025-03-31 06:00:00 UTC,49.5,8.25\n31.03.25 08:00:15.0,49.75,8.5",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
def test_the_same_two_points_in_many_forms(tmp_path, text, encoding):
    found = read(tmp_path, text, "gps.GPX" if text == GPX else "gps.csv", encoding)
    assert found.times.tolist() == [EIGHT, EIGHT + 15]
    assert found.places.tolist() == [[49.5, 8.25], [49.75, 8.5]]
    assert found.incomplete == 0


def test_vehicles_and_files_are_kept_apart_and_gaps_counted(tmp_path):
    read(
        tmp_path,
        "vehicle,time,lat,lon\na,08:00,1,1\nb,08:00,2,2\na,08:01,3,3\na,08:02,,\nb,08:03,NaN,NaN",
    )
    (tmp_path / "more.gpx").write_text(GPX)
    found = read_records([tmp_path / "gps.csv", tmp_path / "more.gpx"])
    assert (found.vehicles.tolist(), found.incomplete) == ([0, 0, 1, 2, 2], 2)


@pytest.mark.parametrize("text", [GPX, GPX.replace("Z<", "<")])
def test_gpx_is_in_utc_and_the_zone_is_that_of_the_place(tmp_path, text):
    (tmp_path / "a.gpx").write_text(text)
    assert read_records([tmp_path / "a.gpx"]).times.tolist() == [EIGHT, EIGHT + 15]


def test_the_hour_that_the_clocks_repeat_is_not_mixed_up(tmp_path):
    found = read(tmp_path, "time,lat,lon\n2025-10-26T00:30Z,1,1\n2025-10-26T01:30Z,2,2\n")
    assert found.times[0] == found.times[1] and found.vehicles.tolist() == [0, 1]


def test_vehicles_under_an_unknown_heading_are_not_merged(tmp_path):
    rows = [
        f"{v},08:{k:02}:{10 * v:02},{48 + v / 99},{11 + k / 200}" for k in range(20) for v in (0, 1)
    ]
    with pytest.raises(InputError, match=r"several vehicles.*columns"):
        read(tmp_path, "\n".join(["Wagen,time,lat,lon", *rows]))
    layout = TraceLayout([("vehicle", ["wagen"])])
    assert set(read_records([tmp_path / "gps.csv"], None, layout).vehicles) == {0, 1}
    with pytest.raises(InputError, match=r"no column 'Plate'\. Its headings are Wagen, time"):
        read_records([tmp_path / "gps.csv"], None, TraceLayout([("vehicle", ["Plate"])]))
    assert len(read(tmp_path, "\n".join(["Wagen,time,lat,lon", *rows[::2]])).times) == 20


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("gps.csv", "vehicle,lat,lon\na,1,2", "no column 'time'"),
        ("gps.csv", "time,lat,lon\n,1,2", "its points have no times"),
        ("gps.gpx", GPX.replace("time>", "name>"), "its points have no times"),
        ("gps.csv", "time,lat,lon\n08:00,1,2\n2025-03-31,1,2", "line 3: expected a time"),
        ("gps.csv", "time,lat,lon\n08:00,151.2,-33.8", "line 2: .* may be swapped"),
        ("gps.csv", "time,lat,lon\n08:00,nan,1", "line 2: expected latitude"),
        ("gps.csv", "time utc,lat,lon\n01/07/2025 08:00,1,2", "line 2: expected a time such as"),
        ("gps.csv", "a,b\n1,2", "a table with vehicle, time, lat and lon"),
        ("gps.gpx", GPX[:200], "damaged"),
        ("gps.gpx", "<gpx/>", "no track points"),
        ("gps.xlsx", "PK", "save the sheet as CSV"),
    ],
)
def test_refusals(tmp_path, name, text, message):
    with pytest.raises(InputError, match=f"{name}.*{message}"):
        read(tmp_path, text, name)


@pytest.mark.parametrize("limit", ["MAX_BYTES", "MAX_POINTS"])
def test_limits(tmp_path, monkeypatch, limit):
    monkeypatch.setattr(records, limit, 1)
    with pytest.raises(InputError, match="limit"):
        read(tmp_path, GPX, "gps.gpx")


def test_an_unknown_zone():
    with pytest.raises(InputError, match="'Europe/Lisboa' is not a time zone"):
        read_records([], "Europe/Lisboa")
