"""The built-in methods to compare with. The last two see the truth, so they show what a method could at best reach."""

from dataclasses import replace
from itertools import product

import numpy as np
from numpy.random import Generator

from .._base.checks import Array, as_count
from .._base.errors import warn
from ..kde.sample import prepare
from ..mixture.fit import MixtureSettings, find_mixture_clusters
from . import metrics
from .axes import euclidean, mean_direction, similarities
from .population import true_distribution
from .records import Fit, Sample

__all__ = ["bayes", "hdbscan", "mixture", "spherical_kmeans", "tuned_hdbscan"]

KMEANS_MAX_STEPS = 300
# HDBSCAN is tuned over all pairs of these.
MIN_CLUSTER_SIZES = (5, 10, 20, 40, 80, 160)
MIN_SAMPLES = (None, 5)


def spherical_kmeans(X: Array, rng: Generator, sample: Sample, k: int | None = None, starts: int = 10) -> Fit:
    """Dhillon and Modha's (2001) k-means by cosine: the best of several starts by k-means++.

    For axes it is diametrical clustering (Dhillon, Marcotte and Roshan 2003). By default, k is the true number.
    """
    if sample.product is not None:
        raise ValueError(f"spherical k-means is for one sphere, not {sample.product.description}")
    if k is None:
        if sample.labels is None:
            raise ValueError("spherical k-means needs k, as the true number of clusters is not known")
        k = metrics.count_clusters(sample.labels)
    weights = np.ones(len(X)) if sample.weights is None else sample.weights
    tries = [_lloyd(X, weights, as_count(k, "k"), sample.axial, rng) for _ in range(as_count(starts, "starts"))]
    return max(tries, key=lambda fit_and_similarity: fit_and_similarity[1])[0]


def _seeds(X: Array, weights: Array, k: int, axial: bool, rng: Generator) -> Array:
    """Choose k rows, each with a chance in proportion to its squared distance from those before it."""
    chosen = [rng.choice(len(X), p=weights / weights.sum())]
    while len(chosen) < k:
        chances = weights * np.maximum(1 - similarities(X, X[chosen], axial).max(axis=1), 0)
        chances[chosen] = 0
        if not chances.any():
            raise ValueError(f"k = {k} is more than the number of distinct rows")
        chosen.append(rng.choice(len(X), p=chances / chances.sum()))
    return X[chosen]


def _lloyd(X: Array, weights: Array, k: int, axial: bool, rng: Generator) -> tuple[Fit, float]:
    """Return the fit from one start, and the total similarity of the rows to their centres."""
    centres = _seeds(X, weights, k, axial, rng)
    labels = np.full(len(X), -1)
    steps = 0
    while steps < KMEANS_MAX_STEPS:
        previous, labels = labels, similarities(X, centres, axial).argmax(axis=1)
        if np.array_equal(labels, previous):
            break
        for label in np.unique(labels):
            centres[label] = mean_direction(X[labels == label], weights[labels == label], axial)
        steps += 1
    return Fit(labels, centres, steps=steps), float(weights @ similarities(X, centres, axial).max(axis=1))


def mixture(X: Array, sample: Sample, k: int | str = "bic", background: bool = False) -> Fit:
    """`DirectionalMixture`: von Mises-Fisher components, or Watson's for axes. By default, BIC chooses their number."""
    result = find_mixture_clusters(prepare(X, sample.weights, space=sample.space), MixtureSettings(k, background))
    return Fit(result.labels, result.centres, result.basins)


def hdbscan(
    X: Array,
    sample: Sample,
    min_cluster_size: int = 5,
    min_samples: int | None = None,
    cluster_selection_method: str = "eom",
    allow_single_cluster: bool = False,
) -> Fit:
    """scikit-learn's HDBSCAN with its defaults, by chord distance."""
    from sklearn.cluster import HDBSCAN

    if sample.weights is not None:
        warn("HDBSCAN ignores the weights")
    model = HDBSCAN(
        min_cluster_size,
        min_samples,
        cluster_selection_method=cluster_selection_method,
        allow_single_cluster=allow_single_cluster,
        copy=True,
    )
    return Fit(np.maximum(model.fit_predict(euclidean(X, sample.axial)), -1))


def tuned_hdbscan(X: Array, sample: Sample) -> Fit:
    """HDBSCAN with the settings that score best against the truth: by `ari`, and for the basins by `basin_ari`."""
    fits = [
        hdbscan(X, sample, min_cluster_size, min_samples)
        for min_cluster_size, min_samples in product(MIN_CLUSTER_SIZES, MIN_SAMPLES)
        if min_cluster_size <= len(X) / 2
    ]
    if not fits:
        raise ValueError(f"tuning HDBSCAN needs at least {2 * MIN_CLUSTER_SIZES[0]} rows")
    best_labels = max(fits, key=lambda fit: metrics.ari(sample, fit))
    best_basins = max(fits, key=lambda fit: metrics.basin_ari(sample, fit))
    return replace(best_labels, basins=metrics.basins_of(sample, best_basins))


def bayes(X: Array, sample: Sample) -> Fit:
    """The Bayes rule: each row goes to its most probable component under the true distribution."""
    if not hasattr(sample.distribution, "predict"):
        raise ValueError("the Bayes rule needs the true distribution, which this source does not give")
    return Fit(true_distribution(sample).predict(X))
