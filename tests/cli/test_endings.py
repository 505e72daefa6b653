import json
import os
import pty
import select
import shlex
import signal
import subprocess
import sys
import termios
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from dirshift.io import write
from tests import naive
from tests.cli.conftest import DIRSHIFT, SITES


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("cluster nothing.csv", "nothing.csv: cannot be read"),
        ("cluster in.csv --output in.csv", "would overwrite the input"),
        ("cluster in.csv --output link.csv", "would overwrite the input"),
        ("cluster in.csv --output a.csv --modes a.csv", "would overwrite the file of --output"),
        ("cluster in.csv --output a.csv --plot no/p.png", "cannot be written"),
        ("cluster in.csv --output a.xls", "must end in"),
        ("cluster in.csv --bandwidth 0", "not a positive length"),
        ("cluster in.csv --lon lon", "go together"),
        ("cluster in.csv --lon id --lat lat --output a.csv", "line 3, column 'id'"),
        ("density in.csv --regions 50,100", "between 0 and 100"),
        ("ridges in.csv --kernel epanechnikov", "no ridges"),
        ("ridges in.csv --dimension 2", "less than q"),
        ("simulate --kappa -1", "negative"),
    ],
)
def test_mistakes(command, sites, words, message):
    os.link(sites, "link.csv")
    status, _, err = command(*words.split())
    assert status == 2 and message in err and len(err.splitlines()) <= 2
    assert sorted(os.listdir()) == ["in.csv", "link.csv"] and Path(sites).read_text() == SITES


def test_a_late_failure_leaves_the_old_output(command, sites, monkeypatch):
    def full_disk(*_):
        raise OSError("No space left on device")

    Path("out.csv").write_text("old")
    monkeypatch.setattr(write, "write_catalogue", lambda *given: given[2].write_text("half") and full_disk())
    assert command("cluster", sites, "--bandwidth", 0.1, "--output", "out.csv")[0] == 2
    assert sorted(os.listdir()) == ["in.csv", "out.csv"] and Path("out.csv").read_text() == "old"


def test_standard_input_and_light_help():
    done = subprocess.run(
        [*DIRSHIFT, "cluster", "-", "--json", "--bandwidth", "0.1"], input=SITES, capture_output=True, text=True
    )
    assert json.loads(done.stdout)["skipped"] == 1
    done = subprocess.run([sys.executable, "-X", "importtime", *DIRSHIFT[1:], "--help"], capture_output=True, text=True)
    assert "examples:" in done.stdout and "numpy" not in done.stderr


def test_progress_bar_and_ctrl_c(tmp_path):
    np.save(tmp_path / "big.npy", naive.blobs(5, 60_000))
    ours, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, (24, 80))
    job = subprocess.Popen([*DIRSHIFT, "cluster", "big.npy", "--output", "o.csv"], cwd=tmp_path, stderr=theirs)
    try:
        shown = b""
        while b"%|" not in shown:
            assert select.select([ours], [], [], 120)[0], shown
            shown += os.read(ours, 1000)
        job.send_signal(signal.SIGINT)
        assert job.wait(120) == 130 and os.listdir(tmp_path) == ["big.npy"]
    finally:
        job.kill()


def test_running_out_of_memory_says_so(command, sites, monkeypatch):
    def exhaust(*_):
        raise MemoryError

    monkeypatch.setattr(write, "write_catalogue", exhaust)
    status, _, err = command("cluster", sites, "--bandwidth", 0.1, "--output", "out.csv")
    assert (status, err) == (2, "dirshift: error: out of memory\n")


WITH_FILES = ["cluster", "in.csv", "--bandwidth", "0.1", "--output", "out.csv", "--modes", "modes.csv"]


@pytest.mark.parametrize("words", [WITH_FILES, [*WITH_FILES, "--json"]])
@pytest.mark.parametrize("errors_too", [False, True])
def test_a_closed_pipe_costs_no_file(sites, words, errors_too):
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*DIRSHIFT, *words], stdout=writer, stderr=writer if errors_too else subprocess.PIPE)
    os.close(writer)
    assert done.returncode == 0 and b"rror" not in (done.stderr or b"")
    assert len(pd.read_csv("out.csv")) == 4 and len(pd.read_csv("modes.csv")) == 2


@pytest.mark.parametrize(("redirection", "reason"), [(">&-", "it is closed"), (">/dev/full", "No space left")])
@pytest.mark.parametrize("words", [WITH_FILES, ["simulate"]])
def test_output_that_cannot_be_written_is_reported(sites, redirection, reason, words):
    if "/dev/full" in redirection and not os.path.exists("/dev/full"):
        pytest.skip("this system has no /dev/full")
    done = subprocess.run(f"{shlex.join(DIRSHIFT + words)} {redirection}", shell=True, capture_output=True, text=True)
    (message,) = done.stderr.splitlines()
    assert done.returncode == 2 and f"cannot write to standard output ({reason}" in message
    assert os.path.exists("out.csv") == ("--output" in words)


def test_closed_standard_input_is_reported(command):
    done = subprocess.run(f"{shlex.join(DIRSHIFT)} cluster - <&-", shell=True, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (2, "dirshift: error: standard input: it is closed\n")


# The table is written, and the command then waits inside the next file.
STUCK_IN_WRITING = """
import sys, time
from dirshift import cli
from dirshift.io import write
write.write_points = lambda _, X, path, *a, **k: (path.write_text("half"), print("writing", flush=True), time.sleep({}))
cli.run()
"""


def signal_while_writing(number, seconds, **options):
    line = [sys.executable, "-c", STUCK_IN_WRITING.format(seconds), *WITH_FILES]
    with subprocess.Popen(line, stdout=subprocess.PIPE, text=True, **options) as job:
        assert "writing\n" in job.stdout
        assert any(name.startswith(".dirshift-") for name in os.listdir())
        job.send_signal(number)
        return job.wait(120)


@pytest.mark.parametrize("number", [signal.SIGHUP, signal.SIGTERM, signal.SIGQUIT])
def test_a_signal_leaves_no_draft(sites, number):
    assert signal_while_writing(number, 100, preexec_fn=lambda: signal.signal(number, signal.SIG_DFL)) == 128 + number
    assert os.listdir() == ["in.csv"]


def test_nohup_is_respected(sites):
    assert signal_while_writing(signal.SIGHUP, 1, preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_IGN)) == 0
    assert sorted(os.listdir()) == ["in.csv", "modes.csv", "out.csv"]


def test_a_terminal_gets_no_control_characters_but_a_pipe_gets_the_text(sites):
    Path("at.csv").write_text("na\x1b[2Jme,lon,lat\n\x1b]0;title\x07\x9b,10,20\n")
    line = [*DIRSHIFT, "density", sites, "--bandwidth", "0.1", "--at", "at.csv"]
    ours, theirs = pty.openpty()
    subprocess.run(line, stdout=theirs, stderr=subprocess.DEVNULL, check=True)
    shown = os.read(ours, 1000).decode()
    assert r"na\x1b[2Jme" in shown and r"\x1b]0;title\x07\x9b,10,20," in shown
    assert all(text.isprintable() for text in shown.split("\r\n"))
    assert "\x1b]0;title\x07\x9b,10,20," in subprocess.run(line, capture_output=True, text=True).stdout
