import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize

from dirshift import (
    DirectionalMeanShift,
    DirshiftWarning,
    from_angles,
    from_lonlat,
    kernels,
    paper,
    select_bandwidth,
    sphere,
    to_lonlat,
)
from dirshift.bandwidth import SELECTORS, cross_validation, plug_in, rule
from dirshift.cli import arguments
from dirshift.vmf import Mixture
from scripts.settings import shipped
from tests import naive

each_selector = pytest.mark.parametrize("method", SELECTORS)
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


def test_plug_in_reference_values():
    mixture = Mixture([[0, 0, 1], [0, 0, -1], [1, 0, 0]], 5)
    assert_allclose([plug_in.optimum(mixture, 300, method) for method in ("ami", "emi")], [0.21164, 0.23255], atol=1e-5)


@pytest.mark.parametrize(("q", "kappa"), [(1, 3), (2, 5000), (9, 20), (300, 700)])
def test_ami_of_one_vmf_is_the_rule_of_thumb(q, kappa):
    assert_allclose(
        plug_in.optimum(Mixture(np.eye(q + 1)[:1], kappa), 500, "ami"), rule.vmf_optimum(q, kappa, 500), rtol=1e-8
    )


def test_emi_at_high_dimension_is_near_the_data_s_own_spread():
    assert 0.5 < plug_in.optimum(Mixture(np.eye(301)[:2], 2000), 120, "emi") * 2000**0.5 < 2


def test_gradient_selector_minimises_the_gradients_error():
    mixture, n, angles = Mixture(from_angles([0, 100]), [4, 9]), 1e7, np.arange(4096) * 360 / 4096
    density, waves = np.fft.fft(mixture.density(from_angles(angles))) / 4096, np.fft.fftfreq(4096, 1 / 4096)

    def error(h):
        kernel = np.fft.fft(Mixture([[1, 0]], h**-2).density(from_angles(angles))).real * 2 * np.pi / 4096
        return np.sum(
            waves**2
            * (np.abs(density * (kernel - 1)) ** 2 + kernel**2 * (1 / (2 * np.pi) ** 2 - np.abs(density) ** 2) / n)
        )

    assert_allclose(
        plug_in.optimum(mixture, n, "gradient"), optimize.minimize_scalar(error, bounds=(0.01, 0.3)).x, rtol=0.02
    )


@pytest.mark.parametrize("method", ["ami", "emi", "gradient"])
@pytest.mark.parametrize("kappa", [25, 4e8])
def test_plug_in_recovers_the_true_optimum(method, kappa):
    truth = Mixture(naive.unit([1, 1, 1] + 12 / kappa**0.5 * np.eye(3)), kappa)
    assert_allclose(select_bandwidth(truth.sample(1500, 0)[0], method), plug_in.optimum(truth, 1500, method), rtol=0.1)


@each_selector
def test_weights_and_row_order(method):
    X, weights = (THREE.sample(300, 0)[0], np.random.default_rng(0).uniform(0.5, 1, 300) * (np.arange(300) < 250))
    h = select_bandwidth(X, method, weights)
    assert_allclose(select_bandwidth(X[249::-1], method, 1000 * weights[249::-1]), h, rtol=1e-6)
    assert_allclose(select_bandwidth(X[:250], method), h, rtol=0.2)


@each_selector
def test_duplicates_and_rounding(method):
    X = THREE.sample(1500, 0)[0]
    plain = select_bandwidth(X, method)
    assert 0.7 < select_bandwidth(np.repeat(X, 3, axis=0), method) / plain < 1.1
    assert 0.7 < select_bandwidth(from_lonlat(*np.round(np.array(to_lonlat(X)) / 3) * 3), method) / plain < 1.3


def test_a_search_that_ends_at_its_bound_warns():
    winds = from_angles(np.round(np.random.default_rng(0).normal(200, 30, 20_000) / 22.5) * 22.5)
    with pytest.warns(DirshiftWarning, match="lower bound"):
        assert select_bandwidth(winds, "lcv") > np.radians(11)
    with pytest.warns(DirshiftWarning, match="upper bound"):
        select_bandwidth(sphere.even_points(2, 200), "lscv")


@pytest.mark.parametrize("method", ["lcv", "lscv"])
def test_subsample_stands_for_the_whole(method, monkeypatch):
    X = THREE.sample(8000, 0)[0]
    whole = select_bandwidth(X, method)
    monkeypatch.setattr(cross_validation, "SUBSAMPLE", 2000)
    assert_allclose(select_bandwidth(X, method), whole, rtol=0.25)


@pytest.mark.parametrize("method", ["rot", "lcv", "lscv", "ami"])
def test_axial_data_is_like_its_one_sided_version(method):
    X = Mixture([[1, 0, 0]], 30).sample(400, 0)[0]
    flipped = X * np.random.default_rng(0).choice([-1, 1], (400, 1))
    assert_allclose(select_bandwidth(flipped, method, axial=True), select_bandwidth(X, method), rtol=0.02)


def test_rule_of_thumb_warns_on_a_zero_mean():
    X = THREE.sample(100, 0)[0]
    with pytest.warns(DirshiftWarning, match="'stable'"):
        assert select_bandwidth(np.vstack([X, -X])) == 2


@pytest.mark.parametrize("q", [1, 2, 8])
def test_other_kernels_get_the_same_variance(q):
    X = naive.blobs(q, 100, count=1)
    assert_allclose(select_bandwidth(X, kernel="epanechnikov") / select_bandwidth(X), np.sqrt((q + 4) / 2), rtol=1e-6)


@pytest.mark.parametrize(
    "mixture",
    [
        Mixture([[1, 0, 0]], 5),
        Mixture([[0, 0, 1], [0, 0, -1]], 10),
        Mixture(np.eye(3), [10, 50, 200], [0.7, 0.25, 0.05]),
        Mixture(sphere.even_points(2, 10), 300),
        Mixture(np.eye(13)[:4], 10),
        Mixture(np.eye(101)[:5], 100),
    ],
    ids=["one", "opposite", "unequal", "ten", "q12", "q100"],
)
def test_stable_finds_the_true_count(mixture):
    X, truth = mixture.sample(1000, 7)
    labels = DirectionalMeanShift("stable").fit_predict(X)
    assert labels.max() + 1 == len(mixture.means)
    assert paper.misclassification(truth, labels) < np.mean(mixture.predict(X) != truth) + 0.03


def test_the_command_and_the_schema_know_every_name():
    entry = shipped("schema.yaml")["$defs"]["experiments"]["additionalProperties"]["properties"]
    assert list(arguments.SELECTORS) == list(SELECTORS) == entry["bandwidths"]["items"]["then"]["enum"]
    assert list(arguments.KERNELS) == kernels.names()[:4]
