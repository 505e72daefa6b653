from unittest import mock

import numpy as np
import pytest

from dirshift import DirectionalMeanShift, from_angles, from_lonlat, vmf
from dirshift._base import progress
from dirshift.meanshift import seeding
from dirshift.spaces import Line, Product, Sphere
from tests import naive

N = 9000


def touching(q, n=N, deviation=0.1):
    """Three clusters, four deviations apart."""
    means = naive.unit(np.eye(q + 1)[0] + 4 * deviation * np.vstack([np.zeros(q + 1), np.eye(q + 1)[1:3]]))
    return vmf.Mixture(means, deviation**-2).sample(n, 0)[0]


def hard_case(name):
    """Return points, their weights and the estimator's options."""
    rng = np.random.default_rng(0)
    X = touching(3)
    if name == "weights":
        return X, rng.lognormal(0, 3, N), {"bandwidth": 0.08}
    if name == "duplicates":
        return np.vstack([X, X[rng.zipf(1.5, N) % N]]), None, {"bandwidth": 0.08}
    if name == "tiny clusters":
        means = naive.unit([1, 0, 0, 0] + 0.55 * naive.unit(rng.normal(size=(20, 4))))
        return np.vstack([X, vmf.Mixture(means, 1e4).sample(120, 0)[0]]), None, {"bandwidth": 0.07}
    if name == "tiny h":
        return touching(3, deviation=1e-6), None, {"bandwidth": 8e-7}
    if name == "axes":
        return X * rng.choice([-1, 1], (N, 1)), None, {"bandwidth": 0.08, "axial": True}
    if name == "place and time":
        X = np.c_[touching(2), rng.normal(rng.choice([0, 40], N), 10)]
        return X, None, {"bandwidth": [0.1, 10], "space": Product(Sphere(2), Line())}
    return touching(2), None, {"bandwidth": 0.15, "kernel": name}


@pytest.mark.parametrize(
    "name", ["weights", "duplicates", "tiny clusters", "tiny h", "axes", "place and time", *naive.KERNELS[1:]]
)
def test_shared_paths_give_the_exact_clusters(name):
    X, weights, options = hard_case(name)
    with mock.patch.object(seeding, "climb", wraps=seeding.climb) as climb:
        fast = DirectionalMeanShift(**options).fit(X, sample_weight=weights)
    assert 0 < sum(len(call.args[1]) for call in climb.call_args_list) < 0.9 * N
    exact = DirectionalMeanShift(engine="exact", **options).fit(X, sample_weight=weights)

    gaps = np.linalg.norm(fast.cluster_centers_[:, None] - exact.cluster_centers_, axis=2)
    assert gaps.min(axis=1).max() < 1e-4 * np.min(options["bandwidth"])
    assert gaps.min(axis=0)[np.bincount(exact.labels_) > 2].max() < 1e-4 * np.min(options["bandwidth"])
    assert np.mean(gaps.argmin(axis=1)[fast.labels_] == exact.labels_) >= 0.999


def test_the_order_of_rows_does_not_matter_and_the_bar_reaches_its_end():
    X = touching(3)
    shares = []
    with progress.listening(lambda name, share: shares.append(share) if name == "climbing" else None):
        labels = DirectionalMeanShift(0.1).fit(X).labels_
    assert shares[0] < 0.3 and shares[-1] == pytest.approx(1) and np.diff(shares).min() > -1e-12
    assert (DirectionalMeanShift(0.1).fit(X[::-1]).labels_[::-1] == labels).all()


def share_with_the_exact_mode(X, weights=None, **options):
    fits = (
        DirectionalMeanShift(engine=engine, **options).fit(X, sample_weight=weights) for engine in ("fast", "exact")
    )
    fast, exact = (fit.cluster_centers_[fit.labels_] for fit in fits)
    return np.mean(np.abs(fast - exact).max(axis=1) < 1e-5)


@pytest.mark.parametrize(("q", "h"), [(1, 0.005), (2, 0.1)])
def test_uniform_points(q, h):
    X = naive.unit(np.random.default_rng(0).normal(size=(N, q + 1)))
    assert share_with_the_exact_mode(X, bandwidth=h) >= 0.999


@pytest.mark.parametrize(("q", "engine"), [(1, "exact"), (2, "exact"), (2, "fast"), (3, "fast"), (5, "fast")])
@pytest.mark.parametrize("half_gap", [1.0007, 1.001, 1.002, 1.003, 1.01, 1.05])
def test_a_grown_ball_does_not_swallow_a_close_mode(q, engine, half_gap):
    """Two tight clumps have a mode each as soon as they are over two bandwidths apart."""
    offsets = np.random.default_rng(0).normal(0, 0.003, (300, q)) + half_gap * np.eye(q)[0]
    offsets[:, 0] += half_gap - offsets[:, 0].mean()
    X = naive.unit(np.c_[0.002 * np.vstack([offsets, -offsets]), np.ones(600)])
    labels = DirectionalMeanShift(0.002, engine=engine).fit_predict(X)
    assert set(labels[:300]) == {labels[0]} and set(labels[300:]) == {1 - labels[0]}


@pytest.mark.slow
def test_a_broad_hill_with_many_modes_of_noise():
    angles = np.random.default_rng(0).normal(0, np.degrees(0.6), (2, N))
    X = np.hstack(list(from_angles(angles)))
    assert share_with_the_exact_mode(X, bandwidth=0.08, space=Product(Sphere(1), Sphere(1))) >= 0.999


@pytest.mark.slow
def test_nearly_even_counts_on_a_grid():
    X = from_lonlat(*(np.indices((100, 90)).reshape(2, -1) * 0.2 - [[0], [9]]))
    assert share_with_the_exact_mode(X, np.random.default_rng(0).poisson(100, len(X)), bandwidth=0.01) >= 0.999
