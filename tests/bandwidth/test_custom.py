"""Multiples of a selector, and users' own selectors."""

import json
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from dirshift import DirectionalKDE, DirectionalMeanShift, select_bandwidth, study
from dirshift.bandwidth import custom
from dirshift.spaces import Line, Product, Sphere
from tests import naive

X = naive.blobs(2, 200)


def by_spread(X):
    return np.sqrt(1 - np.linalg.norm(X.mean(axis=0))) * len(X) ** (-1 / 6)


@pytest.fixture
def registered(monkeypatch):
    monkeypatch.setattr(custom, "REGISTERED", {})
    study.selector(by_spread)


@pytest.mark.parametrize("text", ["0.5*rot", "rot*0.5", "5e-1 * rot"])
def test_a_multiple(text):
    assert DirectionalKDE(text).fit(X).bandwidth_ == pytest.approx(select_bandwidth(X) / 2)


def test_a_multiple_scales_each_factor_of_a_product():
    space, points = Product(Sphere(2), Line()), np.column_stack([X, np.arange(200)])
    assert_allclose(select_bandwidth(points, "2*rot", space=space), 2 * select_bandwidth(points, space=space))


@pytest.mark.parametrize("text", ["0*rot", "-1*rot", "rot*rot", "nan*rot", "*rot", "2*rott", "2*3*rot"])
def test_a_bad_multiple_is_refused(text):
    with pytest.raises(ValueError, match="rot"):
        DirectionalKDE(text).fit(X)


def test_the_command_takes_a_multiple(command):
    command("simulate", "--output", "points.csv")
    whole, half = (
        json.loads(command("cluster", "points.csv", "--json", "--bandwidth", h)[1]) for h in ("rot", "0.5*rot")
    )
    assert half["bandwidth"] == pytest.approx(whole["bandwidth"] / 2)
    status, _, error = command("cluster", "points.csv", "--bandwidth", "0*rot")
    assert status and "positive number" in error and "Traceback" not in error


@pytest.mark.parametrize("bandwidth", ["by_spread", by_spread])
def test_a_selector_by_its_name_or_itself(bandwidth, registered):
    with_duplicates = np.vstack([X, X[:50]])
    model = DirectionalMeanShift(bandwidth).fit(with_duplicates)
    assert model.bandwidth_ == pytest.approx(by_spread(with_duplicates))
    custom.REGISTERED.clear()
    assert_array_equal(pickle.loads(pickle.dumps(model)).predict(X), model.labels_[:200])


def test_a_selector_gets_the_weights_or_is_refused():
    weights = np.linspace(1, 2, 200)

    def weighted(X, weights):
        return 1 - np.linalg.norm(np.average(X, axis=0, weights=weights))

    assert select_bandwidth(X, weighted, sample_weight=weights) == pytest.approx(weighted(X, weights))
    with pytest.raises(ValueError, match="no parameter `weights`"):
        select_bandwidth(X, by_spread, sample_weight=weights)


@pytest.mark.parametrize("h", [0, np.nan, None, [0.1, 0.2]])
def test_a_selector_that_gives_no_bandwidth_is_named(h):
    def careless(X):
        return h

    with pytest.raises(ValueError, match="careless"):
        select_bandwidth(X, careless)


def test_a_built_in_name_cannot_be_taken():
    def rot(X):
        return 1

    with pytest.raises(ValueError, match="built-in"):
        study.selector(rot)
