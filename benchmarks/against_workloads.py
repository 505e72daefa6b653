"""The work that `against.py` times in two commits: that of every timed part of `run.py`, by public names only.

Each workload is a function that makes its data, and returns the call to time.
"""

import os
import subprocess
import sys
import tempfile
from functools import cache, partial

import numpy as np
import pandas as pd
from sklearn.datasets import load_digits

import dirshift
from dirshift import AdaptiveMeanShift, BlurringMeanShift, DirectionalKDE, DirectionalMeanShift, paper, vmf
from dirshift.spaces import Line, Product, Sphere

PLACE_AND_TIME = Product(Sphere(2), Line())
TORUS = Product(Sphere(1), Sphere(1))
MILLION = 10**6


def unit(X):
    return X / np.linalg.norm(X, axis=1, keepdims=True)


@cache
def labelled(n, q=2, count=20, kappa=100):
    return vmf.Mixture(unit(np.random.default_rng(0).normal(size=(count, q + 1))), kappa).sample(n, 0)


def mixture(*arguments):
    return labelled(*arguments)[0]


def small():
    """As many points as the paper's earthquakes, in clusters as broad."""
    return mixture(1700, 2, 7, 10)


def uniform(n, q=2):
    return unit(np.random.default_rng(0).normal(size=(n, q + 1)))


def on_background(n):
    """Return clusters of many widths, with 30% of the rows spread evenly."""
    kappas = np.append(np.geomspace(0.002, 0.08, 20) ** -2, 0)
    return vmf.Mixture(uniform(21), kappas, [0.7 / 20] * 20 + [0.3]).sample(n, 0)[0]


def place_and_time(n):
    X, labels = labelled(n)
    rng = np.random.default_rng(0)
    return np.c_[X, rng.normal(rng.uniform(0, 100, 20)[labels], 4)]


def torus(n):
    rng = np.random.default_rng(0)
    radians = rng.vonmises(rng.uniform(-np.pi, np.pi, (20, 2))[rng.integers(20, size=n)], 100)
    return np.hstack(list(dirshift.from_angles(np.degrees(radians.T))))


