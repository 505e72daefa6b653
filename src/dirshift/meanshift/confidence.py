"""Confidence regions for the locations of modes. docs/significance.md explains them."""

import numpy as np

from .._base.checks import Array
from ..kde.estimate import Estimate
from ..spaces import Lengths, Space
from ..sphere import norm
from .mode_variance import ModeVariance

CONFIDENCE = 0.95
# In a pseudo-inverse, eigenvalues below this fraction of the largest belong to the normal direction.
COVARIANCE_CUTOFF = 1e-12
# A mode whose region would reach farther in some direction is not determined.
MAX_RADIUS = np.radians(60)
OUTLINE_POINTS = 73


def mode_covariances(estimate: Estimate, modes: Array, **tuning: float) -> Array:
    """Return the covariance of each mode's location, in ambient coordinates: NaN if the data does not determine it.

    It is widened for the error in its own estimate, so that `ellipse_scale` standard deviations give the region.
    """
    from scipy.special import fdtri

    space, q = estimate.space, estimate.space.q
    covariances = np.full((len(modes), space.columns, space.columns), np.nan)
    if not estimate.kernel.is_differentiable:  # the Hessian misses the curvature that lies in the jumps of the slope
        return covariances
    variance = ModeVariance(estimate, **tuning)
    for i, mode in enumerate(modes):
        if (found := variance.at(mode)) is not None and found.rows >= q + 1:
            hotellings_quantile = (found.rows - 1) / (found.rows - q) * q * fdtri(q, found.rows - q, CONFIDENCE)
            covariances[i] = found.covariance * hotellings_quantile / ellipse_scale(q) ** 2
    radii = confidence_radii(space, space.outward_covariances(covariances)).reshape(len(modes), len(space.factors))
    is_direction = [factor.is_bounded for factor in space.factors]
    covariances[(radii[:, is_direction] > MAX_RADIUS).any(axis=1)] = np.nan
    return covariances


def _half_axes(covariances: Array, q: int) -> Array:
    """Return the q principal axes of each covariance as rows, each one standard deviation long."""
    variances, axes = np.linalg.eigh(covariances)
    return (axes * np.sqrt(np.maximum(variances, 0))[:, None])[:, :, -q:].transpose(0, 2, 1)


def ellipse_scale(q: int) -> float:
    """Return how many standard deviations a confidence ellipse extends."""
    from scipy.special import chdtri

    return float(np.sqrt(chdtri(q, 1 - CONFIDENCE)))


def confidence_radii(space: Space, covariances: Array) -> Lengths:
    """Return each confidence ellipse's longest half-axis in each factor; NaN where there is none.

    The covariances and the radii are in the caller's units.
    """
    radii = []
    for factor, block in zip(space.factors, space.blocks, strict=True):
        longest = norm(_half_axes(np.nan_to_num(covariances[:, block, block]), factor.q)[:, -1])
        radii.append(np.where(np.isnan(covariances[:, 0, 0]), np.nan, longest * ellipse_scale(space.q)))
    return space.by_factor(radii)


def confidence_outlines(space: Space, modes: Array, covariances: Array) -> Array:
    """Return the edge of each region in a low-dimensional space: shape (k, points, d). On the circle, it is an arc."""
    half_axes = ellipse_scale(space.q) * _half_axes(np.nan_to_num(covariances), space.q)
    half_axes *= np.pi / np.maximum(norm(half_axes), np.pi)[..., None]  # no farther than the antipode
    turn = np.linspace(0, 2 * np.pi, OUTLINE_POINTS)
    unit_circle = np.column_stack([np.cos(turn), np.sin(turn)])
    return space.exp_map(modes[:, None], unit_circle[:, : space.q] @ half_axes)


def covers(space: Space, modes: Array, covariances: Array, points: Array) -> Array:
    """Tell whether each mode's confidence region holds the corresponding point. An undetermined one holds all."""
    offsets = space.log_map(modes, space.nearest_image(points, modes))
    precisions = np.linalg.pinv(np.nan_to_num(covariances), rcond=COVARIANCE_CUTOFF, hermitian=True)
    return np.einsum("ki,kij,kj->k", offsets, precisions, offsets) <= ellipse_scale(space.q) ** 2
