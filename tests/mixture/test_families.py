import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import hyp1f1, ive

from dirshift import sphere
from dirshift.mixture.families import VonMisesFisher, Watson

dimensions = st.sampled_from([1, 2, 5, 40, 1000])


@given(dimensions, st.floats(0.1, 600))
def test_watsons_constant_and_concentration_are_kummers(q, kappa):
    c = (q + 1) / 2
    log_peak = kappa - np.log(hyp1f1(0.5, c, kappa)) - sphere.log_area(q)
    mean_squared_cosine = hyp1f1(1.5, c + 1, kappa) / hyp1f1(0.5, c, kappa) / (2 * c)
    assert Watson(q).log_peaks(np.array([kappa])).item() == pytest.approx(log_peak, rel=1e-9, abs=1e-9)
    assert Watson(q).concentrations(np.array([1 - mean_squared_cosine])).item() == pytest.approx(kappa, rel=1e-6)


@given(dimensions, st.floats(0.1, 1e4))
def test_the_concentration_inverts_the_ratio_of_bessel_functions(q, kappa):
    kappa *= q
    length = ive((q + 1) / 2, kappa) / ive((q - 1) / 2, kappa) if ive((q + 1) / 2, kappa) > 1e-250 else None
    if length is not None:
        assert VonMisesFisher(q).concentrations(np.array([1 - length**2])).item() == pytest.approx(
            kappa, rel=5e-3 if kappa > 1e5 else 1e-6
        )


@pytest.mark.parametrize(("q", "kappa"), [(1, 0.5), (2, 8), (1000, 1e8)])
def test_watsons_draws_have_their_concentration(q, kappa):
    angles = Watson(q).draw_angles(kappa, 100_000, np.random.default_rng(0))
    assert Watson(q).concentrations(np.mean(np.sin(angles) ** 2, keepdims=True)).item() == pytest.approx(
        kappa, rel=0.03
    )
    assert np.mean(angles > np.pi / 2) == pytest.approx(0.5, abs=0.01)
