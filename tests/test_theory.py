import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize
from scipy.spatial.distance import directed_hausdorff

from dirshift import DirectionalKDE, from_angles, theory, vmf
from tests import naive


@pytest.mark.parametrize("kernel", naive.KERNELS)
def test_mean_shift_is_gradient_ascent(kernel):
    X = naive.blobs(3, 100)
    kde = DirectionalKDE(0.4, kernel).fit(X)
    assert_allclose(
        theory.gradient_ascent(kde, X, theory.adaptive_step_size(kde, X), 1)[1],
        naive.step(X, X, 0.4, kernel),
        atol=1e-13,
    )


def test_gradient_ascent_converges_at_the_hessians_rate():
    mixture = vmf.Mixture([[0, 0, 1]], 4)
    distances = np.linalg.norm(theory.gradient_ascent(mixture, [[0.6, 0, 0.8]], 0.1, 50)[:, 0, :2], axis=1)
    assert_allclose(distances[-1] / distances[-2], 1 - 0.1 * 4 * mixture.density([[0, 0, 1]])[0], rtol=1e-8)


def test_modes_of_a_mixture():
    mixture = vmf.Mixture(from_angles([0, 70]), [8, 6], [3, 2])
    peaks = [
        optimize.minimize_scalar(lambda a: -mixture.density(from_angles(a))[0], bounds=b).x
        for b in ((-20, 25), (50, 90))
    ]
    assert_allclose(mixture.modes(), from_angles(peaks), atol=1e-6)
    assert_allclose(vmf.Mixture(from_angles([0, 30]), 5).modes(), from_angles([15]), atol=1e-12)


def test_hausdorff():
    A, B = naive.blobs(2, 7), naive.blobs(2, 4, 1)
    assert_allclose(theory.hausdorff(A, B), max(directed_hausdorff(A, B)[0], directed_hausdorff(B, A)[0]))


@pytest.mark.parametrize("q", [1, 2, 7])
def test_radial_constants(q):
    assert_allclose(
        [theory.radial_constant(kernel, q) for kernel in naive.KERNELS[:3]], [1, q / 2 + 1, q / 2 + 2], rtol=1e-9
    )
