"""One service for all tests that leave its settings alone, as children are slow to start."""

import uuid

import pytest

from tests.support.maps import Town
from tests.support.service import DAY, answer, client_of


@pytest.fixture(scope="session")
def town_map(tmp_path_factory):
    town = Town(tmp_path_factory.mktemp("town"))
    town.grid(3)
    return town.source().map


@pytest.fixture(scope="session")
def client(tmp_path_factory, town_map):
    with client_of(tmp_path_factory.mktemp("service") / "db", map=town_map) as client:
        yield client


@pytest.fixture
def day(client):
    """The path of a new day, made from the example."""
    path = f"/days/{uuid.uuid4().hex}"
    answer(client.put(f"{path}?iterations=200", content=DAY))
    return path
