import shutil
from pathlib import Path

import pytest
from numpy.testing import assert_allclose

import dirshift
from tests import naive
from tests.helpers import python

pytestmark = pytest.mark.slow


def test_read_only_install_caches_elsewhere_and_compiles_once(tmp_path):
    package = tmp_path / "site" / "dirshift"
    shutil.copytree(Path(dirshift.__file__).parent, package, ignore=shutil.ignore_patterns("__pycache__"))
    for folder in [path.parent for path in package.rglob("__init__.py")]:
        (folder / "__pycache__").touch()  # a file in the cache's way stops root too
    code = "import dirshift; print(dirshift.DirectionalKDE(0.5).fit([[0, 1]]).density([[0, 1]])[0])"
    folders = {
        "PYTHONPATH": str(package.parent),
        "XDG_CACHE_HOME": str(tmp_path / "cache"),
        "HOME": str(tmp_path),
        "NUMBA_CACHE_DIR": "",
    }
    first, second = (python(code, NUMBA_DEBUG_CACHE="1", **folders) for _ in range(2))
    assert "saved" in first and "saved" not in second and "data loaded" in second
    assert list(tmp_path.rglob("*.nbc")) and not list(package.rglob("*.nbc"))
    assert_allclose(float(second.split()[-1]), naive.normaliser("von_mises", 1, 0.5))


DENSITY = (
    "import dirshift; print(dirshift.DirectionalKDE(0.5, 'biweight').fit([[0, 0, 0, 1]]).density([[0, 0, 0, 1]])[0])"
)


def overwrite_the_middle(data):
    middle = len(data) // 8
    return data[:middle] + bytes(len(data) // 8) + data[middle + len(data) // 8 :]


@pytest.mark.parametrize(
    ("suffix", "damage"),
    [("nbi", lambda data: b"rubbish"), ("nbc", lambda data: data[:100]), ("nbc", overwrite_the_middle)],
    ids=["index", "cut short", "machine code"],
)
def test_a_damaged_cache_is_replaced(tmp_path, suffix, damage):
    expected = python(DENSITY, NUMBA_CACHE_DIR=str(tmp_path))
    for path in tmp_path.rglob(f"*.{suffix}"):
        path.write_bytes(damage(path.read_bytes()))
    assert python(DENSITY, NUMBA_CACHE_DIR=str(tmp_path)) == expected
    log = python(DENSITY, NUMBA_CACHE_DIR=str(tmp_path), NUMBA_DEBUG_CACHE="1")
    assert "data loaded" in log and "saved" not in log


def test_a_cache_that_cannot_be_written_is_done_without(tmp_path):
    full_disk = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (200, 200))\n"
    printed = python(full_disk + DENSITY, NUMBA_CACHE_DIR=str(tmp_path), PYTHONDONTWRITEBYTECODE="1")
    assert_allclose(float(printed), naive.normaliser("biweight", 3, 0.5))
    assert not list(tmp_path.rglob("*.nbc"))


def test_the_library_runs_with_the_compiler_off():
    code = """
import numpy as np, dirshift

@dirshift.kernels.register(decay=1.0)
def mine(r):
    return np.exp(-r), -np.exp(-r), np.exp(-r)

X = dirshift.from_angles([355, 0, 5, 90, 95])
for kernel in ("von_mises", "mine"):
    print(*dirshift.DirectionalMeanShift(0.2, kernel).fit(X).labels_)
"""
    assert python(code, NUMBA_DISABLE_JIT="1").splitlines() == ["0 0 0 1 1"] * 2


def test_compiling_is_announced_once_and_only_on_an_empty_cache(tmp_path):
    code = """
import numpy as np
from dirshift._base import progress
from dirshift.neighbours.kd_tree import KDTree
progress.on_compiling.append(lambda: print("compiling"))
KDTree(np.eye(3))
"""
    assert [python(code, NUMBA_CACHE_DIR=str(tmp_path)) for _ in range(2)] == ["compiling\n", ""]
