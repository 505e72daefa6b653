import hashlib
import os
import shutil
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml
from numpy.testing import assert_allclose

from scripts.configuration import ROOT

from .helpers import from_the_docs, result

pytestmark = pytest.mark.slow


def test_a_new_simulation_and_what_reruns(snakemake):
    example = (ROOT / "config" / "example.yaml").read_text()
    snakemake("run_two_caps", config=example)
    summary = result("two_caps", "summary")
    assert len(summary) == 15 and (summary.query("bandwidth == '0.8'")["clusters"] <= 2).all()
    assert Path("figures/experiments/two_caps.png").stat().st_size > 10_000
    assert "Nothing to be done" in snakemake("run_two_caps", config=example)
    assert "rule experiment:" in snakemake("-n", "run_two_caps", config=example.replace("seed: 1", "seed: 2"))
    assert "Nothing to be done" in snakemake("-n", "run_two_caps", config=example + "    minutes: 7\n    threads: 2\n")
    with open("scripts/figures/common.py", "a") as style:
        style.write("\n")
    planned = snakemake("-n", "run_two_caps", config=example)
    assert "rule experiment_figure:" in planned and "rule experiment:" not in planned
    with open("src/dirshift/meanshift/clusters.py", "a") as algorithm:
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
    pytest.importorskip("snakemake_executor_plugin_cluster_generic")
    whole = {"source": {"mixture": {"lonlat": [[0, 0], [40, 10]], "kappas": 20}, "n": 20_000}, "bandwidths": [0.03]}
    targets = [f"results/experiments/{name}/summary.csv" for name in ("whole", "split")]
    log = snakemake(
        *targets,
        "--profile",
        str(ROOT / "profiles" / "processes"),
        config={"experiments": {"whole": whole, "split": whole | {"shards": 3}}},
    )
    assert log.count("with external jobid") == 10
    assert result("split", "labels").equals(result("whole", "labels")) and len(result("whole", "modes")) > 10
    columns = ["lon", "lat", "size", "density"]
    assert_allclose(result("split", "modes")[columns], result("whole", "modes")[columns], atol=1e-6)


def test_awkward_names_and_a_work_folder_on_another_file_system(snakemake):
    with tempfile.TemporaryDirectory(dir="/dev/shm" if os.path.isdir("/dev/shm") else None) as elsewhere:
        Path("work").symlink_to(elsewhere)
        Path("q{1}.csv").write_text("lon,lat\n10,20\n11,21\n100,-20\n")
        config = "experiments:\n  2024:\n    source: {file: 'q{1}.csv'}\n    bandwidths: [1e-1]\n"
        snakemake("run_2024", config=config)
        assert result("2024", "summary")[["h", "clusters"]].to_numpy().tolist() == [[0.1, 2]]
        assert sorted(os.listdir("results/experiments/2024")) == [
            "arrays.npz",
            "labels.csv",
            "modes.csv",
            "provenance.json",
            "runs.csv",
            "summary.csv",
            "table.tex",
        ]
        assert "Nothing to be done" in snakemake("-n", "run_2024", config=config)
        Path("q{1}.csv").write_text("lon,lat\n10,20\n")
        assert "rule experiment:" in snakemake("-n", "run_2024", config=config)


def test_without_the_data_the_rest_is_built(snakemake):
    log = snakemake("figure3", "figure9")
    assert "WARNING: DATA MISSING" in log and "DIRSHIFT_DATA" in log and "Connection refused" in log
    assert sorted(os.listdir("figures")) == ["fig03_gradient.pdf", "fig03_gradient.png"]
    assert "DATA MISSING" in snakemake("figure9", ci="true", fails=True)


