"""Algorithm 1 of the paper, as it stands: plain steps from any starts."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .bandwidth import resolve
from .checks import Array, as_count, as_directions, as_positive
from .climb import announce
from .density import Estimate
from .sample import prepare


class Paths(NamedTuple):
    """Where mean shift took each start."""

    points: Array
    n_iter: Array
    converged: Array
    path: Array | None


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
    X : array_like of shape (n, q + 1)
        The data, as unit vectors.
    starts : array_like of shape (m, q + 1), optional
        By default, the data.
    bandwidth : float or str
    kernel : str
    sample_weight : array_like of shape (n,), optional
    tol : float
        A start stops after a step no longer than `tol` bandwidths.
    max_iter : int
    return_path : bool
    engine : {"exact", "fast", "auto"}

    Returns
    -------
    points : ndarray of shape (m, q + 1)
    n_iter : ndarray of shape (m,)
    converged : ndarray of shape (m,)
        False where the steps ran out, or no data is in reach of a compact kernel.
    path : ndarray of shape (steps + 1, m, q + 1), or None
        Every position, from the starts on. A start that has stopped stays where it is.
    """
    sample = prepare(X, sample_weight).sample
    Y = as_directions(X) if starts is None else as_directions(starts, "starts", columns=sample.q + 1)
    tol, max_iter = as_positive(tol, "tol"), as_count(max_iter, "max_iter")
    estimate = Estimate(sample, resolve(bandwidth, sample, kernel), kernel, engine, climbing=True)
    announce(estimate.engine, len(Y), min(max_iter, 50))
    counts, converged, active, path = (np.zeros(len(Y), int), np.zeros(len(Y), bool), np.arange(len(Y)), [Y.copy()])
    for _ in range(max_iter):
        Y[active], lengths = estimate.engine.shift(Y[active], precise=True)
        counts[active] += 1
        converged[active] = lengths <= tol * estimate.h + 1e-15
        active = active[~converged[active] & ~np.isnan(lengths)]
        if return_path:
            path.append(Y.copy())
        if not len(active):
            break
    return Paths(Y, counts, converged, np.array(path) if return_path else None)
