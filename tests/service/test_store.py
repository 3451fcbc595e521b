"""The database's version, and what release after release must be able to open."""

import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from tdvrp.errors import InputError
from tdvrp.service.store import VERSION
from tests.support.service import answer, client_of

SAMPLES = Path(__file__).parent / "samples"


def made(path, script):
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript(script)
    return path


@pytest.mark.parametrize("version", range(1, VERSION + 1))
def test_a_database_of_each_version_opens_whole(tmp_path, version):
    """The sample has a job, and a day with a booking, a waiting order and a waiting event."""
    script = (SAMPLES / f"version-{version}.sql").read_text()
    with client_of(made(tmp_path / "db", script)) as client:
        (job,) = answer(client.get("/jobs"))
        assert answer(client.get(f"/jobs/{job['id']}/plan"))["cost"] == job["plan"]["cost"] == 20
        booking = {"order": {"id": "b", "delivery": "shop"}, "window": "10:00-11:00"}
        assert answer(client.post("/days/monday/bookings", json=booking))["version"] == 2
        assert answer(client.post("/days/monday/plans", json={"iterations": 10}))["version"] == 3
        (tour,) = answer(client.get("/days/monday/plan"))["tours"]
        assert {stop["item"] for stop in tour["stops"]} == {None, "b", "c"}


@pytest.mark.parametrize(
    ("script", "message"),
    [
        (f"PRAGMA user_version = {VERSION + 1}", "Upgrade tdvrp"),
        ("CREATE TABLE invoices (id)", "not a database of tdvrp's"),
    ],
)
def test_a_newer_or_foreign_database_is_left_alone(tmp_path, script, message):
    before = made(tmp_path / "db", script).read_bytes()
    with pytest.raises(InputError, match=message), client_of(tmp_path / "db"):
        pass
    assert (tmp_path / "db").read_bytes() == before


def test_one_database_has_one_server(tmp_path):
    with client_of(tmp_path / "db"), pytest.raises(InputError, match="another server"):
        with client_of(tmp_path / "db"):
            pass
