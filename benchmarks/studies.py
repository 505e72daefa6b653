"""What the workflow adds to the time of 10,000 small runs. The peer is a plain loop that draws, fits and scores."""

import math
import os
import subprocess
import sys
import tempfile
import time
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
import yaml
from common import table
from sklearn.cluster import HDBSCAN
from threadpoolctl import threadpool_limits

import dirshift
from dirshift.study import Fit, baselines, generators, metrics
from scripts.configuration import ROOT

RUNS = 10_000
SOURCE = {"separation": 25}
# Each method as a study's entry, and as a call.
METHODS = {
    "mean shift": (
        {"function": "mean_shift"},
        lambda sample, rng: dirshift.DirectionalMeanShift().fit_predict(sample.X),
    ),
    "HDBSCAN": (
        {"class": "sklearn.cluster.HDBSCAN", "min_cluster_size": 15, "copy": True},
        lambda sample, rng: HDBSCAN(15, copy=True).fit_predict(sample.X),
    ),
    "k-means": (
        {"function": "spherical_kmeans", "k": 2},
        lambda sample, rng: baselines.spherical_kmeans(sample.X, rng, sample, k=2).labels,
    ),
}
# The sizes, the concentrations and the methods of each study.
STUDIES = [([200], [40], ["mean shift"]), ([100, 400, 1600], [10, 40], list(METHODS))]


def plain_loop(sizes, kappas, methods, repetitions):
    start = time.perf_counter()
    for n, kappa, repetition in product(sizes, kappas, range(repetitions)):
        rng = np.random.default_rng(repetition)
        sample = generators.vmf(n, rng, kappa, **SOURCE)
        for name in methods:
            metrics.ari(sample, Fit(METHODS[name][1](sample, rng)))
    return time.perf_counter() - start


def workflow(sizes, kappas, methods, repetitions):
    entry = {
        "source": {"generator": "vmf", **SOURCE},
        "vary": {"source.n": sizes, "source.kappas": kappas},
        "method": [METHODS[name][0] | {"name": name} for name in methods],
        "metrics": ["ari", "seconds"],
        "repetitions": repetitions,
    }
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "study.yaml").write_text(yaml.safe_dump({"experiments": {"own": entry}}))
        words = ["--snakefile", ROOT / "Snakefile", "--cores", "1", "run_own", "--configfile", "study.yaml"]
        start = time.perf_counter()
        subprocess.run([sys.executable, "-m", "snakemake", *words], cwd=folder, check=True, capture_output=True)
        seconds = time.perf_counter() - start
        runs = pd.read_csv(Path(folder, "results/experiments/own/runs.csv"))
    assert runs["error"].isna().all()
    return seconds, runs


def overhead():
    rows = []
    os.environ["DIRSHIFT_NUM_THREADS"] = "1"
    for sizes, kappas, methods in STUDIES:
        cells = len(sizes) * len(kappas)
        repetitions = math.ceil(RUNS / (cells * len(methods)))
        with threadpool_limits(1):
            plain_loop(sizes, kappas, methods, 1)
            plain = plain_loop(sizes, kappas, methods, repetitions)
        seconds, runs = workflow(sizes, kappas, methods, repetitions)
        design = ", ".join(methods), ", ".join(map(str, sizes)), cells, f"{len(runs):,}"
        rows.append(
            (*design, seconds, plain, f"{1 - plain / seconds:.0%}", f"{1 - runs['seconds'].sum() / seconds:.0%}")
        )
    del os.environ["DIRSHIFT_NUM_THREADS"]
    columns = ["Methods", "n", "Cells", "Runs", "Seconds", "Plain loop", "Overhead", "Outside the fits"]
    text = "From the command to the figure, on one core. The plain loop only draws, fits and scores, with all loaded."
    return f"{text}\n\n{table(rows, *columns)}"
