import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import special, stats

from dirshift import DirectionalKDE, from_angles, jit, kernels, sphere, vmf
from dirshift.engines import make_engine
from tests import naive

each_kernel = pytest.mark.parametrize("kernel", naive.KERNELS)


def test_inlined_exponential():
    x = np.linspace(-700, 700, 5001)
    assert_allclose([jit.exp(value) for value in x], np.exp(x), rtol=2e-13)
    assert (jit.exp(0.0), jit.exp(-800.0), jit.exp(-np.inf)) == (1, 0, 0)


@each_kernel
@pytest.mark.parametrize("q", [1, 2, 3, 12])
@pytest.mark.parametrize("h", [0.1, 0.34])
def test_exact_sums(kernel, q, h):
    X, weights = naive.blobs(q, 301, spread=0.3 / q), np.random.default_rng(0).dirichlet(np.ones(301))
    sums = make_engine(X, weights, kernels.get(kernel), h, "exact").sums(X[:50], 2)
    level, slope, bend = naive.terms(X, X[:50], h, kernel)
    offsets = X - X[:50, None]
    assert_allclose(sums.value, level @ weights, rtol=1e-12)
    assert_allclose(
        sums.pull(X[:50]) / sums.slope[:, None], (slope * weights) @ X / (slope @ weights)[:, None], atol=1e-12
    )
    second = np.einsum("mn,mni,mnj->mij", bend * weights, offsets, offsets)
    assert_allclose(sums.second, second, atol=1e-12 * np.abs(second).max())


@pytest.mark.parametrize(("q", "engine"), [(1, "exact"), (2, "fast"), (4, "exact")])
def test_own_term_is_left_out_even_at_isolated_points(q, engine):
    X, h = naive.blobs(q, 400), 0.003
    logs = -((X[:, None] - X) ** 2).sum(axis=2) / (2 * h**2)
    np.fill_diagonal(logs, -np.inf)
    sums = make_engine(X, np.full(400, 1 / 400), kernels.VON_MISES, h, engine).sums(X, 0, skip_self=True)
    assert_allclose(sums.log_value, special.logsumexp(logs, axis=1) - np.log(400), atol=1e-6)


@each_kernel
@pytest.mark.parametrize("h", [0.2, 0.7, 3.0])
def test_density_integrates_to_one(kernel, h):
    nodes, areas = naive.globe_quadrature()
    assert_allclose(DirectionalKDE(h, kernel).fit(naive.blobs(2, 40)).density(nodes) @ areas, 1, rtol=2e-5)
    circle = DirectionalKDE(h, kernel, axial=True).fit(naive.blobs(1, 40)).density(from_angles(np.arange(36_000) / 100))
    assert_allclose(circle.mean() * 2 * np.pi, 1, rtol=1e-7)


@each_kernel
@pytest.mark.parametrize(("q", "h"), [(1, 1e-4), (2, 1e-4), (2, 0.3), (5, 0.01), (30, 0.5)])
def test_density_equals_naive(kernel, q, h):
    X = naive.blobs(q, 60, count=1, spread=h / q**0.5)
    assert_allclose(DirectionalKDE(h, kernel).fit(X).density(X), naive.density(X, X, h, kernel), rtol=1e-10)


@pytest.mark.parametrize("h", [1e-4, 0.03])
def test_high_dimension(h):
    X = naive.blobs(400, 30, count=1, spread=h / 20)
    expected = special.logsumexp([stats.vonmises_fisher(x, h**-2).logpdf(X) for x in X], axis=0) - np.log(30)
    assert_allclose(DirectionalKDE(h).fit(X).score_samples(X), expected, rtol=1e-9)


@pytest.mark.parametrize("q", [1, 2, 5])
@pytest.mark.parametrize("kernel", [*naive.KERNELS, "mixture"])
def test_derivatives_against_finite_differences(kernel, q):
    X, step = naive.blobs(q, 50), 1e-5
    model = vmf.Mixture(X[:3], [3, 9, 20]) if kernel == "mixture" else DirectionalKDE(0.6, kernel).fit(X)
    Y = naive.blobs(q, 8)
    V = naive.unit(sphere.tangent_projection(Y, np.random.default_rng(1).normal(size=Y.shape)))
    behind, here, ahead = (model.density(np.cos(t) * Y + np.sin(t) * V) for t in (-step, 0, step))
    assert_allclose((model.gradient(Y) * V).sum(axis=1), (ahead - behind) / (2 * step), atol=1e-7)
    assert_allclose(np.einsum("mi,mij,mj->m", V, model.hessian(Y), V), (ahead - 2 * here + behind) / step**2, atol=2e-4)
    assert_allclose(np.einsum("mij,mj->mi", model.hessian(Y), Y), 0, atol=1e-12)


def test_total_gradient():
    X = naive.blobs(2, 30)
    expected = -naive.normaliser("biweight", 2, 0.5) / 0.25 * naive.terms(X, X, 0.5, "biweight")[1] @ X / 30
    assert_allclose(DirectionalKDE(0.5, "biweight").fit(X).total_gradient(X), expected, atol=1e-11)


@pytest.mark.parametrize(("q", "engine"), [(2, "exact"), (2, "fast"), (4, "exact")])
def test_far_query(q, engine):
    X, h = np.eye(q + 1)[:1], 1e-3
    far = {
        kernel: DirectionalKDE(h, kernel, engine).fit(X).score_samples(np.vstack([-X, X])) for kernel in naive.KERNELS
    }
    assert_allclose(np.diff(far["von_mises"]), 2 / h**2)
    assert_allclose(np.diff(far["softplus"]), 10 * (2 / h**2 - 1) + np.log(np.logaddexp(0, 10)))
    assert far["biweight"][0] == far["epanechnikov"][0] == -np.inf


@given(st.lists(st.integers(0, 4), min_size=12, max_size=12).filter(any), st.sampled_from([1e-200, 1, 1e200]))
def test_integer_weights_equal_repeats_at_any_scale(counts, scale):
    X = naive.blobs(2, 12)
    weighted = DirectionalKDE(0.3).fit(X, sample_weight=np.multiply(counts, float(scale)))
    assert_allclose(weighted.density(X), naive.density(np.repeat(X, counts, axis=0), X, 0.3), rtol=1e-11)


@each_kernel
def test_samples_follow_the_estimate(kernel):
    kde = DirectionalKDE(0.5, kernel).fit([[1, 0, 0]])
    angles = np.linspace(0, np.pi, 4001)
    mass = np.cumsum(kde.density(np.column_stack([np.cos(angles), np.sin(angles), 0 * angles])) * np.sin(angles))
    drawn = np.arccos(kde.sample(5000, random_state=0)[:, 0])
    assert stats.kstest(drawn, lambda t: np.interp(t, angles, mass / mass[-1])).pvalue > 1e-3


def test_a_kernel_with_a_wrong_derivative_is_refused():
    def slipped(r):
        return np.exp(-2 * r), -np.exp(-2 * r), np.exp(-2 * r)

    with pytest.raises(ValueError, match="disagree"):
        kernels.register()(slipped)


def test_an_edited_profile_gets_its_own_compiled_code():
    def scaled(rate):
        return lambda r: (np.exp(-rate * r), 0.0, 0.0)

    assert jit.fingerprint(scaled(1.0)) == jit.fingerprint(scaled(1.0)) != jit.fingerprint(scaled(2.0))
