"""Confidence regions for the locations of modes. docs/significance.md explains them."""

import numpy as np

from .._base.checks import Array
from ..kde.estimate import Estimate
from ..kde.variance import SamplingVariance
from ..spaces import Lengths, Space
from ..sphere import dot, norm

CONFIDENCE = 0.95
# In a pseudo-inverse, eigenvalues below these fractions of the largest belong to the normal direction.
HESSIAN_CUTOFF = 1e-9
COVARIANCE_CUTOFF = 1e-12
# The factors by which an ellipse's axis may be stretched, and the maximum q at which that is tried. At higher q, the
# ends of the axes lie in the density's tail, where the test of the gradient has no power.
STRETCHES = np.geomspace(1, 8, 36)
MAX_STRETCHED_Q = 10
OUTLINE_POINTS = 73


def mode_covariances(estimate: Estimate, modes: Array) -> Array:
    """Return the covariance of each mode's location, in ambient coordinates.

    To first order it is H^-1 Cov(gradient) H^-1. But noise on a broad maximum overstates the curvature H,
    so each axis is stretched until the gradient at its ends differs significantly from zero.
    """
    space = estimate.space
    if not estimate.kernel.is_differentiable:  # the Hessian misses the curvature that lies in the jumps of the slope
        return np.full((len(modes), space.columns, space.columns), np.nan)
    variance = SamplingVariance(estimate)
    gradient_covariances = np.array([variance.of_gradient(mode) for mode in modes])
    sums = estimate.engine.sums(modes, order=2, precise=True)
    inverse_hessians = np.linalg.pinv(sums.hessian(space, modes, estimate.h), rcond=HESSIAN_CUTOFF, hermitian=True)
    half_axes = _half_axes(inverse_hessians @ gradient_covariances @ inverse_hessians, space.q)
    if space.q <= MAX_STRETCHED_Q:
        precisions = np.linalg.pinv(gradient_covariances, rcond=COVARIANCE_CUTOFF, hermitian=True)
        for i, mode in enumerate(modes):
            half_axes[i] *= _stretches(estimate, mode, half_axes[i], precisions[i], sums.value[i])[:, None]
    return half_axes.transpose(0, 2, 1) @ half_axes


def _half_axes(covariances: Array, q: int) -> Array:
    """Return the q principal axes of each covariance as rows, each one standard deviation long."""
    variances, axes = np.linalg.eigh(covariances)
    return (axes * np.sqrt(np.maximum(variances, 0))[:, None])[:, :, -q:].transpose(0, 2, 1)


def _stretches(estimate: Estimate, mode: Array, half_axes: Array, precision: Array, sum_at_mode: float) -> Array:
    """Return the factor by which each half-axis must grow before the gradient is significant at both of its ends."""
    space = estimate.space
    scale = ellipse_scale(space.q)
    offsets = scale * np.multiply.outer([STRETCHES, -STRETCHES], half_axes)  # by end, factor and axis
    ends = space.exp_map(mode, offsets).reshape(-1, space.columns)
    sums = estimate.engine.sums(ends)
    gradients = space.tangent_projection(ends, sums.first)
    # Wald's test, with the gradient's variance taken as proportional to the density.
    is_significant = dot(gradients @ precision, gradients) * sum_at_mode >= scale**2 * sums.value
    is_outside = is_significant.reshape(offsets.shape[:3]) | (norm(offsets) > _antipode_distance(space) / 2)
    is_outside[:, -1] = True
    return STRETCHES[is_outside.argmax(axis=1)].max(axis=0)


def ellipse_scale(q: int) -> float:
    """Return how many standard deviations a confidence ellipse extends."""
    from scipy.special import chdtri

    return float(np.sqrt(chdtri(q, 1 - CONFIDENCE)))


def _antipode_distance(space: Space) -> float:
    return np.pi * space.diameter / 2


def confidence_radii(space: Space, covariances: Array) -> Lengths:
    """Return each confidence ellipse's longest half-axis in each factor; NaN where there is none.

    The covariances and the radii are in the caller's units.
    """
    radii = []
    for factor, block in zip(space.factors, space.blocks, strict=True):
        longest = norm(_half_axes(np.nan_to_num(covariances[:, block, block]), factor.q)[:, -1])
        radius = np.minimum(longest * ellipse_scale(space.q), _antipode_distance(factor))
        radii.append(np.where(np.isnan(covariances[:, 0, 0]), np.nan, radius))
    return space.by_factor(radii)


def confidence_outlines(space: Space, modes: Array, covariances: Array) -> Array:
    """Return the edge of each region in a low-dimensional space: shape (k, points, d). On the circle, it is an arc."""
    half_axes = ellipse_scale(space.q) * _half_axes(np.nan_to_num(covariances), space.q)
    half_axes *= np.pi / np.maximum(norm(half_axes), np.pi)[..., None]  # no farther than the antipode
    turn = np.linspace(0, 2 * np.pi, OUTLINE_POINTS)
    unit_circle = np.column_stack([np.cos(turn), np.sin(turn)])
    return space.exp_map(modes[:, None], unit_circle[:, : space.q] @ half_axes)


def covers(space: Space, modes: Array, covariances: Array, points: Array) -> Array:
    """Tell whether each mode's confidence region holds the corresponding point."""
    offsets = space.log_map(modes, space.nearest_image(points, modes))
    precisions = np.linalg.pinv(covariances, rcond=COVARIANCE_CUTOFF, hermitian=True)
    return np.einsum("ki,kij,kj->k", offsets, precisions, offsets) <= ellipse_scale(space.q) ** 2
