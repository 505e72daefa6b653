import functools
import hashlib
import http.server
import os
import re
import shutil
import socket
import subprocess
import sys
import threading
from pathlib import Path

import pandas as pd
import pytest
import yaml
from numpy.testing import assert_allclose

from scripts import data, reproduction, settings, verify

ROOT = settings.ROOT


@pytest.fixture
def closed_url():
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        yield f"http://127.0.0.1:{unheard.getsockname()[1]}/"


@pytest.fixture
def snakemake(tmp_path, closed_url):
    """Run a copy of the workflow that has no data and no network."""
    project = tmp_path / "project"
    for name in ("config", "rules", "scripts"):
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


def from_the_docs(name):
    """Return the block of docs/extending.md whose first line names this file."""
    return re.search(rf"```\w+\n(# {re.escape(name)}\n.*?)```", (ROOT / "docs" / "extending.md").read_text(), re.S)[1]


def result(name, table):
    return pd.read_csv(f"results/experiments/{name}/{table}.csv")


def test_a_new_simulation_and_what_reruns(snakemake):
    example = (ROOT / "config" / "example.yaml").read_text()
    snakemake("run_two_caps", config=example)
    summary = result("two_caps", "summary")
    assert len(summary) == 15 and (summary.query("bandwidth == '0.8'")["clusters"] <= 2).all()
    assert Path("figures/experiments/two_caps.png").stat().st_size > 10_000
    assert "Nothing to be done" in snakemake("run_two_caps", config=example)
    assert "rule experiment:" in snakemake("-n", "run_two_caps", config=example.replace("seed: 1", "seed: 2"))
    with open("scripts/figures/common.py", "a") as style:
        style.write("\n")
    planned = snakemake("-n", "run_two_caps", config=example)
    assert "rule experiment_figure:" in planned and "rule experiment:" not in planned
    with open("src/dirshift/clustering.py", "a") as algorithm:
        algorithm.write("\n")
    assert "rule experiment:" in snakemake("run_two_caps", config=example)


def test_a_catalogue_and_a_new_kernel(snakemake):
    Path("quakes.csv").write_text(
        "id,latitude,longitude,mag\n" + "".join(f"0{i},{i % 2 * 50},{i / 9},{i % 7}\n" for i in range(70))
    )
    snakemake("run_my_quakes", config=from_the_docs("my_quakes.yaml"))
    assert result("my_quakes", "summary")[["n", "clusters"]].to_numpy().tolist() == [[30, 2]]
    assert len(result("my_quakes", "labels")) == 70
    Path("my_kernels.py").write_text(from_the_docs("my_kernels.py"))
    snakemake("run_triweight_caps", config=from_the_docs("triweight.yaml"))
    assert result("triweight_caps", "summary")["misclassification"][0] < 0.01


def test_shards_on_a_cluster_equal_the_unsplit_run(snakemake):
    whole = {"source": {"mixture": {"lonlat": [[0, 0], [40, 10]], "kappas": 20}, "n": 20_000}, "bandwidths": [0.03]}
    targets = [f"results/experiments/{name}/summary.csv" for name in ("whole", "split")]
    log = snakemake(
        *targets,
        "--profile",
        str(ROOT / "profiles" / "processes"),
        config={"experiments": {"whole": whole, "split": whole | {"shards": 3}}},
    )
    assert log.count("with external jobid") == 6
    assert result("split", "labels").equals(result("whole", "labels")) and len(result("whole", "modes")) > 10
    columns = ["lon", "lat", "size", "density"]
    assert_allclose(result("split", "modes")[columns], result("whole", "modes")[columns], atol=1e-6)


def test_missing_data(snakemake):
    planned = snakemake("-n")
    assert "WARNING: DATA MISSING" in planned and "DIRSHIFT_DATA" in planned
    assert "fig06_three_modes.png" in planned and "figures/fig09" not in planned and "results/README.md" in planned
    assert "DATA MISSING" in snakemake("-n", ci="true", fails=True)


