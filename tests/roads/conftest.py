import pytest

from tests.support.maps import Town, own_cache  # noqa: F401


@pytest.fixture
def town(tmp_path):
    return Town(tmp_path)
