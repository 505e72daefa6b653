import numba
import numpy as np
from numpy.testing import assert_allclose

from dirshift._base import exponential


def test_inlined_exponential():
    exp = numba.njit(exponential.exp)
    x = np.linspace(-700, 700, 5001)
    assert_allclose([exp(value) for value in x], np.exp(x), rtol=2e-13)
    assert (exp(0.0), exp(-800.0), exp(-np.inf)) == (1, 0, 0)
