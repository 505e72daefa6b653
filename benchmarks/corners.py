"""Work away from the von Mises kernel on the sphere: other spaces, kernels and data, and a first command."""

import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from common import RELEASE, fit_seconds, printed_number, random_mixture, real_file, seconds, table, unpack_release
from product_problems import PLACE_AND_TIME, TORUS

import dirshift
from dirshift import kernels, sphere, vmf
from dirshift.spaces import Sphere
from scripts.configuration import ROOT

# The release is timed on so many points, and its time scaled by n².
RELEASE_POINTS = 15_000
CLUSTERS = 20
COLUMNS = "Work", "Seconds", "Against", "Its seconds", "Ratio"
# Prints the time of the second call of `work`.
TIMED = """
import sys, time, warnings, numpy as np, dirshift
warnings.simplefilter("ignore")
X = np.load(sys.argv[1])
work = lambda X: {work}
work(X[:700])
start = time.perf_counter()
work(X)
print(time.perf_counter() - start)
"""


def place_and_time(n):
    rng = np.random.default_rng(0)
    places, labels = vmf.Mixture(sphere.unit(rng.normal(size=(CLUSTERS, 3))), 100).sample(n, 0)
    return np.c_[places, rng.normal(rng.uniform(0, 100, CLUSTERS)[labels], 4)]


def torus(n):
    rng = np.random.default_rng(0)
    radians = rng.vonmises(rng.uniform(-np.pi, np.pi, (CLUSTERS, 2))[rng.integers(CLUSTERS, size=n)], 100)
    return np.hstack(list(sphere.from_angles(np.degrees(radians.T))))


def other_spaces():
    spaces = {
        "q = 3, h = 0.1": (partial(random_mixture, q=3), 0.1, None),
        "Place and time, h = 0.1 and 4": (place_and_time, [0.1, 4], PLACE_AND_TIME),
        "The torus, h = 0.1": (torus, 0.1, TORUS),
    }
    on_sphere = fit_seconds(random_mixture(200_000), 0.05)
    for name, (draw, h, space) in spaces.items():
        took = fit_seconds(draw(200_000), h, space=space)
        yield f"{name}, 200,000 points", took, "q = 2, h = 0.05", on_sphere
        fit = partial(dirshift.DirectionalMeanShift(h, space=space).fit, draw(2_000_000))
        yield "The same, ten times the points", seconds(fit, 1, warm=False), "the row above", took


def other_kernels_and_data():
    X = random_mixture(50_000)
    von_mises = fit_seconds(X, 0.05, 5)
    for name in ("biweight", "epanechnikov", "softplus"):
        h = 0.05 / kernels.get(name).width(Sphere(2))
        yield f"`{name}`, 50,000 points", fit_seconds(X, h, kernel=name), "`von_mises` of that variance", von_mises
    uniform = vmf.sample([0, 0, 1], 0, 100_000, 0)
    yield (
        "100,000 uniform points",
        fit_seconds(uniform, 0.05),
        "clustered ones",
        fit_seconds(random_mixture(10**5), 0.05),
    )


def against_the_release(folder):
    from sklearn.datasets import load_digits

    unpack_release(folder)

    def timed(work, X, source):
        np.save(folder / "X.npy", X)
        return printed_number(source, TIMED.format(work=work), folder / "X.npy")

    for q, h in ((5, 0.12), (12, 0.2)):
        X = random_mixture(100_000, q=q)
        then = timed(f"dirshift.DirectionalMeanShift({h}).fit(X)", X[:RELEASE_POINTS], folder)
        scaled = f"{RELEASE} on {RELEASE_POINTS:,}, scaled by n²"
        yield f"q = {q}, h = {h}, 100,000 points", fit_seconds(X, h, 1), scaled, then * (len(X) / RELEASE_POINTS) ** 2
    digits = load_digits().data
    stable = partial(timed, "dirshift.select_bandwidth(X, 'stable')", sphere.unit(digits - digits.mean(axis=0)))
    ours, then = np.median([(stable(ROOT), stable(folder)) for _ in range(3)], axis=0)
    yield "`stable` on the digits", ours, RELEASE, then


def first_commands(folder):
    def run(*words, **environment):
        line = [sys.executable, *words]
        return partial(subprocess.run, line, check=True, capture_output=True, env=os.environ | environment)

    cluster = "-m", "dirshift", "cluster", real_file("Earthquakes_08210921.csv")
    works = run(*cluster), run("-c", "import numba, pandas, scipy.special")
    ours, imports = np.median([[seconds(work, 1, warm=turn == 0) for work in works] for turn in range(7)], axis=0)
    yield "`dirshift cluster` on the earthquakes", ours, "importing numba, pandas and scipy.special", imports
    cold = seconds(run(*cluster, "--auto", NUMBA_CACHE_DIR=str(folder / "cache")), 1, warm=False)
    yield "With `--auto`, on an empty cache", cold, "a warm one", seconds(run(*cluster, "--auto"))


def slow_corners():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        rows = [*other_spaces(), *other_kernels_and_data(), *against_the_release(folder), *first_commands(folder)]
    text = f"Unless a row says otherwise, the data is {CLUSTERS} vMFs with kappa 100.\n\n"
    return text + table([(*row, row[1] / row[3]) for row in rows], *COLUMNS)
