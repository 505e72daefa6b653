"""Density ridges, by subspace constrained mean shift on the log density."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from . import parallel, sphere
from .checks import Array, as_count, as_share, warn
from .density import Estimate, unscaled_hessian
from .regions import level
from .traps import representatives

# Steps shorter than this many bandwidths end a path.
TOLERANCE = 1e-7
# Larger data starts from one point in each cell of a grid this many bandwidths wide.
MOST_STARTS, START_SPACING = 5000, 1.0
# Ridge points are linked across gaps of up to this many bandwidths, within a cone around the ridge.
LONGEST_LINK, CONE_COSINE = 2.5, 0.85


@dataclass(frozen=True)
class Ridges:
    """Points on a density's ridges. As an array, it is `points`.

    Attributes
    ----------
    points : ndarray of shape (m, q + 1)
        Where each start that was used ended.
    rows : ndarray of shape (m,)
        Which of the given starts each point came from.
    converged : ndarray of shape (m,)
    lines : list of ndarray
        On the sphere, the converged points thinned and linked in order. A loop ends on its first point.
    """

    points: Array
    rows: Array
    converged: Array
    lines: list[Array]

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.array(self.points, dtype=dtype, copy=copy)


def _local(estimate: Estimate, Y: Array, dimension: int) -> tuple[Array, Array, Array]:
    """Return the constrained step, the gentlest curvature across the ridge, and the direction along it."""
    h, sums = estimate.h, estimate.engine.sums(Y, 2)
    value = np.where(sums.value > 0, sums.value, 1.0)[:, None]
    slope = sphere.tangent_projection(Y, sums.first) / value
    hessian = unscaled_hessian(sums, Y, h) / value[:, None] - slope[:, :, None] * slope[:, None] / h**2
    basis = sphere.tangent_basis(Y)
    curvatures, axes = _eigh(basis @ hessian @ basis.transpose(0, 2, 1))
    axes, count = axes.transpose(0, 2, 1) @ basis, estimate.q - dimension
    step = np.einsum("mj,mji->mi", sphere.dot(axes[:, :count], slope[:, None]), axes[:, :count])
    step /= np.maximum(sphere.norm(sums.pull(Y) / value), 1e-100)[:, None]
    return step, curvatures[:, count - 1], axes[:, -1]


def _eigh(A: Array) -> tuple[Array, Array]:
    """Like NumPy's, which is slow for many 2 x 2 matrices."""
    if A.shape[1] != 2:
        return np.linalg.eigh(A)
    middle, half = (A[:, 0, 0] + A[:, 1, 1]) / 2, (A[:, 0, 0] - A[:, 1, 1]) / 2
    radius, angle = np.hypot(half, A[:, 0, 1]), np.arctan2(A[:, 0, 1], half) / 2
    cos, sin = np.cos(angle), np.sin(angle)
    return np.column_stack([middle - radius, middle + radius]), np.array([[-sin, cos], [cos, sin]]).T


def _settle(estimate: Estimate, Y: Array, dimension: int, max_iter: int) -> tuple[Array, Array, Array]:
    """Return the end points, whether each converged, and the ridge's direction there."""
    h, Y, active = estimate.h, Y.copy(), np.arange(len(Y))
    converged, headings, last = np.zeros(len(Y), bool), np.zeros_like(Y), np.zeros_like(Y)
    with parallel.Tracker("ridges") as tracker:
        for _ in range(max_iter):
            if not len(active):
                break
            step, curvature, headings[active] = _local(estimate, Y[active], dimension)
            length = sphere.norm(step)
            # Close to the end, steps shrink by a steady ratio, so their sum can be taken at once.
            ratio = sphere.dot(step, last[active]) / np.maximum(sphere.dot(last[active], last[active]), 1e-300)
            leaping = (ratio > 0) & (length < 0.003 * h * (1 - ratio))
            Y[active] = sphere.unit(Y[active] + step / np.where(leaping, 1 - ratio, 1.0)[:, None])
            last[active] = np.where(leaping[:, None], 0.0, step)
            stopped = length < TOLERANCE * h + 1e-15
            converged[active] = stopped & (curvature < 0)
            active = active[~stopped]
            tracker.advance(1 - len(active) / len(Y))
    return Y, converged, headings


def link(points: Array, headings: Array, h: float) -> list[Array]:
    """Chain points that are each other's nearest neighbours along the ridge."""
    from scipy.spatial import KDTree

    kept = representatives(points, 0.1 * h)[0]
    points, headings = points[kept], headings[kept]
    i, j = KDTree(points).query_pairs(LONGEST_LINK * h, output_type="ndarray").T
    i, j = np.append(i, j), np.append(j, i)
    gaps = sphere.norm(points[j] - points[i])
    chords = (points[j] - points[i]) / np.maximum(gaps, 1e-300)[:, None]
    forward = sphere.dot(chords, headings[i])
    aligned = np.minimum(np.abs(forward), np.abs(sphere.dot(chords, headings[j]))) > CONE_COSINE
    order = np.flatnonzero(aligned)[np.argsort(gaps[aligned], kind="stable")]
    nearest = order[np.unique(2 * i[order] + (forward[order] > 0), return_index=True)[1]]
    wanted = set(zip(i[nearest].tolist(), j[nearest].tolist(), strict=True))
    linked: list[list[int]] = [[] for _ in points]
    for a, b in sorted(wanted):
        if (b, a) in wanted:
            linked[a].append(b)
    lines = []
    for first in sorted(range(len(points)), key=lambda a: len(linked[a])):  # open lines first, from their ends
        chain = [first]
        while linked[chain[-1]]:
            chain.append(linked[chain[-1]].pop())
            linked[chain[-1]].remove(chain[-2])
        if len(chain) > 1:
            lines.append(points[chain])
    return sorted(lines, key=len, reverse=True)


def find_ridges(estimate: Estimate, starts: Array | None, dimension: int, threshold: float, max_iter: int) -> Ridges:
    if estimate.engine.kernel.kinked:
        raise ValueError(f"kernel {estimate.kernel_name!r} has no curvature, and so no ridges; use 'von_mises'")
    if as_count(dimension, "dimension", least=0) >= estimate.q:
        raise ValueError(f"dimension of a ridge must be less than q = {estimate.q}, not {dimension}")
    if starts is None:
        starts = estimate.sample.mirrored()[0]
        if len(starts) > MOST_STARTS:
            starts = starts[representatives(starts, START_SPACING * estimate.h)[0]]
    rows = np.arange(len(starts))
    if threshold != 0:
        rows = rows[estimate.log_density(starts) >= level(estimate, 1 - as_share(threshold, "threshold")) - 1e-5]
    blocks = np.array_split(starts[rows], len(rows) * (estimate.q + 1) ** 2 // 4_000_000 + 1)
    parts = [_settle(estimate, block, dimension, as_count(max_iter, "max_iter")) for block in blocks]
    points, converged, headings = (np.concatenate(part) for part in zip(*parts, strict=True))
    if not converged.all():
        warn(f"{(~converged).sum():,} of {len(rows):,} starts did not converge to a ridge in {max_iter} steps")
    linkable = estimate.q == 2 and dimension == 1 and converged.any()
    return Ridges(points, rows, converged, link(points[converged], headings[converged], estimate.h) if linkable else [])
