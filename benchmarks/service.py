"""Measure `tdvrp serve` as its clients see it, on a server that this script starts on loopback.

    python benchmarks/service.py example --request example_2.json
    python benchmarks/service.py vroom quotes breakdown --map MAP.osm.pbf --places PLACES.csv
    python benchmarks/service.py kills --days 50

`example` times a small VROOM request. `vroom` posts 400 jobs with breaks, and with `pyvroom` also
runs VROOM's deepest search on the same matrix. `quotes` asks for quotes on a day of 400 orders,
alone and then from 20 clients while a job runs. `breakdown` plans that day again after a breakdown
and 15 new orders. `kills` lives through small days while the server is killed at random.

PLACES.csv has the columns `lat` and `lon`, with the depot first.
"""

import argparse
import csv
import json
import random
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from statistics import median, quantiles
from tempfile import TemporaryDirectory
from typing import Any

import httpx2
import psutil

sys.path.remove(str(Path(__file__).resolve().parent))  # or `import vroom` would find the script
sys.path.append(str(Path(__file__).resolve().parents[1]))

from benchmarks.vroom import day as vroom_day
from tests.support.service import DAY, Server, answer

Json = dict[str, Any]
WINDOWS = [f"{hour}:00-{hour + 2}:00" for hour in (10, 12, 14, 16)]


def timed(call: Callable[[], Any]) -> tuple[float, Any]:
    """Return the seconds that a call takes, and its answer."""
    began, response = time.perf_counter(), call()
    return time.perf_counter() - began, answer(response)


def cpu_seconds(server: Server) -> float:
    """Return what the server and its children have used so far."""
    process = psutil.Process(server.process.pid)
    return sum(sum(each.cpu_times()[:2]) for each in (process, *process.children()))


def example(server: Server, options: argparse.Namespace) -> Iterator[str]:
    """A small request, warm."""
    content, before = options.request.read_bytes(), cpu_seconds(server)
    runs = [timed(lambda: server.client.post("/", content=content)) for _ in range(100)]
    yield (
        f"cost {runs[-1][1]['summary']['cost']} in a median of "
        f"{1000 * median(seconds for seconds, _ in runs):.1f} ms; "
        f"{10 * (cpu_seconds(server) - before):.1f} ms of CPU"
    )


def places(options: argparse.Namespace, seed: int) -> list[Json]:
    """Return the depot, and then the other places in a random order."""
    with options.places.open() as file:
        rows = csv.DictReader(file)
        depot, *others = ({key: float(row[key]) for key in ("lat", "lon")} for row in rows)
    return [depot, *random.Random(seed).sample(others, len(others))]


def vroom(server: Server, options: argparse.Namespace) -> Iterator[str]:
    """Each request has other places, so its matrix is computed for it."""
    for seed in range(options.seeds):
        request = vroom_day(400, random.Random(seed))
        points = [[at["lon"], at["lat"]] for at in places(options, seed)[:401]]
        on_map = {
            "vehicles": [_located(each, points, "start", "end") for each in request["vehicles"]],
            "jobs": [_located(job, points, "location") for job in request["jobs"]],
        }
        before = cpu_seconds(server)
        seconds, ours = timed(lambda body=on_map: server.client.post("/", json=body))  # type: ignore[misc]
        summary, cpu = ours["summary"], cpu_seconds(server) - before
        line = f"{summary['cost']:,} with {summary['unassigned']} unassigned in {seconds:.2f} s"
        yield f"{line}, {cpu:.2f} s of CPU, {summary['computing_times']}"
        if not options.alone:
            yield _vrooms_result(on_map, request, options.map, summary["cost"])


def _located(entry: Json, points: list[list[float]], *keys: str) -> Json:
    located = entry | {key: points[entry[f"{key}_index"]] for key in keys}
    return {key: value for key, value in located.items() if not key.endswith("_index")}


def _vrooms_result(on_map: Json, request: Json, map_file: Path, ours: int) -> str:
    import numpy as np
    import vroom as pyvroom

    from tdvrp.formats.detect import read_problem

    read: Any = read_problem(on_map, map_file=map_file).request
    rows = [read.vehicles[0].start.row, *(task.place.row for task in read.tasks)]
    durations = read.matrices["car"].durations[np.ix_(rows, rows)].clip(max=10**7).astype(int)
    with TemporaryDirectory() as folder:
        path = Path(folder) / "request.json"
        path.write_text(json.dumps(request | {"matrix": durations.tolist()}))
        began = time.process_time()
        theirs = pyvroom.Input.from_json(path).solve(5, nb_threads=1).to_dict()["summary"]
    return (
        f"  VROOM: {theirs['cost']:,} with {theirs['unassigned']} unassigned, "
        f"{time.process_time() - began:.0f} s of CPU; tdvrp {ours / theirs['cost'] - 1:+.1%}"
    )


