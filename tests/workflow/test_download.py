import hashlib
import os
import time

import pytest

from scripts import data, download
from scripts.files import Files

CONTENT = b"lon,lat\n10,20\n"
SHA256 = hashlib.sha256(CONTENT).hexdigest()


@pytest.fixture
def fetch(server, tmp_path, monkeypatch):
    """Download from a server that gives these answers. Return the reason for a failure, and the files left."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("CI", "")
    monkeypatch.setattr(download, "RETRY_SECONDS", (0, 0))
    monkeypatch.setattr(download, "READ_SECONDS", 1)

    def run(*answers):
        server.answers = answers
        settings = {"url": server.url, "sha256": SHA256, "path": "data/a.csv"}
        download.run(settings, Files(), Files(failure=tmp_path / "failure"))
        left = sorted(path.name for path in tmp_path.rglob("*") if path.is_file() and path.name != "failure")
        return (tmp_path / "failure").read_text(), left

    return run


def trickle(handler):
    handler.end_headers()
    for byte in CONTENT:
        handler.wfile.write(bytes([byte]))
        time.sleep(0.15)


def break_off(handler):
    handler.send_header("Content-Length", "1000")
    handler.end_headers()
    handler.wfile.write(CONTENT[:5])


@pytest.mark.parametrize("answers", [[trickle], [503, 503, CONTENT], [break_off, CONTENT]])
def test_slow_and_passing_troubles_are_outlasted(fetch, answers):
    assert fetch(*answers) == ("", ["a.csv"])


@pytest.mark.parametrize(
    ("answer", "reason", "requests"),
    [(404, "404", 1), (503, "503", 3), (b"other", f"not {SHA256}", 1), (break_off, "IncompleteRead", 3)],
)
def test_a_failure_gives_its_reason_and_leaves_nothing(fetch, server, answer, reason, requests):
    failure, left = fetch(answer)
    assert reason in failure and not left and server.requests == requests


def test_a_local_copy_is_checked(tmp_path, monkeypatch):
    monkeypatch.delenv("DIRSHIFT_DATA", raising=False)
    entry = {"name": "a.csv", "sha256": SHA256}
    assert data.find(entry, tmp_path) is None
    os.mkdir(tmp_path / "data")
    (tmp_path / "data" / "a.csv").write_bytes(CONTENT)
    assert data.find(entry, tmp_path) == tmp_path / "data" / "a.csv"
    (tmp_path / "data" / "a.csv").write_bytes(b"edited")
    with pytest.raises(ValueError, match="SHA-256"):
        data.find(entry, tmp_path)
