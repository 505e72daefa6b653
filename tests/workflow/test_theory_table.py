"""The intervals, refined predictions and statuses of the theory table."""

import json

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import special, stats

from scripts.configuration import ROOT, shipped
from scripts.files import Files
from scripts.theory import algorithm, pointwise
from scripts.theory.common import Study, jackknife, squared_lengths
from scripts.theory.criteria import judged
from scripts.theory.smoothing import second_moments
from tests import naive

TRIALS = 2000


def settings_with(**changes):
    density = shipped("theory.yaml")["theory"]["density"]
    return {
        "q": 2,
        "kernel": "von_mises",
        "repetitions": 2,
        "sizes": [50, 100],
        "seed": 0,
        "density": density,
    } | changes


def test_the_jackknife_interval_of_a_mean_is_students():
    values = np.random.default_rng(0).exponential(size=8)
    assert_allclose(jackknife(values, float)[1:], stats.ttest_1samp(values, 0).confidence_interval())


def test_intervals_cover_an_exact_law_95_times_in_100():
    """The spread of a kernel estimate falls exactly as n^(-1/2). Here it is of uniform angles, in plain NumPy."""
    fewest_repetitions, kappa = 8, 10
    sizes = np.array([10, 30, 90])
    points = np.linspace(0, 2 * np.pi, 6, endpoint=False)
    study = Study(settings_with(), 0)
    for _ in range(TRIALS):
        squares = []
        for n in sizes:
            angles = study.rng.uniform(0, 2 * np.pi, (fewest_repetitions, n, 1))
            estimates = np.exp(kappa * np.cos(angles - points)).mean(axis=1) / special.i0(kappa)  # their mean is 1
            squares.append(((estimates - 1) ** 2).mean(axis=1))
        study.spread_exponent("spread", -0.5, sizes, np.transpose(squares))
    coverage = np.mean([claim["low"] <= -0.5 <= claim["high"] for claim in study.claims])
    assert coverage == pytest.approx(0.95, abs=3 * np.sqrt(0.95 * 0.05 / TRIALS))


@pytest.mark.parametrize("q", [1, 2, 3])
def test_quadrature_gives_the_known_second_moment(q):
    """The square of a von Mises kernel is a multiple of the one with twice its concentration."""
    study, k = Study(settings_with(q=q, density={"angles": [0], "kappas": 3}), 0), 100
    Y = study.uniform(4)
    lengths = np.linalg.norm(2 * k * Y + 3 * study.truth.means, axis=1)
    known = np.exp(2 * naive.log_vmf_constant(q, k) + naive.log_vmf_constant(q, 3) - naive.log_vmf_constant(q, lengths))
    assert_allclose(second_moments(study, Y, 0.1)[0], known, rtol=1e-5)


@pytest.mark.parametrize("kernel", ["von_mises", "softplus"])
def test_second_moments_of_the_derivatives_agree_with_sampling(kernel):
    study = Study(settings_with(kernel=kernel), 0)
    y = study.truth.means[:1]
    observations = [study.estimate(x[None], 0.5, "exact") for x in study.draw(1000)]
    for name, moment in zip(["gradient", "hessian"], second_moments(study, y, 0.5)[1:], strict=True):
        squares = [squared_lengths(getattr(observation, name)(y))[0] for observation in observations]
        assert abs(np.mean(squares) - moment[0]) < 4 * stats.sem(squares)


def test_the_gap_in_the_bias_exponent_falls_as_h_squared(tmp_path):
    gaps = []
    for bandwidths in ([0.04, 0.08], [0.02, 0.04]):
        pointwise.run(settings_with(bandwidths=bandwidths), Files(), Files(findings=tmp_path / "found.json"))
        claims = json.loads((tmp_path / "found.json").read_text())["claims"]
        gaps.append([2 - claim["observed"] for claim in claims if claim["claim"].startswith("bias")])
    assert_allclose(np.divide(*gaps), [4, 4, 4], rtol=0.05)


def test_all_kernels_ascend_from_the_same_starts_on_the_same_sample(monkeypatch):
    calls = {}

    def recording(study, X, starts, kernel):
        calls.setdefault(kernel, []).append(np.vstack([X, starts]))
        return np.ones((2, len(starts)))

    monkeypatch.setattr(algorithm, "_densities_along_paths", recording)
    algorithm._ascent(Study(settings_with(), 0))
    assert len(calls) > 1 and all(np.array_equal(cases, calls["von_mises"]) for cases in calls.values())


def test_each_status():
    bias, bound = "bias of the gradient against h", "rate of gradient ascent on f (upper bound)"
    rows = [
        (bias, 2, 1.99, 1.9, 2.08, np.nan, "agrees"),
        (bias, 2, 1.9, 1.85, 1.95, 1.91, "explained"),
        (bias, 2, 1.9, 1.85, 1.95, 1.99, "in range"),
        (bias, 2, 1.9, 1.85, 1.95, np.nan, "in range"),
        (bias, 2, 1.5, 0.5, 2.5, 1.5, "fails"),
        (bound, 0.9, 0.8, 0.7, 0.85, np.nan, "bound holds"),
        (bound, 0.9, 0.91, 0.85, 0.97, np.nan, "fails"),
        ("distance between the updates", 0, 3e-16, 2e-16, 4e-16, np.nan, "agrees"),
        ("chance of a wrong count at n = 25 (limit)", 0, 0.3, 0.2, 0.4, np.nan, "not judged"),
        ("chance of a wrong count at n = 100 (limit)", 0, 0.3, 0.2, 0.4, np.nan, "fails"),
    ]
    table = pd.DataFrame(rows, columns=["claim", "predicted", "observed", "low", "high", "refined", "wanted"])
    assert list(judged(table)["status"]) == list(table["wanted"])
    with pytest.raises(ValueError, match="has no criterion"):
        judged(table.assign(claim="something new"))


def test_the_committed_statuses_follow_from_the_printed_numbers():
    table = pd.read_csv(ROOT / "results" / "theory.csv")
    pd.testing.assert_frame_equal(judged(table), table, rtol=1e-3)
