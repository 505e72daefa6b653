"""Made-up embeddings: blobs and mixtures of topics, in many columns."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.random import Generator

from dirshift._base.checks import Array
from dirshift.sphere import unit

COLUMNS = 384
# The variances of sentence embeddings fall about as (rank + offset)^-power.
SPECTRUM = (np.arange(COLUMNS) + 8.0) ** -1.4
# Lengths of a typical offset, beside a centre of length 1.
BLOB_RADIUS = 0.7
TOPIC_RADIUS = 0.9
TOPIC_DIMENSION = 12
# Ratio of the sizes of the largest topic and the smallest.
SIZE_RATIO = 30


def _frame(count: int, rng: Generator) -> Array:
    """Return random orthonormal rows."""
    return np.linalg.qr(rng.standard_normal((COLUMNS, count)))[0].T


def _noise(n: int, variances: Array, rng: Generator) -> Array:
    """Return Gaussian rows whose mean squared length is 1."""
    return rng.standard_normal((n, len(variances)), np.float32) * np.sqrt(variances / variances.sum(), dtype=np.float32)


def _full_blob(n: int, rng: Generator, variances: Array) -> Array:
    return unit(_frame(1, rng) + BLOB_RADIUS * _noise(n, variances, rng))


def _flat_blob(n: int, rng: Generator, dimension: int, noise: float, is_even: bool = False) -> Array:
    """`noise` is the length of that in all columns, as a share of the blob's own."""
    centre, *axes = _frame(dimension + 1, rng)
    scores = rng.uniform(-1, 1, (n, dimension)) * np.sqrt(3) if is_even else rng.standard_normal((n, dimension))
    offsets = scores @ axes / np.sqrt(dimension) + noise * _noise(n, np.ones(COLUMNS), rng)
    return unit(centre + BLOB_RADIUS * offsets)


BLOBS: dict[str, Callable[[int, Generator], Array]] = {
    "round": partial(_full_blob, variances=np.ones(COLUMNS)),
    "spectrum of sentences": partial(_full_blob, variances=SPECTRUM),
    "3 dimensions": partial(_flat_blob, dimension=3, noise=0),
    "5 dimensions": partial(_flat_blob, dimension=5, noise=0),
    "3 dimensions, noise": partial(_flat_blob, dimension=3, noise=0.5),
    "5 dimensions, slight noise": partial(_flat_blob, dimension=5, noise=0.1),
    "5 dimensions, noise": partial(_flat_blob, dimension=5, noise=0.5),
    "even in 5 dimensions, noise": partial(_flat_blob, dimension=5, noise=0.3, is_even=True),
    "10 dimensions, noise": partial(_flat_blob, dimension=10, noise=0.3),
}


def topics(n: int, count: int, rng: Generator) -> tuple[Array, Array]:
    """Return float32 rows and their topics. Each topic varies in a few directions of its own, and a little in all."""
    chances = np.geomspace(1, SIZE_RATIO, count)
    labels = rng.choice(count, n, p=chances / chances.sum())
    X = np.empty((n, COLUMNS), np.float32)
    for label, centre in enumerate(_noise(count, SPECTRUM, rng)):
        size = int(np.sum(labels == label))
        own = _noise(size, np.ones(TOPIC_DIMENSION), rng) @ _noise(TOPIC_DIMENSION, SPECTRUM, rng)
        X[labels == label] = unit(centre + TOPIC_RADIUS * (own + _noise(size, SPECTRUM, rng)))
    return X, labels
