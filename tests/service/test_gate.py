"""Who gets in, what a request may name, and how large it may be."""

import re

import pytest

from tdvrp.cli.main import main
from tests.support.service import DAY, TOKEN, VROOM, answer, client_of

NOBODY = {"Authorization": ""}


def test_every_path_but_health_and_sheets_needs_the_token(client):
    document = answer(client.get("/openapi.json"))
    assert len(document["paths"]) > 15
    for template, methods in {**document["paths"], "/openapi.json": {"get": {}}}.items():
        for method, operation in methods.items():
            response = client.request(method, re.sub("{.*?}", "x", template), headers=NOBODY)
            is_open = template == "/health" or template.startswith("/sheets/")
            assert (response.status_code != 401) == is_open == (operation.get("security") == [])


def test_each_reference_in_the_description_leads_somewhere(client):
    response = client.get("/openapi.json")
    names = set(re.findall(r'"\$ref":"(?:#/components/schemas/)?(.*?)"', response.text))
    assert {"Problem", "Order", "Event", "VroomRequest"} <= names
    assert names <= response.json()["components"]["schemas"].keys()


@pytest.mark.parametrize(
    ("header", "query", "status"),
    [
        (TOKEN, "", 200),
        (f"Bearer {TOKEN}", "", 200),
        ("", f"?api_key={TOKEN}", 200),
        (TOKEN[:-1], "", 401),
        ("Bearer", "?api_key=%C3%A4", 401),
    ],
)
def test_the_token_may_stand_where_clients_put_it(client, header, query, status):
    assert client.get(f"/days{query}", headers={"Authorization": header}).status_code == status


def test_without_a_token_only_local_programs_get_in(tmp_path, capsys):
    with client_of(tmp_path / "db", is_open=False, token=None) as client:
        assert answer(client.get("/health"), 503)["status"] == "starting"
        assert answer(client.get("/days", headers=NOBODY)) == []
        answer(client.get("/days", headers={"Origin": "https://example.org"}), 403)
        answer(client.get("/days", headers={"Host": "example.org"}), 403)
    assert main(["serve", "token=false", "host=192.0.2.1", f"database={tmp_path / 'db'}"]) == 2
    assert "for loopback only" in capsys.readouterr().err


@pytest.mark.parametrize(
    "keys",
    [
        {"items": "FILE"},
        {"items": {"files": ["FILE"]}},
        {"locations": "FILE"},
        {"travel": {"minutes": "FILE"}},
        {"travel": {"matrix": "FILE"}},
        {"travel": {"map": "FILE"}},
        {"travel": {"speeds": "FILE"}},
        {"travel": {"traces": ["FILE"]}},
        {"travel": {"traffic": "FILE"}},
        {"travel": {"kinds": {"van": "FILE"}}},
        {"rules": {"mine": {"file": "FILE"}}},
    ],
    ids=str,
)
def test_a_problem_can_name_no_file(client, tmp_path, keys):
    """The refusal is the same whether or not the file is there."""
    place = {"lat": 0.001, "lon": 10.001}
    problem = {"vehicles": [{"id": "van", "start": place}], "items": [{"id": "a", **place}]} | keys
    content = str(problem).replace("FILE", str(path := tmp_path / "own.yaml"))
    absent = answer(client.put("/days/files", content=content), 400)
    path.write_text("id,lat,lon\nsecret,0.001,10.001\n")
    assert answer(client.put("/days/files", content=content), 400) == absent


@pytest.mark.parametrize("option", ["address=auto", "operators=x", "initial=x", "effort=x.yaml"])
def test_a_search_takes_no_option_that_names_anything(client, option):
    error = answer(client.post(f"/jobs?{option}", content=DAY), 400)["error"]
    assert error.startswith(f"query.{option.partition('=')[0]}")


def test_requests_beyond_the_limits_are_refused_before_any_work(tmp_path):
    with client_of(tmp_path / "db", max_bytes=len(DAY), max_seconds=5) as client:
        for path in ("/", "/days/x/events"):
            assert answer(client.post(path, content=DAY + b" "), 413)["code"] == 4
            assert answer(client.post(path, content=iter([DAY, DAY])), 413)["code"] == 4
        for query in ("time_limit=6", "workers=2"):
            answer(client.post(f"/jobs?{query}", content=DAY), 413)
    with client_of(tmp_path / "db", max_queue=0) as client:
        assert client.post("/", json=VROOM).headers["Retry-After"]
        assert not any(pool._children for pool in client.service.pools.values())
