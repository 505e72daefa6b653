"""Each test takes some of Numba's private interfaces away in a new process, and checks the answers."""

import json

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests import naive
from tests.helpers import python

from .hiding import IMPORT_HIDE

PRELUDE = IMPORT_HIDE + "import numba\nfrom numba.core import caching, cpu, dispatcher, runtime\n"
# Numba then refuses the option with a KeyError, as it does any unknown one.
DROP_OPTIONS = """
for owner in cpu.CPUTargetOptions.__mro__:
    for name in {"_nrt", "no_cfunc_wrapper", "forceinline"} & set(vars(owner)):
        delattr(owner, name)
"""
DENSITY = """
import dirshift
print(dirshift.DirectionalKDE(0.5, "biweight").fit([[0, 0, 0, 1]]).density([[0, 0, 0, 1]])[0])
"""
H = 0.3
STEPS = f"""
import dirshift, numpy
for q, engine in ((2, "fast"), (2, "exact"), (4, "exact")):
    X = dirshift.vmf.sample(numpy.eye(q + 1)[0], 10, 3000, 0)
    model = dirshift.DirectionalMeanShift({H}, engine=engine).fit(X)
    print([X.tolist(), model.cluster_centers_[:1].tolist()])
"""


def check_modes(printed):
    """The largest cluster's centre is a fixed point of the mean shift step."""
    assert len(printed.splitlines()) == 3
    for line in printed.splitlines():
        X, mode = map(np.array, json.loads(line))
        assert_allclose(naive.unit(np.exp((mode @ X.T - 1) / H**2) @ X), mode, atol=1e-4)


@pytest.mark.slow
def test_every_engine_works_without_the_private_options(tmp_path):
    check_modes(python(PRELUDE + DROP_OPTIONS + STEPS, NUMBA_CACHE_DIR=str(tmp_path)))


@pytest.mark.slow
def test_the_options_are_kept_if_only_their_table_moves():
    code = "del cpu.CPUTargetOptions\nfrom dirshift._base.compiling import INLINE_OPTIONS\nprint(*INLINE_OPTIONS)"
    assert {"_nrt", "no_cfunc_wrapper", "forceinline"} < set(python(PRELUDE + code).split())


@pytest.mark.slow
@pytest.mark.parametrize(
    ("removal", "is_cached"),
    [
        (DROP_OPTIONS, True),
        ("hide(dispatcher.Dispatcher, '_cache')", True),
        ("hide(caching.Cache, '_load_overload')", True),
        ("hide(type(runtime.rtsys), 'initialize')", True),
        ("hide(dispatcher._CompileStats, 'cache_misses')", True),
        ("hide(dispatcher.Dispatcher, 'overloads')", True),
        ("hide(dispatcher.Dispatcher, 'stats')", False),
    ],
    ids=["options", "_cache", "_load_overload", "rtsys", "cache_misses", "overloads", "stats"],
)
def test_a_first_and_a_second_run_are_right(tmp_path, removal, is_cached):
    for _ in range(2):
        log = python(PRELUDE + removal + DENSITY, NUMBA_CACHE_DIR=str(tmp_path), NUMBA_DEBUG_CACHE="1")
        assert_allclose(float(log.split()[-1]), naive.normaliser("biweight", 3, 0.5))
    assert ("data loaded" in log) == is_cached and "saved" not in log


def test_a_normal_start_compiles_nothing_to_learn_the_options():
    code = "import numba\nnumba.njit = None\nfrom dirshift._base.compiling import OPTIONS\nprint(OPTIONS['_nrt'])"
    assert python(code) == "False\n"
