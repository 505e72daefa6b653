"""The procedure and the samples of Zhang & Chen (2021), with their quirks, for reproducing its numbers.

For new work, use the estimators: these functions stop on short steps and merge modes within a fixed 8 degrees.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import sphere
from .bandwidth import resolve
from .blurring import until_entropy_rests
from .checks import Array, as_choice, as_count, as_directions
from .density import Estimate
from .sample import prepare
from .traps import grid_cells
from .vmf import Mixture

__all__ = [
    "Result",
    "blurring",
    "confusion",
    "group",
    "mean_shift",
    "misclassification",
    "sample_circle",
    "sample_mixture",
    "sample_vmf",
]

TOLERANCE, MERGE_GAP = 1e-7, 1e-2


class Result(NamedTuple):
    """The outcome of a published procedure. Groups are numbered in the order of their first rows."""

    modes: Array
    labels: Array
    steps: int
    bandwidth: float
    points: Array
    path: Array | None = None


def _estimate(X: ArrayLike, bandwidth: float | str, kernel: str, engine: str) -> Estimate:
    sample = prepare(X).sample
    return Estimate(sample, resolve(bandwidth, sample, kernel), kernel, engine, climbing=True)


def mean_shift(
    X: ArrayLike,
    bandwidth: float | str = "rot",
    *,
    stop: str = "largest",
    max_iter: int = 5000,
    return_path: bool = False,
    kernel: str = "von_mises",
    engine: str = "auto",
) -> Result:
    """Step all points together until 1 - y_new.y_old is at most 1e-7, and group the end points.

    Parameters
    ----------
    X : array_like of shape (n, q + 1)
        Unit vectors: the data, and the starts.
    bandwidth : float or str
    stop : {"largest", "mean"}
        Which summary of the points' steps must meet the tolerance. Table 1 uses the mean.
    max_iter : int
    return_path : bool
        Whether to keep every position, in an array of shape (steps + 1, n, q + 1).
    kernel : str
    engine : {"auto", "exact", "fast"}

    Returns
    -------
    Result
    """
    estimate, Y = _estimate(X, bandwidth, kernel, engine), as_directions(X)
    by_mean = as_choice(stop, ("largest", "mean"), "stop") == "mean"
    places, path = np.arange(len(Y)), [Y]
    for step in range(1, as_count(max_iter, "max_iter") + 1):
        Y, lengths = estimate.engine.shift(Y, precise=True)
        if return_path:
            path.append(Y[places])
        if (lengths[places] ** 2).mean() / 2 <= TOLERANCE if by_mean else lengths.max() ** 2 / 2 <= TOLERANCE:
            break
        if step % 8 == 0:  # paths that have met, to eleven digits, go on as one
            _, firsts, merged = np.unique(grid_cells(Y, 1e-11), return_index=True, return_inverse=True)
            Y, places = Y[firsts], merged[places]
    return Result(*group(Y[places]), step, estimate.h, Y[places], np.array(path) if return_path else None)


def blurring(
    X: ArrayLike, bandwidth: float | str = "rot", *, max_iter: int = 5000, kernel: str = "von_mises"
) -> Result:
    """Blur the data until the entropy of the steps rests, and group the end points.

    Parameters
    ----------
    X : array_like of shape (n, q + 1)
        Unit vectors.
    bandwidth : float or str
    max_iter : int
    kernel : str

    Returns
    -------
    Result
    """
    estimate, Y = _estimate(X, bandwidth, kernel, "exact"), as_directions(X)
    Y, steps = until_entropy_rests(estimate, Y, np.full(len(Y), 1 / len(Y)), TOLERANCE, as_count(max_iter, "max_iter"))
    return Result(*group(Y), steps, estimate.h, Y)


def group(points: Array) -> tuple[Array, Array]:
    """Put each point in the last group whose first member is within 1 - cos <= 0.01, or else in a new one.

    Returns
    -------
    modes : ndarray
        The first members.
    labels : ndarray of shape (n,)
    """
    labels = np.full(len(points), -1)
    firsts: list[int] = []
    while labels.min() < 0:
        first = int(labels.argmin())
        labels[first:][1 - points[first:] @ points[first] <= MERGE_GAP] = len(firsts)
        firsts.append(first)
    return points[firsts], labels


def confusion(truth: ArrayLike, labels: ArrayLike) -> Array:
    """Count the points by true component (rows) and cluster (columns), with the best pairing on the diagonal."""
    from scipy.optimize import linear_sum_assignment

    rows, columns = (np.unique(np.asarray(values), return_inverse=True)[1] for values in (truth, labels))
    if rows.shape != columns.shape:
        raise ValueError(f"truth and labels must have the same shape, not {rows.shape} and {columns.shape}")
    counts = np.zeros((rows.max() + 1, max(rows.max(), columns.max()) + 1), int)
    np.add.at(counts, (rows, columns), 1)
    paired = linear_sum_assignment(counts, maximize=True)[1]
    return counts[:, np.append(paired, np.setdiff1d(np.arange(counts.shape[1]), paired))]


def misclassification(truth: ArrayLike, labels: ArrayLike) -> float:
    """Return the share of points that differ under the best one-to-one pairing of clusters with components."""
    counts = confusion(truth, labels)
    return float((counts.sum() - counts.trace()) / counts.sum())


def sample_vmf(mean: ArrayLike, kappa: float, n: int, rng: np.random.RandomState) -> Array:
    """Draw `n` points by rejection from the uniform distribution, in the paper's order of draws."""
    mean = np.asarray(mean, dtype=float)
    proposals = sphere.unit(rng.standard_normal((n, len(mean))))
    kept = list(proposals[rng.random_sample(n) < np.exp(kappa * (proposals @ mean - 1))])
    while len(kept) < n:
        x = rng.standard_normal(len(mean))
        x /= np.sqrt(x @ x)
        if rng.random_sample() < np.exp(kappa * (x @ mean - 1)):
            kept.append(x)
    return np.reshape(kept, (n, len(mean)))


def sample_mixture(mixture: Mixture, n: int, rng: np.random.RandomState) -> tuple[Array, Array]:
    """Draw `n` points and their labels, in the paper's order of draws. One component draws no labels."""
    count = len(mixture.means)
    labels = rng.choice(count, n, p=mixture.weights) if count > 1 else np.zeros(n, int)
    X = np.empty((n, mixture.q + 1))
    for label, (mean, kappa) in enumerate(zip(mixture.means, mixture.kappas, strict=True)):
        X[labels == label] = sample_vmf(mean, kappa, int((labels == label).sum()), rng)
    return X, labels


def sample_circle(n: int, rng: np.random.RandomState) -> tuple[Array, Array]:
    """Draw `n` points and their labels from the paper's mix of a truncated Laplace and a von Mises density."""
    labels = rng.choice(2, n, p=[0.5, 0.5])
    count = int((labels == 0).sum())
    angles = [angle for angle in rng.laplace(size=count) if abs(angle) <= np.pi]
    while len(angles) < count:
        angles += [angle for angle in [rng.laplace()] if abs(angle) <= np.pi]
    X = np.empty((n, 2))
    X[labels == 0] = np.column_stack([np.cos(angles), np.sin(angles)])
    X[labels == 1] = sample_vmf([0, 1], 6, n - count, rng)
    return X, labels
