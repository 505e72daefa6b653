"""What the fast engine's shortcuts cost in labels, and how that depends on the length of its extrapolated steps.

A maximum length of 0 leaves the plain steps.
"""

import time

import numpy as np
from common import random_mixture, table
from corners import place_and_time, torus
from product_problems import PLACE_AND_TIME, TORUS

import dirshift
from dirshift import sphere
from dirshift.engines import make_engine
from dirshift.engines.extrapolation import MAX_LENGTH, ExtrapolatedSteps
from dirshift.kde.sample import prepare
from dirshift.kernels import VON_MISES
from dirshift.meanshift.seeding import climb_from_data
from dirshift.spaces import Sphere

POINTS = 20_000
MAX_LENGTHS = 0.0, 0.05, 0.1, 0.2, 0.4
# Two fits locate one mode within this distance.
SAME_MODE = 1e-5


def uniform(q, seed):
    return sphere.unit(np.random.default_rng(seed).normal(size=(POINTS, q + 1)))


def flat_torus(seed):
    return np.hstack(list(sphere.from_angles(np.random.default_rng(seed).uniform(0, 360, (2, POINTS)))))


def modes_of_rows(X, h, **options):
    fit = dirshift.DirectionalMeanShift(h, **options).fit(X)
    return fit.cluster_centers_[fit.labels_]


def rows_that_differ(modes, reference):
    return int((np.abs(modes - reference).max(axis=1) > SAME_MODE).sum())


def against_the_exact_engine():
    problems = {
        "q = 2, h = 0.05": (random_mixture(POINTS), 0.05, {}),
        "q = 2, h = 0.05, uniform": (uniform(2, seed=1), 0.05, {}),
        "q = 2, h = 0.15, `biweight`": (random_mixture(POINTS), 0.15, {"kernel": "biweight"}),
        "q = 3, h = 0.1": (random_mixture(POINTS, q=3), 0.1, {}),
        "q = 3, h = 0.2, uniform": (uniform(3, seed=1), 0.2, {}),
        "q = 5, h = 0.12": (random_mixture(POINTS, q=5), 0.12, {}),
        "q = 12, h = 0.2": (random_mixture(POINTS, q=12), 0.2, {}),
        "Place and time, h = 0.1 and 4": (place_and_time(POINTS), [0.1, 4], {"space": PLACE_AND_TIME}),
        "The torus, h = 0.1": (torus(POINTS), 0.1, {"space": TORUS}),
    }
    for name, (X, h, options) in problems.items():
        exact = modes_of_rows(X, h, engine="exact", **options)
        differing = rows_that_differ(modes_of_rows(X, h, **options), exact)
        yield name, len(np.unique(exact, axis=0)), differing, f"{1 - differing / POINTS:.3%}"


def modes_of_points(sample, h, max_length):
    """Return each point's mode, from the fast engine with another maximum length of its extrapolated steps."""
    plain = make_engine(sample.space, sample.points, sample.weights, VON_MISES, h, "fast").inner
    ball_of_point, balls = climb_from_data(ExtrapolatedSteps(plain, max_length), sample.points, sample.weights)
    return balls.centres[ball_of_point]


def against_plain_steps():
    """The sweep behind the length. Its samples differ from those above, which check the choice."""
    problems = {
        "q = 2, h = 0.05": (uniform(2, seed=2), 0.05, Sphere(2)),
        "q = 3, h = 0.2": (uniform(3, seed=2), 0.2, Sphere(3)),
        "The torus, h = 0.3": (flat_torus(seed=2), 0.3, TORUS),
    }
    for name, (X, h, space) in problems.items():
        sample = prepare(X, space=space).sample
        modes_of_points(sample, h, MAX_LENGTHS[-1])  # compiles
        modes, times = [], []
        for length in MAX_LENGTHS:
            start = time.perf_counter()
            modes.append(modes_of_points(sample, h, length))
            times.append(time.perf_counter() - start)
            yield name, length, times[-1] / times[0], rows_that_differ(modes[-1], modes[0])


def with_the_exact_labels():
    return "\n\n".join(
        [
            f"The default engine against the exact one, on {POINTS:,} points from 20 vMFs, or uniform ones.",
            table(against_the_exact_engine(), "Data", "Modes", "Rows with another mode", "Agreement"),
            f"Extrapolated against plain steps, on {POINTS:,} uniform points. dirshift uses {MAX_LENGTH} h.",
            table(against_plain_steps(), "Data", "Maximum length / h", "Relative time", "Rows with another mode"),
        ]
    )
