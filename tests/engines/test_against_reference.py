"""Every engine and every wrapper against `dirshift.reference`, each within its stated accuracy."""

from functools import cache

import numpy as np
import pytest
from numpy.testing import assert_allclose

from dirshift import BlurringMeanShift, paper, reference
from dirshift.engines import make_engine
from dirshift.engines.base import Engine, Wrapper
from dirshift.engines.exact.blas import BlasEngine
from dirshift.engines.exact.generic import GenericEngine
from dirshift.engines.exact.pairs import PairEngine
from dirshift.engines.extrapolation import ExtrapolatedSteps
from dirshift.engines.sigma_points import SigmaPointSteps
from dirshift.engines.single_precision import EXACT_ACCURACY, FAST_ACCURACY, SinglePrecisionSteps, StepsWithFallback
from dirshift.engines.single_precision_blas import SinglePrecisionBlasSteps
from dirshift.engines.treecode.engine import Treecode
from dirshift.engines.treecode.interpolants import ChebyshevInterpolants
from dirshift.engines.treecode.proxies import ProxyPoints
from dirshift.kernels import VON_MISES
from dirshift.meanshift.seeding import climb_from_data, propagates_labels
from dirshift.spaces import Kind, Sphere
from tests import naive

H = 0.15
# Enough points for proxy points, interpolants, sigma points and shared paths all to take part.
N = 6000
CHECKED = slice(100)


def approximate(*data):
    engine = GenericEngine(*data)
    engine.is_exact = False
    return engine


def interpolants(*data):
    return ChebyshevInterpolants(ProxyPoints(Treecode(*data)))


def sigma_points(*data):
    return SigmaPointSteps(SinglePrecisionSteps(GenericEngine(*data), FAST_ACCURACY))


# How to build each, its q, the relative error of its sums, and the error of an ordinary step in bandwidths.
ENGINES = {
    "pairs, circle": (PairEngine, 1, 1e-12, 1e-12),
    "pairs": (PairEngine, 2, 1e-12, 1e-12),
    "generic": (GenericEngine, 3, 1e-12, 1e-12),
    "blas": (BlasEngine, 20, 1e-12, 1e-12),
    "approximate": (approximate, 3, 1e-12, 1e-12),
    "single precision": (lambda *data: SinglePrecisionSteps(PairEngine(*data), EXACT_ACCURACY), 2, 1e-12, 2e-5),
    "single precision, blas": (lambda *data: SinglePrecisionBlasSteps(BlasEngine(*data)), 20, 1e-12, 2e-5),
    "sigma points": (sigma_points, 3, 1e-12, 2e-2),
    "extrapolated sigma points": (lambda *data: ExtrapolatedSteps(sigma_points(*data)), 3, 1e-12, 2e-2),
    "treecode": (Treecode, 2, 1e-5, 1e-3),
    "proxy points": (lambda *data: ProxyPoints(Treecode(*data)), 2, 1e-5, 1e-3),
    "interpolants, circle": (interpolants, 1, 1e-5, 1e-3),
    "interpolants": (interpolants, 2, 1e-5, 1e-3),
    "extrapolated interpolants": (lambda *data: ExtrapolatedSteps(interpolants(*data)), 2, 1e-5, 1e-3),
}
each_engine = pytest.mark.parametrize("name", ENGINES)


@cache
def sample(q):
    """Return two touching clusters."""
    rng = np.random.default_rng(q)
    centres = naive.unit(np.eye(q + 1)[0] + [[0.25], [-0.25]] * np.eye(q + 1)[1])
    return naive.unit(centres[rng.integers(2, size=N)] + 0.13 / q**0.5 * rng.normal(size=(N, q + 1)))


@cache
def limits(q):
    return reference.mean_shift(sample(q), sample(q)[CHECKED], H, tol=1e-20)


def build(name, X=None):
    make, q, _, _ = ENGINES[name]
    X = sample(q) if X is None else X
    return make(Sphere(q), X, np.full(len(X), 1 / len(X)), VON_MISES, H)


def layers(engine):
    return [type(engine), *(layers(engine.inner) if isinstance(engine, Wrapper) else [])]


