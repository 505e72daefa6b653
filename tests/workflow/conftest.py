import http.server
import os
import re
import shutil
import socket
import subprocess
import sys
import threading
from pathlib import Path

import pytest
import yaml

from scripts.configuration import ROOT


@pytest.fixture
def closed_url():
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        yield f"http://127.0.0.1:{unheard.getsockname()[1]}/"


@pytest.fixture
def snakemake(tmp_path, closed_url):
    """Run a copy of the workflow that has no data and no network."""
    project = tmp_path / "project"
    for name in ("config", "profiles", "rules", "scripts"):
        shutil.copytree(ROOT / name, project / name)
    shutil.copy(ROOT / "Snakefile", project)
    shutil.copytree(ROOT / "src", project / "src")
    paper = project / "config" / "paper.yaml"
    paper.write_text(re.sub(r"url: \S+", f"url: {closed_url}", paper.read_text()))
    os.chdir(project)

    def run(*words, config=None, ci="", fails=False):
        if config is not None:
            Path("own.yaml").write_text(config if isinstance(config, str) else yaml.safe_dump(config))
        line = [
            sys.executable,
            "-m",
            "snakemake",
            "--cores",
            "2",
            *words,
            *["--configfile", "own.yaml"] * (config is not None),
        ]
        done = subprocess.run(line, env=os.environ | {"CI": ci, "DIRSHIFT_DATA": ""}, capture_output=True, text=True)
        assert bool(done.returncode) == fails, done.stdout + done.stderr
        return done.stdout + done.stderr

    yield run
    os.chdir(ROOT)


class Answers(http.server.BaseHTTPRequestHandler):
    """Gives the server's next answer: a status, some bytes, or a function that writes its own."""

    def do_GET(self):
        answer = self.server.answers[min(self.server.requests, len(self.server.answers) - 1)]
        self.server.requests += 1
        self.send_response(answer if isinstance(answer, int) else 200)
        if callable(answer):
            answer(self)
        else:
            self.end_headers()
            self.wfile.write(answer if isinstance(answer, bytes) else b"")

    def log_message(self, *_):
        pass


@pytest.fixture
def server():
    with http.server.HTTPServer(("127.0.0.1", 0), Answers) as server:
        server.url = f"http://127.0.0.1:{server.server_port}/"
        server.requests = 0
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield server
        server.shutdown()
