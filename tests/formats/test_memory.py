from datetime import date, datetime, timedelta

import numpy as np
import pytest
import yaml

from tdvrp.conf_folder import conf_folder
from tdvrp.errors import InputError
from tdvrp.formats.detect import read_problem
from tdvrp.model.fingerprint import fingerprint

MINUTES = {"D": {"A": 10}, "A": {"D": 10}}
DAY = {
    "travel": {"minutes": MINUTES},
    "vehicles": [{"id": "van", "start": "D", "shift": "08:00-12:00"}],
    "items": [{"id": "a", "delivery": "A"}],
}
ON_COORDINATES = {
    "vehicles": [{"id": "van", "start": {"lat": 50.0, "lon": 8.0}}],
    "items": [{"id": "a", "lat": 50.001, "lon": 8.001}],
}


def test_a_files_content_gives_the_problem_of_the_file():
    path = conf_folder().parent / "examples" / "truck.yaml"
    content = yaml.load(path.read_text(), yaml.BaseLoader)
    assert fingerprint(read_problem(content, folder=path.parent)) == fingerprint(read_problem(path))


def test_pythons_own_values_are_read():
    window = {"start": datetime(2030, 5, 17, 9), "end": datetime(2030, 5, 17, 10)}
    item = {"id": 7, "delivery": "A", "delivery_window": window, "penalty": float("nan")}
    item |= {"delivery_service": timedelta(seconds=90), "max_late": np.inf, "priority": np.int8(2)}
    (read,) = read_problem(DAY | {"date": date(2030, 5, 17), "items": [item]}).items
    assert (read.id, read.delivery_window, read.penalty) == ("7", ((32400, 36000),), None)
    assert (read.delivery_service, read.max_late, read.priority) == (90, np.inf, 2)


def test_a_fault_is_named_by_its_path():
    items = [*DAY["items"], {"id": "b", "delivery": "A", "penalty": "dear"}]
    with pytest.raises(InputError, match=r"^request, items\[1\] \(penalty\): 'dear' is not"):
        read_problem(DAY | {"items": items}, name="request")


def test_content_that_holds_itself_is_refused():
    items = []
    items.append(items)
    with pytest.raises(InputError, match="nesting is deeper"):
        read_problem(DAY | {"items": items})


@pytest.mark.parametrize(
    "naming",
    [
        lambda file: DAY | {"items": file},
        lambda file: DAY | {"vehicles": {"files": [file]}},
        lambda file: DAY | {"locations": file},
        lambda file: DAY | {"travel": {"minutes": file}},
        lambda file: DAY | {"travel": {"matrix": file}},
        lambda file: DAY | {"travel": {"minutes": MINUTES, "tolls_at": {"08:00": file}}},
        lambda file: DAY | {"vehicles": [{"id": "v", "start": "D", "travel": {"seconds": file}}]},
        lambda file: ON_COORDINATES | {"travel": {"map": file}},
        *(
            lambda file, key=key: ON_COORDINATES | {"travel": {key: file}}
            for key in ("speeds", "traffic", "traces")
        ),
        lambda file: ON_COORDINATES | {"travel": {"traces": {"files": file}}},
        lambda file: DAY | {"rules": {"mine": file.replace(".yaml", ".py")}},
        lambda file: ON_COORDINATES | {"travel": {"kinds": {"van": file}}},
    ],
)
def test_without_a_folder_no_file_is_named_or_shown_to_exist(naming, tmp_path):
    (tmp_path / "there.yaml").write_text("id,delivery\na,A\n")
    (tmp_path / "there.py").touch()
    messages = set()
    for name in ("there.yaml", "absent.yaml"):
        with pytest.raises(InputError, match="must not name a file") as caught:
            read_problem(naming(str(tmp_path / name)), map_file=tmp_path / "there.yaml")
        messages.add(str(caught.value))
    assert len(messages) == 1


def test_a_vroom_request_with_matrices_passes_over_the_map():
    request = {
        "vehicles": [{"id": 1, "start_index": 0}],
        "jobs": [{"id": 2, "location_index": 1}],
        "matrices": {"car": {"durations": [[0, 60], [60, 0]]}},
    }
    assert len(read_problem(request, map_file="absent.osm.pbf").items) == 1
    assert read_problem(DAY, map_file="absent.osm.pbf").roads is None


def test_the_caller_may_give_the_map(monkeypatch, tmp_path):
    def attach_roads(problem, source, progress):
        raise InputError(f"{source.map.name}, {source.traffic}, {source.timezone}")

    monkeypatch.setattr("tdvrp.roads.prepare.attach_roads", attach_roads)
    (tmp_path / "town.osm").touch()
    content = ON_COORDINATES | {"travel": {"traffic": "none"}, "timezone": "Europe/Berlin"}
    with pytest.raises(InputError, match=r"town\.osm, none, Europe/Berlin"):
        read_problem(content, map_file=tmp_path / "town.osm")
