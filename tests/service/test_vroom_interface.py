"""What clients of vroom-express get."""

import json

import polyline
import pytest

from tests.support.maps import place
from tests.support.service import VROOM, answer

ON_MAP = {
    "vehicles": [{"id": 1, "start": place(101)[::-1]}],
    "jobs": [{"id": 1, "location": place(103)[::-1]}],
}


@pytest.mark.parametrize("path", ["/", "/optimization", "/vroom/v0"])
def test_each_path_answers_as_vroom_does(client, path):
    result = answer(client.post(path, json=VROOM | {"options": {"t": 8, "x": 1, "l": 600}}))
    assert (result["code"], result["summary"]["cost"]) == (0, 10 + 10 + 20)
    assert set(result["summary"]["computing_times"]) == {"loading", "solving", "routing"}
    assert "warnings" not in result


def test_vrooms_example_gets_its_cost(client, public_data):
    request, theirs = (public_data / "vroom" / f"example_2{end}.json" for end in ("", "_sol"))
    ours = answer(client.post("/", content=request.read_bytes()))
    assert ours["routes"] == json.loads(theirs.read_text())["routes"]


def test_routes_on_the_map_have_a_geometry_only_with_g(client):
    (plain,) = answer(client.post("/", json=ON_MAP))["routes"]
    (drawn,) = answer(client.post("/", json=ON_MAP | {"options": {"g": True}}))["routes"]
    assert polyline.decode(drawn.pop("geometry"))[-1] == place(103)
    assert plain == drawn and plain["distance"] == 222


def with_steps(request, *steps, **options):
    vehicle = request["vehicles"][0] | {"steps": [{"type": "job"} | step for step in steps]}
    return request | {"vehicles": [vehicle], "options": options}


def test_c_keeps_the_given_steps_and_lists_their_violations(client):
    request = with_steps(VROOM, {"id": 2, "service_at": 100}, {"id": 1}, c=True)
    request["jobs"] = [job | {"time_windows": [[0, 110]]} for job in VROOM["jobs"]]
    result = answer(client.post("/", json=request))
    assert [step["arrival"] for step in result["routes"][0]["steps"]] == [70, 100, 115, 130]
    assert result["summary"]["violations"] == [{"cause": "delay", "duration": 5}]
    drawn = answer(client.post("/", json=with_steps(ON_MAP, {"id": 1}, c=True, g=True)))
    assert polyline.decode(drawn["routes"][0]["geometry"])[-1] == place(103)


def test_without_c_the_steps_are_only_a_start(client):
    result = answer(client.post("/", json=with_steps(VROOM, {"id": 2}, {"id": 1})))
    assert result["summary"]["cost"] == 40 and "warnings" not in result


def test_a_misspelt_key_is_named(client):
    result = answer(client.post("/", json=VROOM | {"shipmets": []}))
    assert "shipmets" in result["warnings"][0]


@pytest.mark.parametrize(
    ("body", "status", "code", "words"),
    [
        ("{", 400, 2, "cut short"),
        ({"vehicles": []}, 400, 2, "jobs or shipments"),
        (VROOM | {"jobs": [{"id": 1, "location_index": 9}]}, 400, 2, "jobs[0].location_index"),
        (VROOM | {"options": {"l": "soon"}}, 400, 2, "options.l"),
        (with_steps(VROOM, {"id": 1, "service_at": 3}, c=True), 400, 2, "no times fit"),
        (ON_MAP | {"vehicles": [{"id": 1, "start": [10, 0], "profile": "../x"}]}, 400, 2, "kind"),
        (ON_MAP | {"vehicles": [{"id": 1, "start": [50, 50]}]}, 500, 3, "the map: vehicle"),
        (VROOM | {"jobs": [{}] * 5001}, 413, 4, "limit of 5,000"),
        (VROOM | {"options": {"l": 3601}}, 413, 4, "limit of 3600 s"),
    ],
)
def test_errors_have_vrooms_codes_and_statuses(client, body, status, code, words):
    content = body if isinstance(body, str) else json.dumps(body)
    error = answer(client.post("/", content=content), status)
    assert error["code"] == code and words in error["error"]
