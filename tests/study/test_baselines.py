from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.cluster import HDBSCAN

from dirshift import DirectionalMixture, vmf
from dirshift.study import Sample, baselines, generators, metrics
from tests import naive


def rng():
    return np.random.default_rng(0)


def test_spherical_kmeans_finds_the_best_of_all_partitions():
    X = naive.blobs(2, 10, spread=0.8)
    weights = rng().uniform(1, 5, 10)

    def similarity(labels):
        return sum(np.linalg.norm(weights[labels == label] @ X[labels == label]) for label in (0, 1))

    fit = baselines.spherical_kmeans(X, rng(), Sample(X, weights=weights), k=2, starts=50)
    assert similarity(fit.labels) == pytest.approx(max(similarity(np.array(own)) for own in product((0, 1), repeat=10)))
    assert_allclose(fit.centres[0], naive.unit(weights[fit.labels == 0] @ X[fit.labels == 0]))


@pytest.mark.parametrize("generator", [generators.vmf, generators.watson])
def test_each_baseline_finds_plain_clusters_of_points_and_of_axes(generator):
    sample = generator(300, rng(), kappas=200, axes=3)
    fits = [
        baselines.spherical_kmeans(sample.X, rng(), sample),
        baselines.hdbscan(sample.X, sample, min_cluster_size=20),
        baselines.tuned_hdbscan(sample.X, sample),
        baselines.bayes(sample.X, sample),
    ]
    assert [metrics.ari(sample, fit) for fit in fits] == [1] * 4


def test_hdbscan_is_scikit_learns_and_tuning_improves_it():
    sample = generators.vmf(600, rng(), kappas=100, axes=3, background=0.4)
    default = baselines.hdbscan(sample.X, sample)
    assert_array_equal(default.labels, HDBSCAN(copy=True).fit_predict(sample.X))
    assert metrics.ari(sample, baselines.tuned_hdbscan(sample.X, sample)) > metrics.ari(sample, default)


def test_what_a_baseline_lacks_is_named():
    X = np.repeat(np.eye(3), 4, axis=0)
    with pytest.raises(ValueError, match="needs k"):
        baselines.spherical_kmeans(X, rng(), Sample(X))
    with pytest.raises(ValueError, match="distinct rows"):
        baselines.spherical_kmeans(X, rng(), Sample(X), k=4)
    with pytest.raises(ValueError, match="true distribution"):
        baselines.bayes(X, Sample(X))


def test_the_mixture_is_the_estimators():
    X = vmf.Mixture(np.eye(3), [40, 40, 0]).sample(300, 0)[0]
    fit = baselines.mixture(X, Sample(X, axial=True), k=2, background=True)
    assert (fit.labels == DirectionalMixture(2, background=True, axial=True).fit_predict(X)).all()
