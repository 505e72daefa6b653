"""Jobs as Snakemake starts them, with and without the server."""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pytest

from scripts import fork_server, runs
from scripts.configuration import ROOT

pytestmark = [pytest.mark.slow, pytest.mark.skipif(sys.platform != "linux", reason="only Linux has the server")]

PLUGIN = """
import os, time
from pathlib import Path

def own(X, does):
    Path("process").write_text(f"{os.getpid()} {os.getppid()}")
    if does == "crash":
        os._exit(0)
    if does == "wait":
        time.sleep(60)
    return X[:, 0] > 0
"""


@pytest.fixture
def start(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("mine.py").write_text(PLUGIN)
    with tempfile.TemporaryDirectory() as folder:

        def start_job(does="", address=f"{folder}/socket"):
            Path("process").unlink(missing_ok=True)
            source = {"generator": "vmf", "n": 9, "axes": 2, "kappas": 1}
            settings = {
                "samples": {"source": source, "seed": 0, "axial": False, "plugins": []},
                "method": {"function": "mine.own", "options": {"does": does}, "plugins": ["mine.py"]},
                "repetitions": [0, 1],
            }
            files = {"inputs": {"shards": []}, "outputs": {"runs": "runs.pickle"}}
            Path("input").write_text(f"{json.dumps(settings)}\n{json.dumps(files)}\n")
            environment = {"PYTHONPATH": str(ROOT), "DIRSHIFT_NUM_THREADS": "1", fork_server.ADDRESS_VARIABLE: address}
            with open("input") as standard_input:
                line = [sys.executable, "-m", "scripts", "fit", "a log"]
                return subprocess.Popen(
                    line, env=os.environ | environment, stdin=standard_input, stderr=subprocess.PIPE
                )

        yield start_job


def process_and_parent():
    return tuple(map(int, Path("process").read_text().split()))


def wait_until(condition):
    deadline = time.monotonic() + 50
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def test_forks_give_what_a_job_alone_gives_and_outlast_a_crash(start):
    alone = start(address="/no/such/folder")
    assert alone.wait() == 0 and process_and_parent()[0] == alone.pid
    (expected,) = runs.load(Path("runs.pickle"))
    Path("runs.pickle").unlink()

    crashing = start("crash")
    assert b"killed or crashed (see a log)" in crashing.communicate()[1] and crashing.returncode == 1
    _, server = process_and_parent()
    assert not Path("runs.pickle").exists()

    forked = start()
    assert forked.wait() == 0 and process_and_parent()[1] == server != os.getpid()
    assert runs.load(Path("runs.pickle"))[0].fit.labels.tolist() == expected.fit.labels.tolist()


def test_a_cancelled_job_takes_its_fork_with_it(start):
    job = start("wait")
    wait_until(lambda: Path("process").exists() and Path("process").read_text())
    fork, _ = process_and_parent()
    job.kill()
    job.communicate()
    wait_until(lambda: not Path(f"/proc/{fork}").exists())