def order(name: str, place: Json, rng: random.Random) -> Json:
    """Return an order without a window."""
    return {
        "id": name,
        **place,
        "size": rng.randint(5, 40),
        "delivery_service": f"{rng.randint(3, 8)}min",
    }


def large_day(server: Server, options: argparse.Namespace) -> tuple[Json, list[Json]]:
    """Create `/days/large` with 400 orders. Return its problem, and the places that are left."""
    (depot, *others), rng = places(options, 0), random.Random(0)
    items = [order(f"o{k}", place, rng) for k, place in enumerate(others[:400])]
    for item in items[:280]:
        item["delivery_window"] = f"{(opens := rng.randrange(8, 17))}:00-{opens + 2}:00"
    van: Json = {"id": "van", "ids": [f"van-{k}" for k in range(26)], "start": depot}
    van |= {
        "shift": "07:00-19:30",
        "capacity": 1200,
        "fixed_cost": 120,
        "reload": {"duration": "15min"},
    }
    van["break"] = {"duration": "30min", "window": "11:30-14:00"}
    problem = {"vehicles": [van], "items": items}
    answer(server.client.put("/days/large?iterations=30000", json=problem))
    return problem, others[400:]


def quotes(server: Server, options: argparse.Namespace) -> Iterator[str]:
    """Each quote has four windows and an address that the day does not know."""
    (problem, spare), rng = large_day(server, options), random.Random(1)

    def quote(number: int) -> float:
        inquiry = {"order": order("new", spare[number], rng), "windows": WINDOWS, "now": "09:00"}
        return timed(lambda: server.client.post("/days/large/quotes", json=inquiry))[0]

    with ThreadPoolExecutor(20) as clients:
        yield f"the first: {max(clients.map(quote, range(20))):.2f} s"
        before = cpu_seconds(server)
        alone = median(map(quote, range(20, 70)))
        yield f"alone: {1000 * alone:.0f} ms; {20 * (cpu_seconds(server) - before):.0f} ms of CPU"
        job = answer(server.client.post("/jobs?time_limit=600", json=problem), 202)["id"]
        while answer(server.client.get(f"/jobs/{job}"))["version"] == 0:
            time.sleep(0.2)
        began, times = time.perf_counter(), list(clients.map(quote, range(70, 370)))
    rate = len(times) / (time.perf_counter() - began)
    server.client.delete(f"/jobs/{job}")
    yield f"20 clients beside a job: {rate:.1f} a second, 95% in {quantiles(times, n=20)[-1]:.2f} s"


def breakdown(server: Server, options: argparse.Namespace) -> Iterator[str]:
    """The time is that of all three requests."""
    client, (_, spare), rng = server.client, large_day(server, options), random.Random(2)
    tours = answer(client.get("/days/large/plan"))["tours"]
    broken = max(tours, key=lambda tour: len(tour["stops"]))["name"]
    event = {"time": "11:00", "vehicle": broken, "at": spare[-1], "broken": True}
    orders = [order(f"new{k}", spare[-2 - k], rng) for k in range(15)]
    before, began = cpu_seconds(server), time.perf_counter()
    answer(client.post("/days/large/events", json=[event]))
    answer(client.post("/days/large/orders", json=orders))
    plan = answer(client.post("/days/large/plans", json={}))["plan"]
    seconds, cpu = time.perf_counter() - began, cpu_seconds(server) - before
    yield f"{seconds:.2f} s, {cpu:.2f} s of CPU; unserved: {plan['unserved']}"


