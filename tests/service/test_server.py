"""A real server on loopback: its example with curl, a foreign client, a full disk and `kill -9`."""

import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import openrouteservice
import psutil
import pytest
from openrouteservice import optimization as ors

from tests.support.service import DAY, Server, answer

ROOT = Path(__file__).parents[2]
EXAMPLE = ROOT / "examples" / "service" / "day.sh"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("server")


@pytest.fixture(scope="module")
def server(folder, town_map):
    """It makes its own token."""
    server = Server(folder, f"map={town_map}", token="")
    yield server.wait_until_ready()
    server.kill()


@pytest.mark.skipif(not shutil.which("curl"), reason="curl is not installed")
def test_the_example_and_the_page_take_curl_through_a_day(server, tmp_path):
    page = (ROOT / "docs" / "service.md").read_text("utf-8")
    (shown,) = re.findall(r"```sh\n(call\(\).*?)```", page, re.DOTALL)
    assert EXAMPLE.read_text().endswith(shown)
    environment = {"PATH": os.environ["PATH"], "URL": server.url, "TDVRP_TOKEN": server.token}
    run = subprocess.run(["sh", EXAMPLE], cwd=tmp_path, env=environment, capture_output=True)
    assert run.returncode == 0, run.stdout
    *_, plan, drivers = map(json.loads, run.stdout.splitlines())
    assert (plan["version"], plan["plan"]["unserved"]) == (3, [])
    north = next(driver for driver in drivers["drivers"] if driver["driver"] == "north")
    assert "C2" in {change["item"] for change in north["changes"]}
    assert "C2" in (tmp_path / "report.html").read_text("utf-8")


def test_openrouteservices_client_is_served(server):
    def summary(key):
        ends = (ors.ShipmentStep(k, location_index=k) for k in (1, 2))
        return openrouteservice.Client(key, base_url=server.url).optimization(
            vehicles=[ors.Vehicle(1, start_index=0, end_index=0, capacity=[1], skills=[1])],
            jobs=[ors.Job(1, location_index=1, service=60)],
            shipments=[ors.Shipment(*ends, amount=[1], skills=[1], priority=1)],
            matrix=[[0, 10, 30], [15, 0, 10], [20, 15, 0]],
        )["summary"]

    assert summary(server.token)["cost"] == 40
    with pytest.raises(openrouteservice.exceptions.ApiError, match="401"):
        summary("another key")


@pytest.mark.skipif(not hasattr(psutil, "RLIMIT_FSIZE"), reason="it limits another process's files")
def test_what_was_acknowledged_survives_a_full_disk_and_kill_9(server, folder):
    client, process = server.client, psutil.Process(server.process.pid)
    first, second = (
        {"order": {"id": name, "lat": 47.61, "lon": 3.27}, "window": "14:00-15:00"} for name in "xy"
    )
    answer(client.put("/days/kept?iterations=100", content=DAY))
    booked = answer(client.post("/days/kept/bookings", json=first))
    limits = process.rlimit(psutil.RLIMIT_FSIZE)
    process.rlimit(psutil.RLIMIT_FSIZE, (0, limits[1]))
    answer(client.post("/days/kept/bookings", json=second), 507)
    answer(client.post("/jobs", content=DAY), 507)
    assert answer(client.get("/days/kept"))["version"] == 2
    process.rlimit(psutil.RLIMIT_FSIZE, limits)
    answer(client.post("/days/kept/events", json=[event := {"time": "09:15", "done": "A1"}]))
    job = answer(client.post("/jobs?time_limit=3000", content=DAY), 202)
    children = process.children()
    server.kill()
    while any(map(is_running, children)):
        psutil.wait_procs(children, timeout=0.05)

    again = Server(folder)
    try:
        day = answer(again.client.get("/days/kept"))
        assert (day["version"], day["waiting"]["events"]) == (2, [event])
        assert answer(again.client.post("/days/kept/bookings", json=first)) == booked
        assert [each["id"] for each in answer(again.client.get("/jobs"))] == [job["id"]]
        again.process.terminate()
        assert again.process.wait() == 0
    finally:
        again.kill()


def is_running(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
