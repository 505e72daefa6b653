"""The reference against the paper's numbers and independent formulas. tests/engines holds the engines to it."""

from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special, stats

import dirshift
from dirshift import paper, reference
from tests import naive
from tests.helpers import python


@pytest.mark.parametrize("q", [1, 2, 3, 40])
@pytest.mark.parametrize("h", [0.1, 0.5, 3])
def test_the_density_is_a_mean_of_vmf_densities(q, h):
    X, Y = naive.blobs(q, 20), naive.blobs(q, 5)
    expected = np.mean([stats.vonmises_fisher(x, h**-2).pdf(Y) for x in X], axis=0)
    assert_allclose(reference.density(X, Y, h), expected, rtol=1e-10)


@pytest.mark.parametrize("q", [1, 2, 5])
@pytest.mark.parametrize("h", [1e-4, 3e-5, 1e-8])
def test_at_tiny_bandwidths_the_kernel_is_gaussian(q, h):
    flat = np.random.default_rng(0).normal(size=(30, q))
    X = naive.unit(np.c_[h * flat, np.ones(30)])
    terms = stats.norm.pdf(flat[:, None] - flat).prod(axis=2)
    assert_allclose(reference.density(X, X, h), terms.mean(axis=1) / h**q, rtol=1e-6)
    assert_allclose(reference.step(X, X, h)[:, :q] / h, terms @ flat / terms.sum(axis=1, keepdims=True), atol=1e-6)


def test_a_step_from_far_away_goes_to_the_nearest_point_and_one_with_no_direction_stays():
    assert_allclose(reference.step([[1, 0], [0, 1]], [[-0.8, -0.6]], 1e-3), [[0, 1]])
    assert_allclose(reference.mean_shift([[1, 0], [-1, 0]], [[0, 1]], 0.5), [[0, 1]])


def test_the_papers_modes_on_the_circle():
    X, _ = paper.sample_circle(60, np.random.RandomState(123))
    modes, _ = paper.group(reference.mean_shift(X, X, 0.3))
    assert_allclose(np.arctan2(modes[:, 1], modes[:, 0]), [1.50285, 0.37261], atol=5e-6)


def test_the_papers_first_blurred_sample():
    X = paper.sample_vmf([1, 0, 0], 5, 1000, np.random.RandomState(123))
    modes, _ = paper.group(reference.blurring_mean_shift(X, dirshift.select_bandwidth(X)))
    assert len(modes) == 12


def test_it_loads_on_first_use_and_without_the_compiler():
    code = "import sys, dirshift; print('scipy' in sys.modules); dirshift.reference.step; print('numba' in sys.modules)"
    assert python(code).split() == ["False", "False"]


def test_the_method_page_shows_the_source():
    page = (Path(__file__).parents[1] / "docs" / "method.md").read_text(encoding="utf-8")
    assert f"```python\n{Path(reference.__file__).read_text(encoding='utf-8')}```" in page


@pytest.mark.parametrize("q", [1, 2, 5, 383])
@pytest.mark.parametrize("h", [0.5, 1, 50])
def test_the_constant_holds_at_any_dimension(q, h):
    """Its closed form is a confluent hypergeometric function. The usual Bessel function underflows at high q."""
    log_area = np.log(2) + (q + 1) / 2 * np.log(np.pi) - special.gammaln((q + 1) / 2)
    log_c = 1 / h**2 - log_area - np.log(special.hyp0f1((q + 1) / 2, 1 / (4 * h**4)))
    pole = np.eye(1, q + 1)
    assert np.log(reference.density(pole, pole, h)[0]) == pytest.approx(log_c, abs=1e-11)
