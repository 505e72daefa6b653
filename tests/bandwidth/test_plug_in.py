import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize

from dirshift import (
    from_angles,
    select_bandwidth,
)
from dirshift.bandwidth import plug_in, rule_of_thumb
from dirshift.vmf import Mixture
from tests import naive


def optimum(mixture, n, method):
    optima = {"ami": plug_in.amise_optimum, "emi": plug_in.mise_optimum, "gradient": plug_in.gradient_amise_optimum}
    return optima[method](mixture, n)


def test_plug_in_reference_values():
    mixture = Mixture([[0, 0, 1], [0, 0, -1], [1, 0, 0]], 5)
    assert_allclose([optimum(mixture, 300, method) for method in ("ami", "emi")], [0.21164, 0.23255], atol=1e-5)


@pytest.mark.parametrize(("q", "kappa"), [(1, 3), (2, 5000), (9, 20), (300, 700)])
def test_ami_of_one_vmf_is_the_rule_of_thumb(q, kappa):
    assert_allclose(
        optimum(Mixture(np.eye(q + 1)[:1], kappa), 500, "ami"), rule_of_thumb.vmf_optimum(q, kappa, 500), rtol=1e-8
    )


def test_emi_at_high_dimension_is_near_the_data_s_own_spread():
    assert 0.5 < optimum(Mixture(np.eye(301)[:2], 2000), 120, "emi") * 2000**0.5 < 2


def test_gradient_selector_minimises_the_gradients_error():
    mixture, n, angles = Mixture(from_angles([0, 100]), [4, 9]), 1e7, np.arange(4096) * 360 / 4096
    density, waves = np.fft.fft(mixture.density(from_angles(angles))) / 4096, np.fft.fftfreq(4096, 1 / 4096)

    def error(h):
        kernel = np.fft.fft(Mixture([[1, 0]], h**-2).density(from_angles(angles))).real * 2 * np.pi / 4096
        return np.sum(
            waves**2
            * (np.abs(density * (kernel - 1)) ** 2 + kernel**2 * (1 / (2 * np.pi) ** 2 - np.abs(density) ** 2) / n)
        )

    assert_allclose(optimum(mixture, n, "gradient"), optimize.minimize_scalar(error, bounds=(0.01, 0.3)).x, rtol=0.02)


@pytest.mark.parametrize("method", ["ami", "emi", "gradient"])
@pytest.mark.parametrize("kappa", [25, 4e8])
def test_plug_in_recovers_the_true_optimum(method, kappa):
    truth = Mixture(naive.unit([1, 1, 1] + 12 / kappa**0.5 * np.eye(3)), kappa)
    assert_allclose(select_bandwidth(truth.sample(1500, 0)[0], method), optimum(truth, 1500, method), rtol=0.1)