def test_no_engine_is_left_out():
    def descendants(cls):
        return {cls}.union(*map(descendants, cls.__subclasses__()))

    ours = {cls for cls in descendants(Engine) if cls.__module__.startswith("dirshift")}
    assert {cls for name in ENGINES for cls in layers(build(name))} == ours - {Engine, Wrapper, StepsWithFallback}


def test_the_samples_are_large_enough_for_each_acceleration():
    assert build("proxy points").tree.proxies.size
    assert build("sigma points").coarsest.substitute
    assert propagates_labels(build("sigma points"), N)
    engine = build("interpolants")
    assert np.mean(engine.sums(engine.points).value != engine.inner.sums(engine.points).value) > 0.5


@each_engine
def test_density(name):
    engine, tolerance = build(name), ENGINES[name][2]
    X = engine.points
    density = np.exp(engine.sums(X, order=0).log_value + VON_MISES.log_normaliser(engine.space, H))
    assert_allclose(density[CHECKED], reference.density(X, X[CHECKED], H), rtol=tolerance)


@each_engine
@pytest.mark.parametrize("precise", [False, True])
def test_one_step(name, precise):
    engine, tolerance = build(name), ENGINES[name][2 if precise else 3]
    Y = engine.points[CHECKED]
    expected = reference.step(engine.points, Y, H)
    moved, lengths = engine.shift(Y, precise=precise)
    assert_allclose(moved, expected, rtol=0, atol=tolerance * H)
    assert_allclose(lengths, np.linalg.norm(expected - Y, axis=1), rtol=0, atol=tolerance * H)


@each_engine
def test_the_limits_of_algorithm_1(name):
    engine = build(name)
    ball_of_point, balls = climb_from_data(engine, engine.points, engine.weights)
    assert len(set(ball_of_point[CHECKED])) == 2
    tolerance = 1e-6 if engine.is_exact else 1e-4
    assert_allclose(balls.centres[ball_of_point[CHECKED]], limits(engine.space.q), rtol=0, atol=tolerance * H)


@cache
def blurred(q):
    X = sample(q)[:600]
    return X, reference.blurring_mean_shift(X, H), paper.blurring(X, H).steps


@each_engine
def test_blurring(name):
    X, expected, steps = blurred(ENGINES[name][1])
    for _ in range(steps):
        X, _ = build(name, X).shift(X, precise=True)
    assert_allclose(X, expected, rtol=0, atol=steps * ENGINES[name][2] * H)


@pytest.mark.parametrize(("q", "engine"), [(1, "fast"), (2, "exact"), (2, "fast"), (3, "fast"), (20, "exact")])
def test_the_blurring_estimator(q, engine):
    X, expected, _ = blurred(q)
    model = BlurringMeanShift(H, stop="paper", engine=engine).fit(X)
    assert paper.misclassification(paper.group(expected)[1], model.labels_) == 0


class UnknownSpace(Sphere):
    """To the engines, a space that is neither a unit sphere nor made of spheres and lines."""

    kind = Kind.OTHER


@pytest.mark.parametrize(
    ("space", "name", "n", "expected"),
    [
        (Sphere(2), "exact", 100, [PairEngine]),
        (Sphere(2), "exact", 9000, [SinglePrecisionSteps, PairEngine]),
        (Sphere(20), "exact", 9000, [SinglePrecisionBlasSteps, BlasEngine]),
        (Sphere(2), "fast", 1000, [ChebyshevInterpolants, ProxyPoints]),
        (Sphere(2), "fast", 9000, [ExtrapolatedSteps, ChebyshevInterpolants, ProxyPoints]),
        (Sphere(3), "fast", 9000, [ExtrapolatedSteps, SigmaPointSteps, SinglePrecisionSteps, GenericEngine]),
        (UnknownSpace(2), "exact", 9000, [GenericEngine]),
        (UnknownSpace(20), "exact", 9000, [GenericEngine]),
        (UnknownSpace(2), "fast", 9000, [GenericEngine]),
    ],
)
def test_make_engine_composes(space, name, n, expected):
    engine = make_engine(space, naive.blobs(space.q, n), np.full(n, 1 / n), VON_MISES, H, name)
    assert layers(engine) == expected
    assert engine.is_exact == (name == "exact")