def test_a_mismatch_fails_the_workflow(snakemake):
    """The paper's own configuration is cut to two quick experiments, and one published number is changed."""
    paper = yaml.safe_load(Path("config/paper.yaml").read_text())
    for name, entry in paper["experiments"].items():
        if name != "circle" and "n" in entry["source"]:
            entry.update(repetitions=1, source=entry["source"] | {"n": 30})
    Path("config/paper.yaml").write_text(yaml.safe_dump(paper))
    Path("config/published.yaml").write_text('circle: {steps: "44", misclassification: "0.1"}\ncraters: {steps: "178"}')
    assert "circle, steps: published 44, reproduced 45" in snakemake("work/verified", fails=True)
    assert pd.read_csv("results/reproduction.csv")["status"].tolist() == ["mismatch", "match", "not run"]


def test_statuses(tmp_path):
    erratum, rough = {"published": "137", "corrected": "127"}, {"published": "0.54", "tolerance": 0.04}
    cases = [
        ("0.1", 0.14),
        ("4.25", 4.2549),
        (erratum, 127),
        (erratum, 137),
        (rough, 0.57),
        (rough, 0.6),
        ("3", float("nan")),
    ]
    statuses = ["mismatch", "match", "erratum", "mismatch", "statistical", "mismatch", "mismatch"]
    assert [reproduction.compare(*case)[2] for case in cases] == statuses
    (tmp_path / "r.csv").write_text("experiment,quantity,published,reproduced,status\ncircle,steps,45,9,mismatch\n")
    verify.run({"altered": ["circle"]}, [tmp_path / "r.csv"], [tmp_path / "done"])
    assert (tmp_path / "done").exists()


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ({"bandwidth": [0.1]}, "experiments.mine: unknown key 'bandwidth'; did you mean 'bandwidths'"),
        ({"bandwidths": ["stabel"]}, "unknown value 'stabel'; did you mean 'stable'"),
        ({"kernel": "biwieght"}, "unknown kernel 'biwieght'; did you mean 'biweight'"),
        ({"repetitions": 0}, "mine.repetitions: 0 is less"),
        ({"source": {"mixture": {"angles": [0], "kapas": 1}, "n": 5}}, "unknown key 'kapas'"),
        ({"source": {"mixture": {"angles": [0], "kappas": [1, 2]}, "n": 5}}, "kappas must be one number or 1"),
        ({"source": {"file": "nowhere.csv"}}, "no file 'nowhere.csv'"),
        ({"source": {"file": "a.csv", "weights": "magg"}}, "no column 'magg'"),
    ],
)
def test_typos_are_named(entry, message, tmp_path, monkeypatch):
    monkeypatch.setattr(data, "locate", lambda datasets, *_, **__: dict.fromkeys(datasets["files"], tmp_path / "a.csv"))
    (tmp_path / "a.csv").write_text("lon,lat,mag\n10,20,3\n")
    config = settings.shipped("paper.yaml") | settings.shipped("theory.yaml") | settings.shipped("extensions.yaml")
    config["experiments"]["mine"] = {"source": {"mixture": {"angles": [0], "kappas": 1}, "n": 5}} | entry
    with pytest.raises(ValueError, match=message):
        settings.make_plan(config, [tmp_path / "own.yaml"], thorough=True)


def test_downloads_are_checked_and_retried(tmp_path, closed_url, monkeypatch):
    monkeypatch.delenv("DIRSHIFT_DATA", raising=False)
    for name in ("good", "bad"):
        (tmp_path / name).write_text(name)
    files, root = (
        {name: {"name": name, "sha256": hashlib.sha256(b"good").hexdigest()} for name in ("good", "bad")},
        tmp_path / "project",
    )
    assert data.locate({"url": closed_url, "files": files}, root) == {"good": None, "bad": None}
    with http.server.HTTPServer(
        ("127.0.0.1", 0), functools.partial(http.server.SimpleHTTPRequestHandler, directory=tmp_path)
    ) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        found = data.locate({"url": f"http://127.0.0.1:{server.server_port}/", "files": files}, root)
        server.shutdown()
    assert found == {"good": root / "data" / "good", "bad": None} and os.listdir(root / "data") == ["good"]
    found["good"].write_text("edited")
    with pytest.raises(ValueError, match="SHA-256"):
        data.locate({"url": closed_url, "files": files}, root)
