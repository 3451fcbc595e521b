"""Downloads from a server of the test's own, on loopback."""

import hashlib
import io
import threading
import zipfile
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import pytest

from tdvrp.analysis.downloads import SETS, checksums_of
from tdvrp.cli.commands import download
from tdvrp.errors import InputError


@pytest.fixture
def fetch(tmp_path, monkeypatch):
    """Publishes these files under these checksums, and runs the command."""
    monkeypatch.setenv("no_proxy", "*")
    (published := tmp_path / "published").mkdir()
    server = HTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=published))
    threading.Thread(target=server.serve_forever, args=[0.01]).start()

    def run(files, expected=None):
        for name, content in files.items():
            (published / name).write_bytes(content)
        sums = {
            name: hashlib.sha256(data).hexdigest() for name, data in (expected or files).items()
        }
        monkeypatch.setattr(download, "checksums_of", lambda name: sums)
        address = f"http://127.0.0.1:{server.server_port}"
        download.main(["x", f"mirror={address}", f"out={tmp_path / 'out'}"])
        return {path.name: path.read_bytes() for path in (tmp_path / "out").iterdir()}

    yield run
    server.shutdown()
    server.server_close()


def test_files_are_fetched_once_and_archives_unpacked_within_the_folder(fetch):
    with zipfile.ZipFile(archive := io.BytesIO(), "w") as zipped:
        zipped.writestr("In/../../b.txt", b"B")
    files = {"a.vrp": b"A", "set.zip": archive.getvalue()}
    assert fetch(files) == files | {"b.txt": b"B"}
    assert fetch({"a.vrp": b"changed on the server"}, files)["a.vrp"] == b"A"


def test_a_file_with_another_checksum_is_not_kept(fetch, tmp_path):
    with pytest.raises(InputError, match="another checksum"):
        fetch({"a.vrp": b"damaged"}, {"a.vrp": b"A"})
    assert list((tmp_path / "out").iterdir()) == []


def test_a_users_file_is_never_replaced(fetch, tmp_path):
    fetch({"a.vrp": b"mine"})
    with pytest.raises(InputError, match="not the published file"):
        fetch({"a.vrp": b"A"})
    assert (tmp_path / "out/a.vrp").read_bytes() == b"mine"


def test_a_file_that_is_gone_is_named(fetch):
    with pytest.raises(InputError, match=r"a\.vrp: cannot download.*404"):
        fetch({}, {"a.vrp": b"A"})


def test_each_set_has_its_checksums():
    counts = {name: len(checksums_of(name)) for name in SETS}
    assert counts == {"dabia": 168, "solomon": 1, "x": 100, "belgium": 10}
