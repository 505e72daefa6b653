"""Algorithm 1 of the paper, as it stands: plain steps from any starts."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ._base.checks import Array, as_count, as_directions, as_positive
from ._base.docstrings import OF_THE_PAPER, other_parameters
from .bandwidth.smoothing import Smoothing, estimate_density
from .engines.base import ROUNDING
from .kde.sample import sample_on_sphere
from .meanshift.climb import warn_if_slow

# Typical number of steps in a path that no attracting ball ends early.
TYPICAL_STEPS = 50


class Paths(NamedTuple):
    """Where mean shift took each start.

    Attributes
    ----------
    points : ndarray of shape (m, q + 1)
        Where each start ended.
    n_iter : ndarray of shape (m,)
        The steps that each took.
    converged : ndarray of shape (m,)
        False where the steps ran out, or no data is within the support of a compact kernel.
    path : ndarray of shape (steps + 1, m, q + 1), or None
        Every position, from the starts on. A start that has stopped stays where it is.
    """

    points: Array
    n_iter: Array
    converged: Array
    path: Array | None


@other_parameters(OF_THE_PAPER)
def mean_shift(
    X: ArrayLike,
    starts: ArrayLike | None = None,
    bandwidth: float | str = "rot",
    *,
    kernel: str = "von_mises",
    sample_weight: ArrayLike | None = None,
    tol: float = 1e-8,
    max_iter: int = 1000,
    return_path: bool = False,
    engine: str = "exact",
) -> Paths:
    """Move each start by mean shift steps until a step is short.

    A short step does not prove a mode. For clusters, use `DirectionalMeanShift`.

    Parameters
    ----------
    starts : array_like of shape (m, q + 1), optional
        Where the paths begin. By default, at the data.
    sample_weight : array_like of shape (n,), optional
        Relative weights of the rows of `X`.
    tol : float
        A start stops after a step no longer than `tol` bandwidths.
    max_iter : int
        The maximum number of steps from each start.
    return_path : bool
        Whether to keep every position.
    engine : {"exact", "fast", "auto"}
        How to compute the kernel sums; see `DirectionalKDE`.

    Returns
    -------
    Paths
        The named tuple (points, n_iter, converged, path).
    """
    sample = sample_on_sphere(X, sample_weight)
    Y = as_directions(X) if starts is None else as_directions(starts, "starts", columns=sample.space.columns)
    tol = as_positive(tol, "tol")
    max_iter = as_count(max_iter, "max_iter")
    estimate = estimate_density(sample, Smoothing(bandwidth, kernel, engine), for_mean_shift=True)
    warn_if_slow(estimate.engine, len(Y), min(max_iter, TYPICAL_STEPS))

    n_iter = np.zeros(len(Y), int)
    converged = np.zeros(len(Y), bool)
    path = [Y.copy()]
    active = np.arange(len(Y))
    for _ in range(max_iter):
        Y[active], lengths = estimate.engine.shift(Y[active], precise=True)
        n_iter[active] += 1
        converged[active] = lengths <= tol * estimate.h + ROUNDING / 2
        active = active[~converged[active] & ~np.isnan(lengths)]
        if return_path:
            path.append(Y.copy())
        if not len(active):
            break
    return Paths(Y, n_iter, converged, np.array(path) if return_path else None)
