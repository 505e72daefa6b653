"""What each acceleration gains alone: the engine that `make_engine` composes, with and without that one wrapper."""

from functools import partial

import numpy as np
from common import random_mixture, seconds, table
from corners import torus
from product_problems import TORUS
from sklearn.datasets import load_digits

from dirshift import kernels, sphere
from dirshift.engines.base import Wrapper
from dirshift.engines.exact.blas import BlasEngine
from dirshift.engines.exact.generic import GenericEngine
from dirshift.engines.exact.pairs import PairEngine
from dirshift.engines.extrapolation import ExtrapolatedSteps
from dirshift.engines.sigma_points import SigmaPointSteps
from dirshift.engines.single_precision import EXACT_ACCURACY, FAST_ACCURACY, SinglePrecisionSteps
from dirshift.engines.single_precision_blas import SinglePrecisionBlasSteps
from dirshift.engines.treecode.engine import Treecode
from dirshift.engines.treecode.interpolants import ChebyshevInterpolants
from dirshift.engines.treecode.proxies import ProxyPoints
from dirshift.kde.sample import prepare
from dirshift.meanshift.climb import climb
from dirshift.meanshift.seeding import climb_from_data
from dirshift.spaces import Sphere

# The two sides take turns, and each keeps its best time, which leaves out the compiling.
TURNS = 3

exact_single = partial(SinglePrecisionSteps, accuracy=EXACT_ACCURACY)
fast_single = partial(SinglePrecisionSteps, accuracy=FAST_ACCURACY)
# The fast engines, from the inside out.
ON_THE_SPHERE = Treecode, ProxyPoints, ChebyshevInterpolants, ExtrapolatedSteps
ELSEWHERE = GenericEngine, fast_single, SigmaPointSteps, ExtrapolatedSteps


class PythonLoop(Wrapper):
    """Repeats the steps in Python, to show why the compiled loop exists."""

    def shift(self, Y, steps=1, precise=False, max_extrapolation=0.0):
        for _ in range(steps):
            Y, lengths = self.inner.shift(Y, 1, precise)
        return Y, lengths


def uniform(n, q):
    return sphere.unit(np.random.default_rng(0).normal(size=(n, q + 1)))


def clusters(engine):
    climb_from_data(engine, engine.points, engine.weights)


def every_path(engine):
    climb(engine, engine.points)


def density(engine):
    engine.sums(engine.points, order=0)


def without(layer, layers, work=clusters):
    """Return the two sides of a comparison, each as its layers and its work."""
    return (layers, work), ([other for other in layers if other is not layer], work)


def comparisons():
    """Yield the acceleration, the workload's name, its data, and the two sides."""

    def data(X, h, kernel="von_mises", space=None):
        sample = prepare(X, space=space or Sphere(X.shape[1] - 1)).sample
        return sample.space, sample.points, sample.weights, kernels.get(kernel), h

    name = "Single precision"
    sides = without(exact_single, (PairEngine, exact_single))
    yield name, "exact, q = 2, h = 0.1, 5,000 points", data(random_mixture(5000), 0.1), sides
    sides = without(exact_single, (GenericEngine, exact_single))
    yield name, "exact, q = 5, h = 0.12, 5,000 points", data(random_mixture(5000, q=5), 0.12), sides
    sides = without(SinglePrecisionBlasSteps, (BlasEngine, SinglePrecisionBlasSteps))
    digits = load_digits().data
    yield f"{name}, BLAS", "the digits, q = 63, h = 0.3", data(sphere.unit(digits - digits.mean(axis=0)), 0.3), sides
    yield f"{name}, BLAS", "q = 50, h = 0.3, 5,000 points", data(random_mixture(5000, 10, 100, 50), 0.3), sides
    yield f"{name}, BLAS", "q = 383, h = 0.4, 3,000 points", data(random_mixture(3000, 10, 400, 383), 0.4), sides

    sides = without(SigmaPointSteps, ELSEWHERE)
    for n in 200_000, 1_000_000:
        yield "Sigma points", f"q = 3, h = 0.1, {n:,} points", data(random_mixture(n, q=3), 0.1), sides
    yield "Sigma points", "torus, h = 0.1, 200,000 points", data(torus(200_000), 0.1, space=TORUS), sides

    name = "Extrapolated steps"
    sides = without(ExtrapolatedSteps, ELSEWHERE)
    yield name, "q = 3, h = 0.2, 10,000 uniform points", data(uniform(10_000, 3), 0.2), sides
    sides = without(ExtrapolatedSteps, ON_THE_SPHERE)
    yield name, "q = 2, h = 0.05, 100,000 uniform points", data(uniform(100_000, 2), 0.05), sides

    sides = (ELSEWHERE, clusters), (ELSEWHERE, every_path)
    yield "Shared paths", "q = 3, h = 0.1, 50,000 points", data(random_mixture(50_000, q=3), 0.1), sides
    sides = ([Treecode], clusters), ([Treecode], every_path)
    yield "Shared paths", "`biweight`, h = 0.12, 50,000 points", data(random_mixture(50_000), 0.12, "biweight"), sides

    large = data(random_mixture(200_000), 0.05)
    for name, layer in ("Proxy points", ProxyPoints), ("Chebyshev interpolants", ChebyshevInterpolants):
        yield name, "q = 2, h = 0.05, 200,000 points", large, without(layer, ON_THE_SPHERE)
        yield name, "their density", large, without(layer, ON_THE_SPHERE, density)

    plain = ON_THE_SPHERE[:-1]
    sides = (plain, clusters), ((*plain, PythonLoop), clusters)
    yield "The compiled step loop", "q = 2, h = 0.2, 1,700 points", data(random_mixture(1700, 7, 10), 0.2), sides


def run(data, layers, work):
    """Compose an engine anew, so that its set-up is timed too."""
    innermost, *wrappers = layers
    engine = innermost(*data)
    for wrapper in wrappers:
        engine = wrapper(engine)
    work(engine)


def each_alone():
    rows = []
    for name, workload, data, sides in comparisons():
        turns = [[seconds(partial(run, data, *side), 1, warm=False) for side in sides] for _ in range(TURNS)]
        on, off = np.min(turns, axis=0)
        rows.append((name, workload, on, off, off / on, f"{1 - on / off:.0%}"))
    text = "Seconds to find every point's mode, with one acceleration on and off. Unnamed data is a vMF mixture."
    return f"{text}\n\n" + table(rows, "Acceleration", "Workload", "On", "Off", "Times faster", "Time saved")
