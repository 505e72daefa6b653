import numpy as np
import pytest
from numpy.testing import assert_allclose

from dirshift import kernels
from tests.helpers import python


def test_a_kernel_with_a_wrong_derivative_is_refused():
    def slipped(r):
        return np.exp(-2 * r), -np.exp(-2 * r), np.exp(-2 * r)

    with pytest.raises(ValueError, match="disagree"):
        kernels.register()(slipped)


PROGRAM = """
import numba, numpy as np
import settings
from dirshift import kernels

@numba.njit
def helper():
    return settings.RATE

@kernels.register()
def own(r):
    rate = {rate}
    value = np.exp(-rate * r)
    return value, -rate * value, rate * rate * value

print(kernels.get("own")(np.ones(1))[0, 0])
"""


@pytest.mark.parametrize("rate", ["settings.RATE", "helper()", "settings.TABLE[1500]", "settings.NAMED.rate"])
@pytest.mark.slow
def test_compiled_code_follows_every_constant_that_a_kernel_reads(tmp_path, rate):
    def run(value):
        (tmp_path / "settings.py").write_text(
            f"import collections, numpy\nRATE = {value}\nTABLE = numpy.ones(3000)\nTABLE[1500] = RATE\n"
            "NAMED = collections.namedtuple('Named', 'rate')(RATE)"
        )
        places = {"PYTHONPATH": str(tmp_path), "NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        return python(PROGRAM.format(rate=rate), NUMBA_DEBUG_CACHE="1", PYTHONDONTWRITEBYTECODE="1", **places)

    first, changed, unchanged = run(1.0), run(2.0), run(2.0)
    assert_allclose([float(log.split()[-1]) for log in (first, changed, unchanged)], np.exp([-1, -2, -2]))
    assert "data loaded" in unchanged and "saved" not in unchanged
