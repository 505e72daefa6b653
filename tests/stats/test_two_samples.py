import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.spatial.distance import cdist
from scipy.stats import permutation_test, vonmises

from dirshift import DirectionalKDE, DirshiftWarning, from_angles, from_lonlat, sphere, stats, to_angles, vmf
from dirshift.stats import _two_sample
from dirshift.stats._groups import holm


def test_the_reversal_test(azores):
    normal, reverse = azores
    assert np.round(stats.two_sample_test(normal, -reverse, method="watson_f"), 4).tolist() == [2.6397, 0.0789]


def test_tigers_and_macaques(animals):
    pair = [animals("Zone == 2", f"Sps == {name}") for name in ("tiger", "macaque")]
    assert round(stats.two_sample_test(*pair, method="watson_u2").statistic, 3) == 2.049
    assert stats.overlap(*pair) == pytest.approx(0.42, abs=0.01)


def energy(X, Y):
    return (2 * cdist(X, Y).mean() - cdist(X, X).mean() - cdist(Y, Y).mean()) * len(X) * len(Y) / (len(X) + len(Y))


def test_the_p_value_is_that_of_all_permutations():
    Z = np.vstack([vmf.sample([1, 0, 0], 3, 6, 0), vmf.sample([0, 1, 0], 3, 5, 1)])
    exact = permutation_test((np.arange(6), np.arange(6, 11)), lambda i, j: energy(Z[i], Z[j]), alternative="greater")
    found = stats.two_sample_test(Z[:6], Z[6:])
    assert found.statistic == pytest.approx(exact.statistic) and found.pvalue == pytest.approx(exact.pvalue, abs=0.01)


@given(st.sampled_from([1, 2, 6]), st.integers(0, 99))
def test_axes_are_compared_by_their_projections(q, seed):
    X, Y = np.split(vmf.sample(np.eye(q + 1)[0], 1, 20, seed), [8])
    projections = (sphere.outer(own).reshape(len(own), -1) / np.sqrt(2) for own in (X, Y))
    assert stats.two_sample_test(X, Y, axial=True, n_resamples=1).statistic == pytest.approx(energy(*projections))


@given(st.sampled_from(_two_sample.METHODS), st.integers(0, 99))
def test_the_order_of_the_rows_changes_nothing(method, seed):
    X, Y = np.split(from_angles(np.random.default_rng(seed).normal(0, 30, 50).round(-1)), [20])
    found = [stats.two_sample_test(X[::step], Y[::step], method=method, n_resamples=99) for step in (1, -1)]
    assert found[0] == found[1]


@pytest.mark.parametrize("method", ["energy", "watson_u2"])
def test_another_rounding_is_no_difference(method):
    pairs = [np.split(vmf.sample([1, 0], 3, 2000, seed), 2) for seed in range(10)]
    pairs = [(from_angles(to_angles(X, 8).round(), 8), from_angles(to_angles(Y).round())) for X, Y in pairs]
    assert sum(stats.two_sample_test(*pair, method=method, n_resamples=99).pvalue <= 0.05 for pair in pairs) <= 2


def test_weights_can_undo_a_bias():
    def pvalues(seed):
        biased, fair = vmf.sample([1, 0], 0.8, 150, seed), vmf.sample([1, 0], 0, 150, 1000 + seed)
        both = (None, 1 / vmf.density(biased, [1, 0], 0.8))
        return [stats.two_sample_test(biased, fair, x_weight=weights, n_resamples=99).pvalue for weights in both]

    plain, weighted = np.mean(np.array([pvalues(seed) for seed in range(60)]) <= 0.05, axis=0)
    assert plain > 0.9 and weighted < 0.13


def test_many_places_give_nearly_the_same_statistic(monkeypatch):
    X, Y = vmf.sample([1, 0, 0], 10, 400, 0), vmf.sample([1, 0, 0], 5, 400, 1)
    monkeypatch.setattr(_two_sample, "MAX_PLACES", 300)
    assert stats.two_sample_test(X, Y, n_resamples=9).statistic == pytest.approx(energy(X, Y), rel=0.1)


def test_watsons_f_warns_of_diffuse_samples():
    with pytest.warns(DirshiftWarning, match="concentrated"):
        stats.two_sample_test(*np.split(vmf.sample([1, 0], 0.2, 80, 0), 2), method="watson_f")


def test_samples_of_other_dimensions_are_refused():
    with pytest.raises(ValueError, match="X has 3 columns, but Y has 4"):
        stats.two_sample_test(np.eye(3), np.eye(4))


def test_holms_adjustment():
    assert holm(np.array([0.04, 0.01, 0.03, 0.6])).tolist() == pytest.approx([0.09, 0.04, 0.09, 0.6])


def test_the_overlap_on_the_circle_is_near_the_true_one():
    true = quad(lambda x: min(vonmises.pdf(x, 4), vonmises.pdf(x, 2, loc=1)), -np.pi, np.pi)[0]
    X, Y = vmf.sample([1, 0], 4, 4000, 0), vmf.sample([np.cos(1), np.sin(1)], 2, 4000, 1)
    assert stats.overlap(X, Y) == pytest.approx(true, abs=0.025)


def test_narrow_clusters_that_alternate_do_not_overlap():
    X, Y = (vmf.Mixture(from_angles(np.arange(5) * 72 + shift), 400).sample(200, 0)[0] for shift in (0, 36))
    assert stats.overlap(X, Y) < 0.02


@pytest.mark.parametrize("axial", [False, True])
def test_the_overlap_on_the_sphere_is_an_integral(axial):
    X, Y = (vmf.sample(mean, 15, 50, 0) for mean in from_lonlat([0, 25], [0, 0]))
    lattice = sphere.even_points(2, 40_000)
    densities = [DirectionalKDE(0.2, axial=axial).fit(own).density(lattice) for own in (X, Y)]
    found = stats.overlap(X, Y, bandwidth=0.2, axial=axial)
    assert found == pytest.approx(4 * np.pi * np.minimum(*densities).mean(), abs=0.005)
    assert stats.overlap(Y, X, bandwidth=0.2, axial=axial) == pytest.approx(found)
    assert stats.overlap(X, X, axial=axial) == pytest.approx(1)
