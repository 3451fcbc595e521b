from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def public_data():
    """The folder of public instances beside the checkout."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the public instances are not beside the checkout")
    return folder
