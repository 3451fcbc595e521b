"""Problems as jobs: their queue, their progress, and what a crash takes with it."""

import time

import psutil
import pytest

from tests.support.service import DAY, VROOM, answer, client_of

ORDER = {"order": {"id": "new", "lat": 47.6, "lon": 3.2}, "windows": ["13:00-14:00"]}


def submitted(client, query, content=DAY, **headers):
    return (
        "/jobs/"
        + answer(client.post(f"/jobs?{query}", content=content, headers=headers), 202)["id"]
    )


def once(client, path, holds):
    while not holds(job := answer(client.get(path))):
        assert job["state"] in ("queued", "running", "stopping"), job
        time.sleep(0.02)
    return job


def ended(client, path):
    return once(client, path, lambda job: job["state"] in ("done", "stopped", "failed"))


def is_searching(job):
    return job["progress"] and job["progress"]["phase"] == "searching"


def test_a_job_keeps_its_links(client):
    day = """
        travel: {minutes: {D: {A: 10}, A: {D: 10}}}
        vehicles: [{id: van, start: D, count: 2, shift: 08:00-18:00}]
        items: [{id: lift, delivery: A, staff: 2}, {id: dose, delivery: A}]
        links: [{first: lift, then: dose, min: 1h}]
    """
    ended(client, path := submitted(client, "iterations=100", day))
    stops = [stop for tour in answer(client.get(f"{path}/plan"))["tours"] for stop in tour["stops"]]
    first, second, dose = sorted(stop["start"] for stop in stops if stop.get("item"))
    assert (second, dose) == pytest.approx((first, first + 3600))


def test_a_job_ends_with_a_plan_a_report_and_tables(client):
    path = submitted(client, "iterations=200")
    job = ended(client, path)
    assert (job["state"], job["plan"]["tours"], job["plan"]["unserved"]) == ("done", 2, [])
    assert answer(client.get(f"{path}/plan"))["cost"] == job["plan"]["cost"]
    assert "B3" in client.get(f"{path}/results/stops.csv").text
    assert client.get(f"{path}/results/report.html").headers["Content-Type"].startswith("text/html")
    assert "stops.csv" in answer(client.get(f"{path}/results/..%2F..%2Fdb"), 404)["error"]
    assert client.delete(path).status_code == 204 and client.get(path).status_code == 404


def test_a_job_that_is_sent_twice_counts_once(client):
    first = submitted(client, "iterations=1")
    assert submitted(client, "iterations=1") == first != submitted(client, "iterations=2")
    keyed = submitted(client, "iterations=1", **{"Idempotency-Key": "k"})
    assert submitted(client, "iterations=1", **{"Idempotency-Key": "k"}) == keyed != first
    answer(client.post("/jobs?seed=9", content=DAY, headers={"Idempotency-Key": "k"}), 409)


def test_a_long_job_makes_other_jobs_wait_but_no_quote_and_stops_with_its_best_plan(client, day):
    long, second, third = (submitted(client, f"time_limit=3000&seed={k}") for k in range(3))
    once(client, long, is_searching)
    assert answer(client.post(f"{day}/quotes", json=ORDER))["quotes"][0]["cost"] > 0
    assert answer(client.post("/", json=VROOM))["code"] == 0
    assert [answer(client.get(path))["state"] for path in (long, second)] == ["running", "queued"]
    answer(client.get(f"{second}/plan"), 404)
    assert answer(client.post(f"{second}/stop"))["state"] == "stopped"
    client.delete(third)
    client.post(f"{long}/stop")
    job = ended(client, long)
    assert (job["state"], job["plan"]["tours"]) == ("stopped", 2)


def test_a_search_that_crashes_fails_its_own_job_alone(client):
    doomed, other = submitted(client, "time_limit=3000&seed=7"), submitted(client, "iterations=7")
    once(client, doomed, is_searching)
    (child,) = client.service.pools["jobs"]._children
    psutil.Process(child.process.pid).kill()
    assert "crashed or ran out of memory (Killed)" in ended(client, doomed)["error"]
    assert ended(client, other)["state"] == "done"


def test_a_bad_problem_fails_with_its_cause(client):
    path = submitted(client, "", DAY.replace(b"start: depot", b"start: dopet"))
    assert "did you mean 'depot'" in ended(client, path)["error"]


def test_a_search_beyond_the_limit_on_memory_is_ended(tmp_path):
    with client_of(tmp_path / "db", max_memory=1 << 20) as client:
        assert "more memory than the limit" in ended(client, submitted(client, ""))["error"]


def test_the_queue_has_a_limit_and_outlasts_the_server(tmp_path):
    with client_of(tmp_path / "db", is_open=False, max_queue=2) as client:
        paths = [submitted(client, f"iterations={10**11}&seed={k}") for k in range(2)]
        assert answer(client.post("/jobs", content=DAY), 429)["code"] == 4
        client.post(f"{paths[0]}/stop")
    with client_of(tmp_path / "db", max_seconds=2) as client:
        assert [ended(client, path)["state"] for path in paths] == ["stopped", "done"]


def test_a_job_keeps_its_result_until_the_disk_has_room(client):
    path, store = submitted(client, "time_limit=3000&seed=8"), client.service.store
    once(client, path, is_searching)
    refusals, writing = [], store.writing
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(store, "writing", lambda: refusals.append(1) or writing())
        store._writer.execute("PRAGMA query_only = ON")
        client.service.jobs._running[path.split("/")[-1]].stop.set()
        once(client, path, lambda job: len(refusals) >= 2)
        store._writer.execute("PRAGMA query_only = OFF")
    assert ended(client, path)["plan"]["tours"] == 2
