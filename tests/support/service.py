"""The service in this process and as a real server on loopback, and requests for it."""

import os
import subprocess
import sys
from contextlib import contextmanager
from dataclasses import replace

import httpx2
from starlette.testclient import TestClient

from tdvrp.conf_folder import examples_folder
from tdvrp.service.http.app import application
from tdvrp.service.service import Service
from tdvrp.service.settings import Settings

TOKEN = "a token for tests"
DAY = (examples_folder() / "service" / "day.yaml").read_bytes()
VROOM = {
    "vehicles": [{"id": 1, "start_index": 0, "end_index": 0}],
    "jobs": [{"id": 1, "location_index": 1}, {"id": 2, "location_index": 2}],
    "matrices": {"car": {"durations": [[0, 10, 30], [15, 0, 10], [20, 15, 0]]}},
}


@contextmanager
def client_of(database, is_open=True, **settings):
    """Its `service` starts child processes only when a request needs them."""
    with Service(replace(Settings(database, TOKEN), **settings)).running() as service:
        if is_open:
            service.open()
        headers = {"Authorization": TOKEN}
        with TestClient(application(service), "http://localhost", headers=headers) as client:
            client.service = service
            yield client


def answer(response, status=200):
    assert response.status_code == status, response.text
    return response.json()


class Server:
    """`tdvrp serve` on a free port, which `kill` ends with SIGKILL."""

    def __init__(self, folder, *arguments, token=TOKEN):
        command = [sys.executable, "-m", "tdvrp", "serve", "port=0", *arguments]
        environment = os.environ | {"TDVRP_TOKEN": token}
        self.process = subprocess.Popen(
            command, cwd=folder, env=environment, stdout=subprocess.PIPE, text=True
        )
        self.url = self.process.stdout.readline().split()[-1]
        self.token = token or self.process.stdout.readline().split()[-1]
        headers = {"Authorization": self.token}
        self.client = httpx2.Client(
            base_url=self.url, headers=headers, timeout=600, trust_env=False
        )

    def wait_until_ready(self):
        assert self.process.stdout.readline() == "Ready\n"
        return self

    def kill(self):
        self.process.kill()
        self.process.wait()
        self.process.stdout.close()
        self.client.close()
