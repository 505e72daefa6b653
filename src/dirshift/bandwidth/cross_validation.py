"""Likelihood and least-squares cross-validation, for the von Mises kernel.

Ties would send both to h = 0. Copies of a record are therefore left out together. Ties that come from
rounding are separate observations: they stay in, and the search keeps above the spacing of the grid.
"""

import math
from collections.abc import Callable

import numpy as np

from .. import vmf
from ..checks import Array
from ..engines import make_engine
from ..jit import exp
from ..kernels import VON_MISES, Kernel
from ..sample import Sample
from .rule import WIDEST, difference_order, minimise, neighbour_gaps, spread

# Larger data is thinned to this many distinct points, for q <= 2 and above.
SUBSAMPLE, SUBSAMPLE_HIGH_Q = 15_000, 5_000


def rounding_step(sample: Sample) -> float:
    """Return the spacing of the grid that the data was rounded to, or 0 if that causes few ties."""
    tied = sample.weights**2 > 1.000001 * sample.squares
    if sample.q > 2 or len(tied) < 3 or sample.weights[tied].sum() < 0.02:
        return 0.0
    gaps = neighbour_gaps(sample.points, 2)[tied]
    # On a grid, a point's two nearest neighbours are equally far.
    on_grid = gaps[:, 1] < 1.001 * gaps[:, 0]
    return float(np.quantile(gaps[on_grid, 0], 0.9)) if on_grid.sum() >= 3 and on_grid.mean() > 0.25 else 0.0


def _left_out(sample: Sample, h: float, keep_ties: bool) -> Array:
    """Return the log density at each point, as estimated without it or its mirror image."""
    engine = make_engine(*sample.mirrored(), VON_MISES, h)
    logs = engine.sums(sample.points, 0, skip_self=True).log_value
    own = sample.squares / sample.weights if keep_ties else sample.weights
    share = 0.5 if sample.axial else 1.0
    with np.errstate(divide="ignore"):
        if sample.axial:  # the mirror image is the farthest point, so taking it out loses no digits
            logs += np.log1p(-np.minimum(np.exp(np.log(own / 2) - 2 / h**2 - logs), 1 - 1e-15))
        logs = np.logaddexp(
            logs, np.log(share * np.maximum(sample.weights - own, 0) * (sample.weights > 1.000001 * own))
        )
    return logs + VON_MISES.log_normaliser(sample.q, h) - np.log(np.maximum(1 - own, 1e-16))


def likelihood_loss(sample: Sample, h: float, keep_ties: bool = False) -> float:
    return -float(sample.weights @ _left_out(sample, h, keep_ties))


def _tabulated(r: float, table: Array) -> tuple[float, float, float]:
    """A profile whose logarithm is in `table[1:]`, at steps of 1 / `table[0]`."""
    place = min(max(r * table[0], 0.0), 1e9)
    i = min(int(place), len(table) - 3)
    return exp(table[i + 1] + (place - i) * (table[i + 2] - table[i + 1])), 0.0, 0.0


def squares_loss(sample: Sample, h: float, keep_ties: bool = False) -> float:
    """Return a number with the same minimum as the criterion, which itself overflows at high q."""
    q, k = sample.q, h**-2
    # Convolved with itself, the kernel is close to one of bandwidth h sqrt(2).
    r = np.linspace(0, min(k, 60 + 4 * q), 8193)
    half_length = np.sqrt(np.maximum(1 - r / k, 0))
    logs = -vmf.log_peak(q, 2 * k * half_length) - 2 * r / (1 + half_length)
    convolved = Kernel("convolved", _tabulated, gaussian=True, table=np.append(1 / r[1], logs - logs[0]))
    overlap = make_engine(*sample.mirrored(), convolved, h * math.sqrt(2)).sums(sample.points, 0).value
    square = math.log(sample.weights @ overlap) + logs[0] + 2 * VON_MISES.log_normaliser(q, h)
    cross = np.logaddexp.reduce(_left_out(sample, h, keep_ties) + np.log(2 * sample.weights))
    return difference_order(square, cross)


def _select(sample: Sample, loss: Callable[[Sample, float, bool], float], name: str) -> float:
    step = rounding_step(sample)
    part = sample.thinned(SUBSAMPLE_HIGH_Q if sample.q > 2 else 3 * SUBSAMPLE if step else SUBSAMPLE)
    keep_ties, scale = step > 0 and part is sample, math.sqrt(spread(part))
    nearest = np.quantile(neighbour_gaps(part.points), 0.1) / 4 if sample.q <= 2 else scale / 300
    high = min(WIDEST, max(4 * scale, 2 * step))
    low = min(max(0.7 * step, nearest, 1e-8), high / 2)
    h = minimise(lambda h: loss(part, h, keep_ties), low, high, name, widest_dip=keep_ties)
    # The best h falls with the number of independent points, as its power -1 / (q + 4).
    ratio = (sample.weights @ sample.weights) / (part.weights @ part.weights)
    return max(h * float(ratio) ** (1 / (sample.q + 4)), min(0.7 * step, h))


def lcv(sample: Sample) -> float:
    return _select(sample, likelihood_loss, "lcv")


def lscv(sample: Sample) -> float:
    return _select(sample, squares_loss, "lscv")
