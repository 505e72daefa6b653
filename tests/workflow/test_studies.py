"""Studies, through Snakemake. The target `manual` runs the worked study of docs/extending.md."""

import gzip
import hashlib
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml
from sklearn.metrics import adjusted_rand_score

from .helpers import from_the_docs, result

pytestmark = pytest.mark.slow

HEADER = "import warnings\nimport numpy as np\nfrom dirshift import study\n"
CAPS = {"generator": "vmf", "n": 40, "separation": 90, "kappas": 100}


def counting_method(name):
    """Return a plug-in that notes each of its fits in a file."""
    return f"""{HEADER}
@study.method
def {name}(X):
    print("{name}", file=open("fits.txt", "a"))
    return X[:, 0] > X[:, 1]
"""


def new_fits():
    path = Path("fits.txt")
    names = path.read_text().split() if path.exists() else []
    path.unlink(missing_ok=True)
    return {name: names.count(name) for name in names}


def test_only_what_depends_on_a_change_is_fitted_again(snakemake):
    for name in ("first", "second"):
        Path(f"{name}.py").write_text(counting_method(name))
    entry = {"source": CAPS, "method": ["first"], "repetitions": 2}

    def fits_after(**changes):
        entry.update(changes)
        config = {"plugins": ["first.py", "second.py"], "experiments": {"own": entry}}
        snakemake("results/experiments/own/runs.csv", config=config)
        return new_fits()

    assert fits_after() == {"first": 2}
    assert fits_after(method=["second", "first"], repetitions=3) == {"first": 1, "second": 3}
    assert fits_after(vary={"source.n": [20, 40]}, metrics=["ami", "seconds"]) == {"first": 3, "second": 3}
    Path("second.py").write_text(counting_method("second").replace("X[:, 0] > X[:, 1]", "np.zeros(len(X))"))
    assert fits_after() == {"second": 6}
    assert result("own", "runs").groupby("method")["ami"].mean().to_dict() == {"first": 1, "second": 0}
    assert fits_after(method=[{"name": "renamed", "function": "first"}], block=1) == {}
    assert result("own", "runs")["method"].tolist() == ["renamed"] * 6


def test_failures_and_warnings_are_rows_and_the_report_has_every_result(snakemake):
    Path("mine.py").write_text(f"""{HEADER}
@study.method
def fragile(X):
    if len(X) < 30:
        raise RuntimeError("too few rows")
    warnings.warn("mind the gap")
    return np.where(X[:, 0] > X[:, 1], 0, -1)

@study.metric
def first_centre(sample, fit):
    return fit.centres[0, 0]
""")
    methods = ["fragile", {"name": "=k & $means$", "class": "sklearn.cluster.KMeans", "n_clusters": 2}]
    entry = {"source": CAPS, "vary": {"source.n": [20, 40]}, "method": methods, "repetitions": 2}
    config = {"plugins": ["mine.py"], "experiments": {"own": entry | {"metrics": ["ari", "first_centre"]}}}
    log = snakemake("run_own", config=config)
    assert (
        "Of 8 runs of own, 2 failed, 2 had an error in a metric and 2 gave warnings" in log
        and "2 x warning in fragile: mind the gap" in log
    )
    runs = result("own", "runs").astype(object).fillna("")
    assert list(runs) == ["source.n", "method", "repetition", "ari", "first_centre", "warnings", "error"]
    assert runs["ari"].tolist() == ["", "", 1, 1, 1, 1, 1, 1]
    assert runs["error"][0] == "RuntimeError: too few rows (mine.py, line 8)"
    assert runs["error"][4].startswith("metric first_centre: TypeError") and runs["warnings"][4] == "mind the gap"
    assert runs["method"][2] == "'=k & $means$"
    provenance = json.loads(Path("results/experiments/own/provenance.json").read_text())
    assert provenance["plugins"]["mine.py"]["source"] == Path("mine.py").read_text()
    assert provenance["configuration"]["vary"] == entry["vary"]
    log = snakemake("run_own", "--report", "report.html", config=config)
    assert {"own.png", "runs.csv", "table.tex", "provenance.json"} <= set(re.findall(r"Adding (\S+)", log))
    assert "<td>1&nbsp;(0)</td>" in Path("report.html").read_text()


