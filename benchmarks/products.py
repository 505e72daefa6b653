"""Products of spheres and lines."""

from unittest import mock

import numpy as np
from adaptive import BACKGROUND_SHARE, CLUSTERS, WARM_UP_ROWS
from common import real_file, seconds, table
from product_problems import NULLS, PLACE_AND_TIME, PROBLEMS, YEAR
from sconce.DirLinSCMS import DirLinKDE, DirLinMS
from sklearn.metrics import adjusted_rand_score

import dirshift
from dirshift.multiscale import factor_scale
from scripts.adaptive.problems import mixture

PEER_ROWS = 1000
# The constants were chosen on seeds below this one.
FIRST_SEED = 100
SAMPLES = 6
NULL_SAMPLES = 100
NULL_ROWS = (200, 2000)
# The counted share and the gain per doubling: those in use, and others. No doubling gains 100.
CONSTANTS = {"In use": (0.75, 0.1), "Share 0.5": (0.5, 0.1), "Share 1": (1, 0.1), "Gain 0.02": (0.75, 0.02)}
CONSTANTS |= {"Gain 0.2": (0.75, 0.2), "No search": (0.75, 100)}


def against_the_peer():
    X = dirshift.read(real_file("field/quakes_2021_q3.csv"), with_="time").vectors
    X = X[np.random.default_rng(0).choice(len(X), PEER_ROWS, replace=False)]
    X[:, 3] -= X[:, 3].min()
    bandwidth = dirshift.select_bandwidth(X, space=PLACE_AND_TIME)
    options = {"h": bandwidth[0], "b": bandwidth[1:], "q": 2, "D": 1}
    model = dirshift.DirectionalMeanShift(bandwidth, space=PLACE_AND_TIME)
    paths = []
    peer = seconds(lambda: paths.append(DirLinMS(X, X, **options)), 1, warm=False)
    ours = seconds(lambda: model.fit(X), 21)
    gaps = np.linalg.norm(
        (model.cluster_centers_[model.labels_] - paths[0][:, :, -1]) / bandwidth[[0, 0, 0, 1]], axis=1
    )
    densities = dirshift.DirectionalKDE(bandwidth, space=PLACE_AND_TIME).fit(X).density(X)
    difference = np.abs(densities / DirLinKDE(X, X, **options) - 1).max()
    row = ours, peer, peer / ours, f"{np.mean(gaps < 1e-3):.2%}", f"{difference:.0e}"
    names = "Seconds", "`DirLinMS`", "Times faster", "Ends within 1e-3 h of the peer's", "Densities differ by at most"
    return f"{PEER_ROWS:,} earthquakes in place and time, at the rule of thumb.\n\n" + table([row], *names)


def a_million_rows():
    rng = np.random.default_rng(0)
    n = 10**6
    background = round(BACKGROUND_SHARE * n)
    places, truth = mixture(rng, 2, np.geomspace(0.002, 0.08, CLUSTERS), (n - background) // CLUSTERS, background).draw(
        rng
    )
    middles, deviations = rng.uniform(30, 335, CLUSTERS), rng.permutation(np.geomspace(0.5, 15, CLUSTERS))
    days = np.where(truth < 0, rng.uniform(0, YEAR, n), rng.normal(middles[truth], deviations[truth]))
    X = rng.permutation(np.c_[places, days])
    rows = []
    for name, data, space in (("Place", X[:, :3].copy(), None), ("Place and time", X, PLACE_AND_TIME)):
        model = dirshift.AdaptiveMeanShift(space=space).fit(data[: 2 * WARM_UP_ROWS])
        took = seconds(lambda: model.fit(data), 1, warm=False)  # noqa: B023
        rows.append((name, took, took / (rows[0][1] if rows else took), len(model.cluster_centers_)))
    text = f"A million rows with no bandwidth: {CLUSTERS} bursts and {BACKGROUND_SHARE:.0%} background.\n\n"
    return text + table(rows, "Data", "Seconds", "Over the first row", "Clusters")


def generators(count):
    return map(np.random.default_rng, range(FIRST_SEED, FIRST_SEED + count))


def scores():
    def score(space, draw, share, gain):
        with mock.patch.multiple(factor_scale, COUNTED_SHARE=share, GAIN_PER_DOUBLING=gain):
            model = dirshift.AdaptiveMeanShift(space=space)
            return np.mean([adjusted_rand_score(y, model.fit(X).labels_) for X, y in map(draw, generators(SAMPLES))])

    rows = [(name, *(score(*problem, *own) for own in CONSTANTS.values())) for name, problem in PROBLEMS.items()]
    rows.append(("Mean", *np.mean([row[1:] for row in rows], axis=0)))
    text = f"The adjusted Rand index, as a mean of {SAMPLES} samples, by the constants of the search for a scale.\n\n"
    return text + table(rows, "Problem", *CONSTANTS)


def false_finds():
    def share(space, draw, n):
        model = dirshift.AdaptiveMeanShift(space=space)
        return f"{np.mean([len(model.fit(draw(rng, n)).cluster_centers_) > 1 for rng in generators(NULL_SAMPLES)]):.0%}"

    rows = [(name, *(share(*null, n) for n in NULL_ROWS)) for name, null in NULLS.items()]
    text = f"How many of {NULL_SAMPLES} samples with no second cluster get one, at the level 0.05.\n\n"
    return text + table(rows, "Data", *(f"{n:,} rows" for n in NULL_ROWS))


def spheres_and_lines():
    return "\n\n".join(part() for part in (against_the_peer, a_million_rows, scores, false_finds))