def embeddings(n):
    """Return 100 topics in 384 columns, each of which varies in 12 directions of its own."""
    rng = np.random.default_rng(0)
    blends = np.dstack([np.ones((100, n // 100)), 0.3 * rng.normal(size=(100, n // 100, 12))])
    return unit(np.vstack(blends @ rng.normal(size=(100, 13, 384)))).astype(np.float32)


def digits():
    pixels = load_digits().data
    return unit(pixels - pixels.mean(axis=0))


def fit(model, X):
    return lambda: model.fit(X).labels_


def density(h, X, **options):
    return lambda: DirectionalKDE(h, **options).fit(X).density(X)


def catalogue(X, name="points.csv"):
    lon, lat = dirshift.to_lonlat(X)
    table = pd.DataFrame({"id": range(len(X)), "lon": lon, "lat": lat, "depth": abs(lat), "net": "us"}).round(5)
    table.to_csv(name, index=False) if name.endswith(".csv") else table.to_excel(name, index=False)
    return name


def read(name):
    return lambda: dirshift.read(name).vectors


def command(X, *options, is_cold=False):
    line = [sys.executable, "-m", "dirshift", "cluster", catalogue(X), "--output", "out.csv", *options]

    def run():
        with tempfile.TemporaryDirectory() as empty:
            environment = os.environ | ({"NUMBA_CACHE_DIR": empty} if is_cold else {})
            subprocess.run(line, env=environment, check=True, capture_output=True)
        return pd.read_csv("out.csv")["cluster"].to_numpy()

    return run


def page(X):
    model = AdaptiveMeanShift().fit(X)
    return lambda: dirshift.plot.explore(model, X).save("page.html")


def steps(X):
    return lambda: dirshift.mean_shift(X, bandwidth=0.1, max_iter=3).points


def with_kernel(name, h):
    return fit(DirectionalMeanShift(h, name), mixture(50_000))


def selector(name, X):
    return partial(dirshift.select_bandwidth, X, name)


def ridges(h, X):
    return lambda: DirectionalKDE(h).fit(X).ridges().points


WORKLOADS = {
    "`fit`, 1,700 points": lambda: fit(DirectionalMeanShift(), small()),
    "The same, exact": lambda: fit(DirectionalMeanShift(engine="exact"), small()),
    "`paper.mean_shift`": lambda: lambda: paper.mean_shift(small()).labels,
    "`paper.mean_shift`, exact": lambda: lambda: paper.mean_shift(small(), engine="exact").labels,
    "Blurring": lambda: fit(BlurringMeanShift(), small()),
    "Significance": lambda: lambda: DirectionalMeanShift(0.1, significance=0.05).fit(small()).describe_modes().score,
    "Ridges": lambda: ridges(0.15, small()),
    "Ridges, 200,000 points": lambda: ridges(0.05, mixture(200_000)),
    "Exact steps, q = 2": lambda: steps(mixture(8000)),
    "Exact steps, q = 200": lambda: steps(mixture(4000, 200, 10, 400)),
    "Exact `fit`, 10,000 points": lambda: fit(DirectionalMeanShift(0.05, engine="exact"), mixture(10_000)),
    "10,000 points": lambda: fit(DirectionalMeanShift(0.05), mixture(10_000)),
    "50,000 points, h = 0.003": lambda: fit(DirectionalMeanShift(0.003), mixture(50_000)),
    "100,000 uniform points": lambda: fit(DirectionalMeanShift(0.05), uniform(100_000)),
    "10,000 uniform points, q = 3": lambda: fit(DirectionalMeanShift(0.2), uniform(10_000, 3)),
    "A million points": lambda: fit(DirectionalMeanShift(0.05), mixture(MILLION)),
    "Their density": lambda: density(0.05, mixture(MILLION)),
    "Ten million points": lambda: fit(DirectionalMeanShift(0.05), mixture(10 * MILLION)),
    "`biweight`, 50,000 points": lambda: with_kernel("biweight", 0.1),
    "`epanechnikov`, 50,000 points": lambda: with_kernel("epanechnikov", 0.07),
    "`softplus`, 50,000 points": lambda: with_kernel("softplus", 0.05),
    "q = 3, 200,000 points": lambda: fit(DirectionalMeanShift(0.1), mixture(200_000, 3)),
    "q = 5, 5,000 points": lambda: fit(DirectionalMeanShift(0.12), mixture(5000, 5)),
    "q = 5, 100,000 points": lambda: fit(DirectionalMeanShift(0.12), mixture(100_000, 5)),
    "q = 12, 100,000 points": lambda: fit(DirectionalMeanShift(0.2), mixture(100_000, 12)),
    "q = 383, 3,000 points": lambda: fit(DirectionalMeanShift(0.4), mixture(3000, 383, 10, 400)),
    "Place and time, 1,000 points": lambda: fit(DirectionalMeanShift(space=PLACE_AND_TIME), place_and_time(1000)),
    "Place and time, 200,000 points": lambda: fit(
        DirectionalMeanShift([0.1, 4], space=PLACE_AND_TIME), place_and_time(200_000)
    ),
    "The torus, 200,000 points": lambda: fit(DirectionalMeanShift(0.1, space=TORUS), torus(200_000)),
    **{
        f"`{name}`, 200,000 points": lambda name=name: selector(name, mixture(200_000))
        for name in ("rot", "lcv", "lscv", "ami", "emi", "gradient", "stable")
    },
    "`stable` on the digits": lambda: selector("stable", digits()),
    "Adaptive, 1,700 points": lambda: fit(AdaptiveMeanShift(), on_background(1700)),
    "Adaptive, a million points": lambda: fit(AdaptiveMeanShift(), on_background(MILLION)),
    "Adaptive, place and time, 100,000 points": lambda: fit(
        AdaptiveMeanShift(space=PLACE_AND_TIME), place_and_time(100_000)
    ),
    "5,000 embeddings": lambda: fit(AdaptiveMeanShift(), embeddings(5000)),
    "60,000 embeddings": lambda: fit(AdaptiveMeanShift(), embeddings(60_000)),
    "`read`, a million rows": lambda: read(catalogue(mixture(MILLION))),
    "`read`, a workbook of 10,000 rows": lambda: read(catalogue(mixture(10_000), "points.xlsx")),
    "The explorer's page, 100,000 rows": lambda: page(on_background(100_000)),
    "`dirshift cluster`": lambda: command(small()),
    "With `--plot`": lambda: command(small(), "--plot", "map.png"),
    "With `--auto`": lambda: command(small(), "--auto"),
    "On an empty cache": lambda: command(small(), is_cold=True),
    "With `--auto`, on an empty cache": lambda: command(small(), "--auto", is_cold=True),
}
