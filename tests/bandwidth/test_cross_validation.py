import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize

from dirshift import (
    select_bandwidth,
)
from dirshift.bandwidth import cross_validation
from dirshift.kde.sample import prepare
from dirshift.vmf import Mixture
from tests import naive

THREE = Mixture(np.eye(3), 25)


def textbook_loss(X, h, method):
    n, q, k, t = len(X), X.shape[1] - 1, h**-2, X @ X.T
    others, log_c = ~np.eye(n, dtype=bool), naive.log_vmf_constant(q, k)
    left_out = (np.exp(log_c + k * t) * others).sum(axis=1) / (n - 1)
    if method == "lcv":
        return -np.log(left_out).sum()
    return np.exp(2 * log_c - naive.log_vmf_constant(q, k * np.sqrt(2 + 2 * t))).mean() - 2 * left_out.mean()


@pytest.mark.parametrize("method", ["lcv", "lscv"])
@pytest.mark.parametrize("q", [1, 2, 6])
def test_cross_validation_equals_the_textbook(method, q):
    X = naive.blobs(q, 200)
    best = optimize.minimize_scalar(
        lambda h: textbook_loss(X, h, method), bounds=(0.06, 0.6), options={"xatol": 1e-6}
    ).x
    assert_allclose(select_bandwidth(X, method), best, rtol=5e-4)


def test_lcv_on_the_earthquakes(earthquakes):
    assert 0.028 <= select_bandwidth(earthquakes, "lcv") < 0.029


@pytest.mark.parametrize("method", ["lcv", "lscv"])
def test_a_subsample_gets_the_textbook_bandwidth_scaled_to_the_whole(method, monkeypatch):
    X = THREE.sample(8000, 0)[0]
    monkeypatch.setattr(cross_validation, "SUBSAMPLE", 500)
    part = prepare(X).sample.thinned(500).points
    best = optimize.minimize_scalar(
        lambda h: textbook_loss(part, h, method), bounds=(0.03, 0.3), options={"xatol": 1e-6}
    )
    assert_allclose(select_bandwidth(X, method), best.x * (500 / 8000) ** (1 / 6), rtol=5e-4)


@pytest.mark.slow
def test_subsamples_stand_for_the_whole_on_average(monkeypatch):
    samples = [THREE.sample(6000, seed)[0] for seed in range(8)]
    whole = [select_bandwidth(X, "lcv") for X in samples]
    monkeypatch.setattr(cross_validation, "SUBSAMPLE", 2000)
    assert_allclose(np.mean([select_bandwidth(X, "lcv") for X in samples]), np.mean(whole), rtol=0.05)