def test_a_labelled_file_is_scored(snakemake):
    rng = np.random.default_rng(0)
    kinds = np.repeat(["east", "west", "noise"], [40, 40, 20])
    lon = np.concatenate([rng.normal(60, 2, 40), rng.normal(-60, 2, 40), rng.uniform(-180, 180, 20)])
    pd.DataFrame({"lon": lon, "lat": rng.normal(0, 2, 100), "kind": kinds}).to_csv("a.csv", index=False)
    entry = {"source": {"file": "a.csv", "truth": "kind"}, "method": ["hdbscan", "mean_shift"]}
    snakemake("run_own", config={"experiments": {"own": entry | {"bandwidths": ["0.5*rot"]}}})
    labels = result("own", "labels")
    known = [
        adjusted_rand_score(kinds, labels[name]) for name in ("cluster_hdbscan_auto", "cluster_mean_shift_0.5*rot")
    ]
    assert result("own", "runs")["ari"].tolist() == pytest.approx(known)


def test_users_versions_of_the_papers_results_are_written_elsewhere(snakemake):
    Path("my_kernels.py").write_text(from_the_docs("my_kernels.py"))
    config = {"kernel_files": ["my_kernels.py"], "theory": {"kernel": "triweight"}}
    config["experiments"] = {"circle": {"source": CAPS}, "one_mode": {"source": {"n": 50}}}
    log = snakemake("run_circle", "figure10", config=config)
    assert "results/experiments/circle-custom/" in log and "results/custom/" in log
    assert sorted(os.listdir("results/experiments")) == ["circle-custom", "one_mode-custom"]
    assert sorted(os.listdir("figures")) == ["custom", "experiments"]
    outputs = " ".join(re.findall(r"output: (.*)", snakemake("-n", "theory", config=config)))
    assert "results/custom/theory.csv" in outputs and not re.search(r"(results|figures|work)/theory", outputs)


@pytest.mark.parametrize("prefix", ["", "bench"])
def test_as_a_module_of_another_project(snakemake, tmp_path, prefix):
    other = tmp_path / "other"
    (other / "scripts").mkdir(parents=True)
    (other / "scripts" / "__init__.py").write_text("raise SystemExit('the scripts of the other project')")
    (other / "dirshift").symlink_to(Path.cwd())
    (other / "mine.py").write_text(counting_method("first"))
    entry = {"source": CAPS, "method": ["first", "mean_shift"], "repetitions": 2}
    (other / "study.yaml").write_text(yaml.safe_dump({"plugins": ["mine.py"], "experiments": {"separation": entry}}))
    rules = from_the_docs("Snakefile")
    if prefix:
        rules = rules.replace("config: config", f"config: config\n    prefix: {prefix!r}")
        rules = rules.replace('"figures/', f'"{prefix}/figures/')
    (other / "Snakefile").write_text(rules)
    done = subprocess.run(
        [sys.executable, "-m", "snakemake", "--cores", "2"], cwd=other, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    assert pd.read_csv(other / prefix / "results/experiments/separation/runs.csv")["ari"].tolist() == [1] * 4
    assert (other / prefix / "figures/experiments/separation.png").stat().st_size > 10_000


def test_the_benchmark_downloads_a_set_and_checks_it(snakemake, server):
    pytest.importorskip("fast_plscan")
    labels = np.arange(200) % 2
    points = np.random.default_rng(0).normal(size=(200, 2)) + 50 * labels[:, None]
    texts = {"data": "\n".join(f"{x} {y}" for x, y in points), "labels0": "\n".join(map(str, labels + 1))}
    files = {f"sipu/two.{kind}.gz": gzip.compress(text.encode()) for kind, text in texts.items()}
    hashes = {name: hashlib.sha256(content).hexdigest() for name, content in files.items()}
    suite = {"folder": "labelled/suite", "origin": "someone/sets", "files": hashes}
    Path("config/labelled.yaml").write_text(yaml.safe_dump({"url": server.url, "collections": {"suite": suite}}))
    server.answers = [b"something else"]
    assert "SHA-256" in snakemake("benchmark", fails=True) and not list(Path("data").rglob("*.gz"))
    server.answers, server.requests = list(files.values()), 0
    snakemake("benchmark")
    scores = pd.read_csv("results/benchmark.csv").set_index("method")
    assert len(scores) == 4 and scores.loc["HDBSCAN, tuned", "ari"] == scores.loc["dirshift", "basin_ari"] == 1
