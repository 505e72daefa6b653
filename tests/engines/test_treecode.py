import numpy as np
import pytest
from numpy.testing import assert_allclose

from dirshift import BlurringMeanShift, DirectionalKDE, DirectionalMeanShift, from_lonlat, vmf
from dirshift.engines.treecode.chebyshev import ORDER, ROW_SIZE, SERIES, interpolate
from tests import naive


def hard_data(name, n, h):
    """Return points and weights."""
    rng = np.random.default_rng(0)
    if name == "city":  # lone points at every distance from a dense, heavy clump
        around = [
            vmf.sample([0.6, 0, 0.8], 1 / (scale * h) ** 2, count, 0)
            for scale, count in ((0.7, n - 600), (5, 400), (1e5, 200))
        ]
        return np.vstack(around), np.where(np.arange(n) < n - 600, 1e6, 1.0)
    if name == "duplicates":
        return vmf.sample([0, 1, 0], 0.02 / h**2, 900, 0)[rng.zipf(1.3, n) % 900], None
    if name == "seams":  # the poles, and the cube's corners and edges
        locations = from_lonlat([0, 0, 45, 135, 180], [90, -90, 35.2644, 0, 0])
        return np.vstack([locations, vmf.Mixture(locations, 0.2 / h**2).sample(n - 5, 0)[0]]), None
    q = 1 if name == "circle" else 2
    return naive.blobs(q, n, count=5, spread=min(3 * h, 0.4)), rng.lognormal(0, 3, n)


each_case = pytest.mark.parametrize("name", ["city", "duplicates", "seams", "weights", "circle"])


each_bandwidth = pytest.mark.parametrize("h", [1e-4, 3e-3, 0.05, 0.4, 2])


@each_case
@each_bandwidth
def test_density_and_derivatives(name, h):
    X, weights = hard_data(name, 30_000, h)
    fast, exact = (DirectionalKDE(h, engine=engine).fit(X, sample_weight=weights) for engine in ("fast", "exact"))
    Y = X[-1500:]
    heights = exact.density(Y)
    assert_allclose(fast.density(X)[-1500:], heights, rtol=1e-5)
    assert_allclose((fast.gradient(X)[-1500:] - exact.gradient(Y)) * h / heights[:, None], 0, atol=1e-4)
    assert_allclose((fast.hessian(Y) - exact.hessian(Y)) * h**2 / heights[:, None, None], 0, atol=1e-4)
    far = vmf.sample(X[0], 0, 100, 1)
    assert_allclose(fast.score_samples(far), exact.score_samples(far), rtol=1e-9, atol=1e-5)


def assert_same_clusters(X, weights, h, kernel="von_mises"):
    fast, exact = (
        DirectionalMeanShift(h, kernel, engine).fit(X, sample_weight=weights) for engine in ("fast", "exact")
    )
    gaps = np.linalg.norm(fast.cluster_centers_[:, None] - exact.cluster_centers_, axis=2)
    assert max(gaps.min(axis=0).max(), gaps.min(axis=1).max()) < 1e-4 * h
    assert np.mean(gaps.argmin(axis=1)[fast.labels_] == exact.labels_) >= 0.999


@each_case
@each_bandwidth
def test_modes_and_labels(name, h):
    assert_same_clusters(*hard_data(name, 3000, h), h)


def test_flat_data_has_the_most_borders():
    assert_same_clusters(vmf.sample([1, 0, 0], 0, 4000, 0), None, 0.12)


@pytest.mark.parametrize("kernel", naive.KERNELS[1:])
def test_other_kernels(kernel):
    X = naive.blobs(2, 1500, spread=0.1)
    assert_allclose(
        DirectionalKDE(0.08, kernel, "fast").fit(X).density(X), naive.density(X, X, 0.08, kernel), rtol=1e-5
    )
    assert_same_clusters(X, None, 0.08, kernel)


def test_blurring():
    X = naive.blobs(2, 5000, spread=0.1)
    fast, exact = (BlurringMeanShift(0.08, engine=engine).fit(X) for engine in ("fast", "exact"))
    assert np.mean(fast.labels_ == exact.labels_) >= 0.999


def test_auto_choice():
    cases = [
        (2, 100, "von_mises", 0.1),
        (2, 9000, "von_mises", 0.1),
        (3, 9000, "von_mises", 0.1),
        (2, 9000, "biweight", 1.5),
    ]
    chosen = [DirectionalKDE(h, kernel).fit(naive.blobs(q, n)).engine_ for q, n, kernel, h in cases]
    assert chosen == ["exact", "fast", "exact", "exact"]


def test_interpolation_sums_the_chebyshev_series():
    coefficients = np.random.default_rng(0).normal(size=(ORDER, ORDER, SERIES))
    found = interpolate(coefficients.ravel(), 0.3, -0.8, np.empty(ROW_SIZE))
    np.testing.assert_allclose(found, np.polynomial.chebyshev.chebval2d(0.3, -0.8, coefficients), rtol=0, atol=1e-12)