class Unreliable:
    """A server that is killed at random, and a client that sends each request until it is heard."""

    def __init__(self, server: Server, start: Callable[[], Server]) -> None:
        self.server, self._start, self.kills = server, start, 0

    def send(self, method: str, path: str, rng: random.Random, chance: float, **body: Any) -> Any:
        """With this chance, the server is killed within a request's usual time of its start."""
        killer = threading.Timer(rng.uniform(0, 0.03), self.server.process.kill)
        if is_killed := rng.random() < chance:
            killer.start()
        response = None
        with suppress(httpx2.TransportError):
            response = self.server.client.request(method, path, **body)
        if is_killed:
            killer.join()
            self.server.kill()
            self.server, self.kills = self._start(), self.kills + 1
        if response is None or rng.random() < 0.2:
            again = self.server.client.request(method, path, **body)
            is_alike = response is None or response.json() == again.json()
            assert is_alike or method == "PUT", (response, again)
            response = again
        assert response.status_code in (200, 409), response.text
        return response

    def megabytes(self) -> int:
        """Return the memory of the server and its children."""
        process = psutil.Process(self.server.process.pid)
        return sum(each.memory_info().rss for each in (process, *process.children())) >> 20


def live_through(service: Unreliable, seed: int, chance: float) -> None:
    """Check that the day's last plan holds all that was acknowledged, and each thing once."""
    rng, day = random.Random(seed), f"/days/day-{seed}"
    service.send("PUT", f"{day}?iterations=100", rng, chance, content=DAY)
    versions, orders, events = [1], [], 0
    for number, minute in enumerate(range(8 * 60, 14 * 60, 30)):
        now, kind = f"{minute // 60}:{minute % 60:02}", rng.choice(["bookings", "orders", "events"])
        place = {
            "lat": round(rng.uniform(47.57, 47.64), 4),
            "lon": round(rng.uniform(3.2, 3.27), 4),
        }
        new: Json = {"id": f"N{number}", **place, "size": {"kg": 10}}
        bodies = {"bookings": {"order": new, "window": "15:00-16:30", "now": now}, "orders": [new]}
        event = {
            "time": now,
            "vehicle": rng.choice(["north", "south"]),
            "delay": f"{rng.randint(1, 9)}min",
        }
        response = service.send(
            "POST", f"{day}/{kind}", rng, chance, json=bodies.get(kind, [event])
        )
        if response.status_code == 200:
            events += kind == "events"
            orders += [new["id"]] * (kind != "events")
            versions += [response.json()["version"]] if kind == "bookings" else []
        if number % 3 == 2:
            replan = {"now": now, "iterations": 100}
            versions.append(
                answer(service.send("POST", f"{day}/plans", rng, chance, json=replan))["version"]
            )
    plan = answer(service.server.client.get(f"{day}/plan"))
    stops = [stop for tour in plan["tours"] for stop in tour["stops"]]
    items = [stop["item"] for stop in stops if stop["action"] == "delivery"]
    items += [entry["item"] for entry in plan["unserved"]]
    assert sorted(item for item in items if item[0] == "N") == sorted(orders), seed
    assert len(plan["log"].get("events", [])) == events, seed
    assert versions == list(range(1, answer(service.server.client.get(day))["version"] + 1)), seed


def kills(service: Unreliable, days: int) -> Iterator[str]:
    """As many days again follow without a kill, for the memory."""
    for seed in range(days):
        live_through(service, seed, chance=0.05)
    yield f"{days} days and {service.kills} kills: nothing was lost or doubled"
    memory = []
    for seed in range(days, 2 * days):
        live_through(service, seed, chance=0.0)
        memory.append(service.megabytes())
    yield f"MiB over {days} more days: {memory[:: max(days // 10, 1)]}"


def main() -> None:
    """Print a few lines for each measure."""
    measures = {each.__name__: each for each in (example, vroom, quotes, breakdown)}
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("measures", nargs="+", choices=[*measures, "kills"])
    for name in ("request", "map", "places"):
        parser.add_argument(f"--{name}", type=lambda text: Path(text).absolute())
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--days", type=int, default=50)
    parser.add_argument("--alone", action="store_true", help="do not run VROOM")
    options = parser.parse_args()
    with TemporaryDirectory() as folder:
        arguments = [f"map={options.map}"] if options.map else []

        def start() -> Server:
            return Server(folder, *arguments).wait_until_ready()

        service = Unreliable(start(), start)
        try:
            for name in options.measures:
                measure = measures.get(name)
                for line in (
                    measure(service.server, options) if measure else kills(service, options.days)
                ):
                    print(f"{name}: {line}", flush=True)
        finally:
            service.server.kill()


if __name__ == "__main__":
    main()