def test_data_is_downloaded_by_a_job_and_not_by_parsing(snakemake, server):
    content = b"lon,lat\n10,20\n11,21\n100,-20\n"
    files = {"mine": {"name": "mine.csv", "sha256": hashlib.sha256(content).hexdigest()}}
    config = {
        "datasets": {"url": server.url, "files": files},
        "experiments": {"mine": {"source": {"dataset": "mine"}, "bandwidths": [0.1]}},
    }
    target = "results/experiments/mine/summary.csv"
    server.answers = [404, content]
    snakemake("-n", target, config=config)
    assert server.requests == 0
    assert "404" in snakemake(target, config=config, fails=True)
    snakemake(target, config=config)
    assert result("mine", "summary")["clusters"].tolist() == [2]
    assert "Nothing to be done" in snakemake(target, config=config)


@pytest.mark.parametrize("version", ["v1", "v2"])
def test_a_stored_configuration_and_its_results_still_work(snakemake, version):
    release = ROOT / "tests" / "release" / version
    config = (release / "configuration.yaml").read_text()
    snakemake("results/experiments/stored/summary.csv", config=config)
    for table in ("summary", "modes", "labels"):
        now, then = result("stored", table), pd.read_csv(release / "experiment" / f"{table}.csv")
        if table == "modes" and "p_value" in then:
            # The corrections of tests/release/corrections.py: the highest mode's p-value, and new adaptive fits.
            assert now.columns.equals(then.columns) and (now["p_value"] < 0.05).all()
            now.loc[then["p_value"] == 0, "p_value"] = 0
            adaptive = then["method"] == "adaptive"
            assert now["size"][adaptive].equals(then["size"][adaptive])
            now, then = now[~adaptive], then[~adaptive]
        if "radius_deg" in then:  # corrected too, as the old regions covered too little
            assert (now["radius_deg"] / then["radius_deg"]).between(0.5, 2).all()
            now, then = (own.drop(columns="radius_deg") for own in (now, then))
        pd.testing.assert_frame_equal(now, then)
    with (
        np.load(release / "experiment" / "arrays.npz") as then,
        np.load("results/experiments/stored/arrays.npz") as now,
    ):
        assert set(then) <= set(now)
    shutil.copytree(release / "experiment", "results/experiments/stored", dirs_exist_ok=True, copy_function=shutil.copy)
    snakemake("run_stored", "--allowed-rules", "run_stored", "experiment_figure", config=config)
    assert Path("figures/experiments/stored.png").stat().st_size > 10_000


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


def test_the_adaptive_method_runs_once_beside_each_bandwidth(snakemake):
    snakemake("run_scales", config=from_the_docs("scales.yaml"))
    summary = result("scales", "summary")
    assert summary["bandwidth"].tolist() == ["rot", "stable", "auto"]
    assert summary["clusters"].iloc[-1] == 3 and summary["misclassification"].iloc[-1] < 0.01
    assert Path("figures/experiments/scales.png").stat().st_size > 10_000


def test_location_and_time(snakemake):
    rng = np.random.default_rng(0)
    times = np.datetime64("2021-07-01") + rng.normal(np.repeat([10, 60], 60) * 24, 40).astype("timedelta64[h]")
    pd.DataFrame({"lon": rng.normal(140, 1, 120), "lat": rng.normal(35, 1, 120), "time": times}).to_csv("quakes.csv")
    snakemake("run_sequences", config=from_the_docs("sequences.yaml"))
    summary = result("sequences", "summary").set_index("bandwidth")
    assert summary.loc["0.05 4", ["h", "h_2", "clusters"]].tolist() == [0.05, 4, 2]
    assert summary.loc["auto", "clusters"] == 2 and summary.loc["auto", "scale_2"] > 0
    assert sorted(result("sequences", "modes").query("bandwidth == 'auto'")["time"].str[:7]) == ["2021-07", "2021-08"]
    assert Path("figures/experiments/sequences.png").stat().st_size > 10_000
    mistaken = from_the_docs("sequences.yaml").replace("[0.05, 4]", "0.05")
    assert "needs 2 numbers" in snakemake("-n", "run_sequences", config=mistaken, fails=True)
