"""The library agrees with a twin that was written from docs/embeddings-method.md alone."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import dirshift
from scripts.adaptive import embedding_shapes
from tests.embedding import naive
from tests.embedding.naive import unit

COLUMNS = embedding_shapes.COLUMNS


def topics(n, count, seed):
    return embedding_shapes.topics(n, count, np.random.default_rng(seed))[0]


def blob(name, n, seed):
    return embedding_shapes.BLOBS[name](n, np.random.default_rng(seed))


def in_a_row(sizes, step, dimension, seed):
    """Round clouds of radius 1 in a few dimensions, a step apart, with noise in all columns."""
    rng = np.random.default_rng(seed)
    X = 0.3 * rng.standard_normal((sum(sizes), COLUMNS)) / np.sqrt(COLUMNS)
    X[:, 1 : dimension + 1] += rng.standard_normal((len(X), dimension)) / np.sqrt(dimension)
    X[:, 1] += step * np.repeat(np.arange(len(sizes)), sizes)
    X[:, 0] = 3
    return unit(X)


def with_strays(X, seed):
    """Add eight rows that are far from all others, and a tight group of five."""
    rng = np.random.default_rng(seed)
    lone = rng.standard_normal((8, COLUMNS))
    group = rng.standard_normal(COLUMNS) + 0.3 * rng.standard_normal((5, COLUMNS))
    return unit(np.vstack([X, lone, group]))


# A comment names rules without which the result would differ. The twin has its own Gaussian draws, so each case is
# one whose result does not depend on their seed.
DATA = {
    # The fewest rows that get this method, with fewer links and voters than usual
    "20 rows": topics(20, 2, 0),
    # Components without variance count in the mean variance.
    "fewer rows than components": topics(100, 4, 2),
    "fewer columns than components": unit(topics(200, 5, 0)[:, :110]),
    # The group gap
    "strays": with_strays(topics(200, 4, 0), 0),
    # Joining slight peaks, merging by modularity, and its cap
    "eight topics": topics(300, 8, 1),
    # Split votes
    "three topics": topics(200, 3, 1),
    # Large groups take farther links, and a part is too persistent for noise.
    "a large topic and a small one": topics(400, 2, 1),
    "round blob": blob("round", 150, 0),
    # Noise is merged.
    "flat blob": blob("3 dimensions, noise", 250, 0),
    # A lone part is tried, however small.
    "small flat blob": in_a_row([50], 0, 4, 0),
    # A part of ample size is tried.
    "a large blob and a small one": in_a_row([240, 60], 5, 12, 0),
    # The porous groups of a smaller part are tried.
    "two flat blobs": in_a_row([120, 120], 5, 5, 0),
    "two small flat blobs": in_a_row([50, 50], 6, 4, 0),
    # Bimodality
    "two small topics": in_a_row([30, 30], 2, 5, 1),
    # Each side is tried in turn.
    "two close blobs": in_a_row([60, 60], 2.2, 5, 0),
}


def renumbered(labels):
    """Number the clusters by their first rows, and keep -1."""
    numbers = {-1: -1}
    return [numbers.setdefault(label, len(numbers) - 1) for label in labels]


@pytest.mark.parametrize("name", DATA)
def test_the_library_does_what_the_page_says(name):
    model, twin = dirshift.AdaptiveMeanShift().fit(DATA[name]), naive.cluster(DATA[name])
    assert model.method_ == "graph"
    assert_array_equal(renumbered(model.labels_), renumbered(twin.labels))
    assert_array_equal(renumbered(model.basins_), renumbered(twin.basins))
    # The library works in single precision.
    assert_allclose(model.probabilities_, twin.probabilities, rtol=0, atol=5e-5)
