import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, stats

from dirshift import sphere, vmf


@pytest.mark.parametrize(("q", "kappa"), [(1, 0.5), (2, 5), (2, 1e6), (7, 30), (100, 900)])
def test_density_and_sampler_agree_with_scipy(q, kappa):
    mean = np.eye(q + 1)[0]
    X, reference = vmf.sample(mean, kappa, 4000, 0), stats.vonmises_fisher(mean, kappa)
    assert_allclose(vmf.log_density(X, mean, kappa), reference.logpdf(X), rtol=1e-9, atol=1e-8)
    theirs = reference.rvs(4000, random_state=1)
    for axis in (0, 1):
        assert stats.ks_2samp(X[:, axis], theirs[:, axis]).pvalue > 1e-3


@pytest.mark.parametrize(("q", "kappa"), [(383, 6.25), (900, 1e-3), (60, 1e-12), (3, 1e12), (300, 1e10), (2, 0)])
def test_normaliser_where_bessel_functions_fail(q, kappa):
    peak = min(np.pi / 2, np.sqrt(q / max(kappa, 1)))
    log_ring = lambda t: -2 * kappa * np.sin(t / 2) ** 2 + (q - 1) * np.log(np.sin(t))  # noqa: E731
    total = integrate.quad(lambda t: np.exp(log_ring(t) - log_ring(peak)), 0, min(np.pi, 8 * peak), points=[peak])[0]
    assert_allclose(vmf.log_peak(q, kappa), -np.log(total) - log_ring(peak) - sphere.log_area(q - 1), rtol=1e-9)


def test_mixture_draws_its_weights():
    _, labels = vmf.Mixture(np.eye(3), [5, 6, 7], [1, 2, 7]).sample(5000, 0)
    assert stats.chisquare(np.bincount(labels), [500, 1000, 3500]).pvalue > 1e-3
