"""The procedure and the samples of Zhang & Chen (2021), with their quirks, for reproducing its numbers.

For new work, use the estimators: these functions stop on short steps and merge modes within a fixed 8 degrees.
`dirshift.reference` has the same iterations in plain NumPy.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import sphere
from ._base.checks import Array, as_choice, as_count, as_directions, as_positive
from ._base.docstrings import OF_THE_PAPER, other_parameters
from .bandwidth.smoothing import Smoothing, estimate_density
from .kde.sample import sample_on_sphere, weights_of
from .meanshift.blurring import blur_by_published_rule
from .neighbours import group_by_cell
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

# Both are values of 1 - cos(angle): the step length at which to stop (the paper's epsilon), and the radius of a group.
TOLERANCE = 1e-7
MERGE_GAP = 1e-2
# At this interval, paths that coincide to within SAME_PATH are merged. It saves time, and no printed digit changes.
STEPS_BETWEEN_MERGES = 8
SAME_PATH = 1e-11
# The second component of the density on the circle.
CIRCLE_MEAN = (0, 1)
CIRCLE_KAPPA = 6

_SUMMARIES: dict[str, Callable[[Array], float]] = {"largest": np.max, "mean": np.mean}


class Result(NamedTuple):
    """The outcome of a published procedure.

    Attributes
    ----------
    modes : ndarray of shape (k, q + 1)
        The first end point of each group.
    labels : ndarray of shape (n,)
        Groups are numbered in the order of their first rows.
    steps : int
        How many steps were taken.
    bandwidth : float
        The h that was used.
    points : ndarray of shape (n, q + 1)
        Where each row ended.
    path : ndarray of shape (steps + 1, n, q + 1), or None
        Every position, if it was asked for.
    """

    modes: Array
    labels: Array
    steps: int
    bandwidth: float
    points: Array
    path: Array | None = None


@other_parameters(OF_THE_PAPER)
def mean_shift(
    X: ArrayLike,
    bandwidth: float | str = "rot",
    *,
    stop: str = "largest",
    max_iter: int = 5000,
    return_path: bool = False,
    kernel: str = "von_mises",
    engine: str = "auto",
    tol: float = TOLERANCE,
) -> Result:
    """Step all points together until 1 - y_new.y_old is at most `tol`, and group the end points.

    Parameters
    ----------
    X : array_like of shape (n, q + 1)
        Unit vectors: the data, and the starts.
    stop : {"largest", "mean"}
        Which summary of the points' steps must meet the tolerance. Table 1 uses the mean.
    return_path : bool
        Whether to keep every position.
    engine : {"auto", "exact", "fast"}
        How to compute the kernel sums; see `DirectionalKDE`.
    tol : float
        The epsilon of Algorithm 1. It does not scale with h.

    Returns
    -------
    Result
        The groups, and the number of steps.
    """
    summary = _SUMMARIES[as_choice(stop, _SUMMARIES, "stop")]
    tol = as_positive(tol, "tol")
    estimate = estimate_density(sample_on_sphere(X), Smoothing(bandwidth, kernel, engine), for_mean_shift=True)
    Y = as_directions(X)
    point_of_row = np.arange(len(Y))
    path = [Y]
    for step in range(1, as_count(max_iter, "max_iter") + 1):
        Y, lengths = estimate.engine.shift(Y, precise=True)
        if return_path:
            path.append(Y[point_of_row])
        if summary(lengths[point_of_row] ** 2) / 2 <= tol:
            break
        if step % STEPS_BETWEEN_MERGES == 0:
            kept, merged_into = group_by_cell(Y, SAME_PATH)
            Y = Y[kept]
            point_of_row = merged_into[point_of_row]
    ends = Y[point_of_row]
    return Result(*group(ends), step, estimate.h, ends, np.array(path) if return_path else None)


@other_parameters(OF_THE_PAPER)
def blurring(
    X: ArrayLike,
    bandwidth: float | str = "rot",
    *,
    max_iter: int = 5000,
    kernel: str = "von_mises",
    tol: float = TOLERANCE,
) -> Result:
    """Blur the data until the steps are short or their entropy stops changing, and group the end points.

    Parameters
    ----------
    tol : float
        The paper's epsilon: stop once the mean of 1 - y_new.y_old is at most this. Whatever its value, blurring also
        stops once the entropy of those values changes by at most 1e-8.

    Returns
    -------
    Result
        The groups, and the number of steps.
    """
    tol = as_positive(tol, "tol")
    estimate = estimate_density(sample_on_sphere(X), Smoothing(bandwidth, kernel, "exact"))
    Y = as_directions(X)
    weights = weights_of(X, None, len(Y))
    ends, steps = blur_by_published_rule(estimate, Y, weights / weights.sum(), tol, as_count(max_iter, "max_iter"))
    return Result(*group(ends), steps, estimate.h, ends)


def group(points: Array) -> tuple[Array, Array]:
    """Put each point in the last group whose first member is within 1 - cos <= 0.01, or else in a new one.

    Parameters
    ----------
    points : ndarray of shape (n, q + 1)
        The ends of paths, as unit vectors.

    Returns
    -------
    modes : ndarray of shape (k, q + 1)
        The first members.
    labels : ndarray of shape (n,)
        The group of each point.
    """
    labels = np.full(len(points), -1)
    first_members: list[int] = []
    while labels.min() < 0:
        first = int(labels.argmin())
        is_near = 1 - points[first:] @ points[first] <= MERGE_GAP
        labels[first:][is_near] = len(first_members)
        first_members.append(first)
    return points[first_members], labels


@other_parameters(OF_THE_PAPER)
def confusion(truth: ArrayLike, labels: ArrayLike) -> Array:
    """Count the points by true component (rows) and cluster (columns), with the best pairing on the diagonal."""
    from scipy.optimize import linear_sum_assignment

    rows = np.unique(np.asarray(truth), return_inverse=True)[1]
    columns = np.unique(np.asarray(labels), return_inverse=True)[1]
    if rows.shape != columns.shape:
        raise ValueError(f"truth and labels must have the same shape, not {rows.shape} and {columns.shape}")
    counts = np.zeros((rows.max() + 1, max(rows.max(), columns.max()) + 1), int)
    np.add.at(counts, (rows, columns), 1)
    _, paired = linear_sum_assignment(counts, maximize=True)
    unpaired = np.setdiff1d(np.arange(counts.shape[1]), paired)
    return counts[:, np.append(paired, unpaired)]


@other_parameters(OF_THE_PAPER)
def misclassification(truth: ArrayLike, labels: ArrayLike) -> float:
    """Return the share of points that differ under the best one-to-one pairing of clusters with components."""
    counts = confusion(truth, labels)
    return float((counts.sum() - counts.trace()) / counts.sum())


@other_parameters(OF_THE_PAPER)
def sample_vmf(mean: ArrayLike, kappa: float, n: int, rng: np.random.RandomState) -> Array:
    """Draw from a vMF by rejection from the uniform distribution, in the paper's order of draws.

    Parameters
    ----------
    mean : array_like of shape (q + 1,)
        The mean direction.
    kappa : float
        The concentration. A high one makes this sampler very slow.
    """
    mean = np.asarray(mean, dtype=float)
    proposals = sphere.unit(rng.standard_normal((n, len(mean))))
    kept = list(proposals[rng.random_sample(n) < np.exp(kappa * (proposals @ mean - 1))])
    while len(kept) < n:
        x = rng.standard_normal(len(mean))
        x /= np.sqrt(x @ x)
        if rng.random_sample() < np.exp(kappa * (x @ mean - 1)):
            kept.append(x)
    return np.reshape(kept, (n, len(mean)))


@other_parameters(OF_THE_PAPER)
def sample_mixture(mixture: Mixture, n: int, rng: np.random.RandomState) -> tuple[Array, Array]:
    """Draw points and their labels from a mixture, in the paper's order of draws. One component draws no labels.

    Parameters
    ----------
    mixture : dirshift.vmf.Mixture
        The distribution.
    """
    count = len(mixture.means)
    labels = rng.choice(count, n, p=mixture.weights) if count > 1 else np.zeros(n, int)
    X = np.empty((n, mixture.q + 1))
    for label, (mean, kappa) in enumerate(zip(mixture.means, mixture.kappas, strict=True)):
        X[labels == label] = sample_vmf(mean, kappa, int((labels == label).sum()), rng)
    return X, labels


@other_parameters(OF_THE_PAPER)
def sample_circle(n: int, rng: np.random.RandomState) -> tuple[Array, Array]:
    """Draw points and their labels from the paper's mix of a truncated Laplace and a von Mises density."""
    labels = rng.choice(2, n, p=[0.5, 0.5])
    laplace_count = int((labels == 0).sum())
    angles = [angle for angle in rng.laplace(size=laplace_count) if abs(angle) <= np.pi]
    while len(angles) < laplace_count:
        angle = rng.laplace()
        if abs(angle) <= np.pi:
            angles.append(angle)
    X = np.empty((n, 2))
    X[labels == 0] = np.column_stack([np.cos(angles), np.sin(angles)])
    X[labels == 1] = sample_vmf(CIRCLE_MEAN, CIRCLE_KAPPA, n - laplace_count, rng)
    return X, labels
