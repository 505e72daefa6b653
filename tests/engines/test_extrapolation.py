import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dirshift import kernels, vmf
from dirshift.engines import make_engine
from dirshift.engines.extrapolation import sum_of_steps
from dirshift.spaces import Sphere
from tests import naive

H = 0.25
STEPS = 8


@given(st.floats(-1, 1), st.floats(-1, 1), st.integers(1, 64), st.integers(1, 64))
def test_an_extrapolated_step_adds_up_steps_that_change_evenly(step, change, count, last_count):
    total = sum(step + number * change for number in range(count))
    assert sum_of_steps(step, count, step - last_count * change, last_count) == pytest.approx(total, abs=1e-9)


def on_flat_data(q, engine, steps):
    """Return an engine, and the naive paths from some of its points, of shape (steps, starts, columns)."""
    X = vmf.sample(np.eye(q + 1)[0], 0, 8000, 0)
    paths = [X[:10]]
    for _ in range(steps):
        paths.append(naive.step(X, paths[-1], H))
    return make_engine(Sphere(q), X, np.full(len(X), 1 / len(X)), kernels.VON_MISES, H, engine), np.array(paths)


@pytest.mark.parametrize("q", [2, 3])
def test_extrapolated_steps_lead_farther_along_the_naive_path(q):
    engine, paths = on_flat_data(q, "fast", 400)
    ends, _ = engine.shift(paths[0], STEPS)
    np.testing.assert_allclose(np.linalg.norm(ends, axis=1), 1)
    gaps = np.linalg.norm(paths - ends, axis=2)
    # An extrapolated step may end between two points of the path, so the gap is taken across it.
    nearest = np.minimum(gaps.argmin(axis=0), len(paths) - 2), np.arange(len(ends))
    along = naive.unit(np.diff(paths, axis=0)[nearest])
    offsets = ends - paths[nearest]
    across = offsets - np.sum(offsets * along, axis=1, keepdims=True) * along
    assert np.linalg.norm(across, axis=1).max() < 0.01 * H
    assert np.mean(nearest[0]) > 1.2 * STEPS


@pytest.mark.parametrize("q", [2, 3])
@pytest.mark.parametrize(
    ("name", "steps", "precise"), [("exact", STEPS, False), ("fast", STEPS, True), ("fast", 1, False)]
)
def test_exact_precise_and_single_steps_are_plain(q, name, steps, precise):
    engine, paths = on_flat_data(q, name, steps)
    np.testing.assert_allclose(engine.shift(paths[0], steps, precise)[0], paths[steps], atol=1e-3 * H)
