"""A model matches a catalogue's factors to those that it was fitted to."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from dirshift import AdaptiveMeanShift, DirectionalKDE, DirectionalMeanShift, read

RNG = np.random.default_rng(0)
GROUP = np.repeat([0, 1], 60)
ROWS = pd.DataFrame(
    {
        "angle": RNG.normal(100, 5, 120),
        "depth (km)": RNG.normal(10 + 20 * GROUP, 1),
        "speed": RNG.normal(30 - 20 * GROUP, 1),
        "age (days)": RNG.normal(50, 5, 120),
    }
)


@pytest.mark.parametrize("kind", [AdaptiveMeanShift, DirectionalMeanShift])
def test_factors_in_another_order(kind):
    model = pickle.loads(pickle.dumps(kind().fit(read(ROWS, with_=["depth", "speed"]))))
    swapped = read(ROWS, with_=["speed", "depth"])
    assert len(set(model.labels_)) > 1
    assert_array_equal(model.predict(swapped), model.labels_)
    assert_array_equal(model.predict(swapped[:5]), model.labels_[:5])


def test_the_angles_of_a_torus_in_another_order():
    rows = pd.DataFrame({"phi": ROWS["angle"], "psi": ROWS["speed"]})
    model = DirectionalKDE().fit(fitted := read(rows))
    assert_allclose(model.score_samples(read(rows, angle="psi,phi")), model.score_samples(fitted))


def test_a_time_in_another_unit_is_converted():
    model = DirectionalKDE().fit(fitted := read(ROWS, with_="age"))
    in_hours = pd.DataFrame({"angle": ROWS["angle"], "age (hours)": 24 * ROWS["age (days)"]})
    assert_allclose(model.score_samples(read(in_hours, with_="age")), model.score_samples(fitted))


def test_what_cannot_be_matched_is_refused():
    model = DirectionalKDE().fit(read(ROWS, with_=["depth", "speed"]))
    with pytest.raises(ValueError, match="'km' and 'm'"):
        model.score_samples(read(ROWS.rename(columns={"depth (km)": "depth_m"}), with_=["depth_m", "speed"]))
    with pytest.raises(ValueError, match="was fitted to"):
        model.score_samples(read(ROWS, with_=["speed", "age"]))
    with pytest.warns(UserWarning, match="'velocity' was taken for the fitted 'speed'"):
        model.score_samples(read(ROWS.rename(columns={"speed": "velocity"}), with_=["depth", "velocity"]))


def test_another_cycle_is_refused():
    rows = pd.DataFrame({"t": pd.date_range("2020-01-01", periods=30, freq="29h")})
    with pytest.raises(ValueError, match="'year' and 'day'"):
        DirectionalKDE(0.3).fit(read(rows, angle="t", period="year")).score_samples(read(rows, angle="t", period="day"))


def test_a_missing_factor_is_named():
    with pytest.raises(ValueError, match="'speed'"):
        DirectionalKDE().fit(read(ROWS, with_=["depth", "speed"])).score_samples(read(ROWS, with_="depth"))


def test_another_frame_of_the_sky_is_refused():
    rows = pd.DataFrame({"ra": ROWS["angle"], "dec": ROWS["speed"]})
    with pytest.raises(ValueError, match="galactic"):
        DirectionalKDE().fit(read(rows)).score_samples(read(rows.set_axis(["glon", "glat"], axis=1)))
