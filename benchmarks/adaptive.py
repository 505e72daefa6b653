"""Adaptive clustering."""

import multiprocessing

import numpy as np
from common import earthquakes, memory, seconds, table

import dirshift
from scripts.adaptive.problems import mixture

CLUSTERS = 20
BACKGROUND_SHARE = 0.3
WARM_UP_ROWS = 20_000


def catalogue(n):
    """Return clusters from 0.002 to 0.08 radians wide, on a background."""
    rng = np.random.default_rng(0)
    background = round(BACKGROUND_SHARE * n)
    problem = mixture(rng, 2, np.geomspace(0.002, 0.08, CLUSTERS), (n - background) // CLUSTERS, background)
    return rng.permutation(problem.draw(rng)[0])


def measure(name, n):
    """Return seconds, the process's peak gigabytes with the data, and the number of clusters."""
    if name == "dirshift":
        model = dirshift.AdaptiveMeanShift()
    else:
        from fast_hdbscan import HDBSCAN

        model = HDBSCAN()
    X = catalogue(n)
    model.fit(X[:WARM_UP_ROWS])
    took = seconds(lambda: model.fit(X), 1, warm=False)
    return took, memory("VmHWM") / 1e9, int(model.labels_.max() + 1)


def at_every_scale():
    runs = [("dirshift", 10**6), ("fast_hdbscan", 10**6), ("dirshift", 10**7)]
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        measured = [pool.apply(measure, run) for run in runs]
    rows = [
        (f"{name}, {n:,} points", took, took / measured[0][0], gigabytes, f"{clusters:,}")
        for (name, n), (took, gigabytes, clusters) in zip(runs, measured, strict=True)
    ]
    X = earthquakes()
    model = dirshift.AdaptiveMeanShift()
    took = seconds(lambda: model.fit(X), 9)
    rows.append(("dirshift, the paper's earthquakes", took, took / measured[0][0], "", len(model.cluster_centers_)))
    text = f"Both sides use their defaults, on {CLUSTERS} clusters with {BACKGROUND_SHARE:.0%} background.\n\n"
    return text + table(rows, "Work", "Seconds", "Over the first row", "Peak GB", "Clusters")
