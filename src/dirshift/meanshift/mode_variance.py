"""The sampling covariance of a mode. docs/significance.md derives it.

To first order it is H^-1 Cov(gradient) H^-1. But at a bandwidth that suits the density, the Hessian H is mostly noise,
and is overstated at a mode. So that formula is taken at a wider pilot bandwidth, and carried back to h as if the
cluster were Gaussian. A kernel counts as the Gaussian one of the same variance.
"""

from typing import NamedTuple

import numpy as np

from .._base.checks import Array
from ..kde.estimate import Estimate
from ..kde.rounding import ROUNDING_VARIANCE, rounding_step
from ..kde.sample import Sample
from ..kde.variance import MAX_INDEXED_RADIUS, MIN_INDEXED_POINTS
from ..neighbours import RadiusSearch
from ..sphere import squared_norm

# The pilot is the first of these multiples of h that locates the mode to this share of itself, or else the best.
PILOT_MULTIPLES = 1.2 ** np.arange(8)
PILOT_PRECISION = 0.11
# A mode stays within its cluster, however noisy the estimate. Its variance levels off at this share of the cluster's.
# scripts/statistics/regions.py compares other values of these two.
MAX_VARIANCE_SHARE = 0.5
# Rows beyond so many bandwidths have no weight to speak of.
REACH = 6
# On rounded data, the estimate has ripples below this bandwidth, in steps. A mode then keeps to a point of the grid.
SMOOTH_IN_STEPS = 0.7


class Variance(NamedTuple):
    covariance: Array  # in ambient coordinates
    rows: float  # the effective number that it rests on


class _Pilot(NamedTuple):
    """The sandwich formula at one bandwidth, along the principal axes of the log density's curvature."""

    bandwidth: float
    axes: Array  # (q, columns)
    covariance: Array  # (q, q)
    cluster_variances: Array  # of the Gaussian that would have that curvature
    rows: float

    @property
    def relative_error(self) -> float:
        return float(np.sqrt(self.covariance.diagonal().max()) / self.bandwidth)

    def log_gaussian_variances(self, h: float) -> Array:
        """Return the log variance of that Gaussian's estimated mode at a bandwidth, but for a term without h."""
        smoothed = self.cluster_variances + h**2
        of_squared_kernel = h**2 * (2 * self.cluster_variances + h**2)
        ratios = np.log(smoothed**2 / of_squared_kernel)
        return ratios.sum() / 2 + ratios


class ModeVariance:
    def __init__(
        self, estimate: Estimate, precision: float = PILOT_PRECISION, share: float = MAX_VARIANCE_SHARE
    ) -> None:
        self.precision = precision
        self.share = share
        self.sample = estimate.sample
        self.h = estimate.h * estimate.kernel.width(estimate.space)
        steps = np.array([rounding_step(marginal) for marginal in self.sample.marginals()]) * estimate.space.stretches
        self.steps = np.where(self.h < SMOOTH_IN_STEPS * steps, steps, 0.0)
        self.pilot_bandwidths = PILOT_MULTIPLES * max(self.h, SMOOTH_IN_STEPS * self.steps.max())
        reach = REACH * self.pilot_bandwidths[-1]
        is_local = estimate.space.is_low_dimensional and self.h < MAX_INDEXED_RADIUS / REACH
        is_large = len(self.sample.points) > MIN_INDEXED_POINTS
        self.search = RadiusSearch(self.sample.points, reach) if is_local and is_large else None

    def at(self, mode: Array) -> Variance | None:
        """Return None if the density is concave there at no pilot bandwidth."""
        space, *columns = self.sample
        near = slice(None) if self.search is None else self.search.near_any(space.all_images(mode[None]))
        local = Sample(space, *(column[near] for column in columns))
        pilots = []
        for bandwidth in self.pilot_bandwidths:
            if (pilot := _pilot(local, mode, bandwidth)) is not None:
                pilots.append(pilot)
                if pilot.relative_error <= self.precision:
                    break
        return self._carried_back(min(pilots, key=lambda pilot: pilot.relative_error)) if pilots else None

    def _carried_back(self, pilot: _Pilot) -> Variance:
        growth = np.exp(pilot.log_gaussian_variances(self.h) - pilot.log_gaussian_variances(pilot.bandwidth))
        limits = self.share * pilot.cluster_variances
        linear = growth * pilot.covariance.diagonal()
        growth *= np.divide(limits, limits + linear, out=np.ones(len(limits)), where=limits > 0)
        axes = np.sqrt(growth)[:, None] * pilot.axes
        covariance = axes.T @ pilot.covariance @ axes
        steps = np.repeat(self.steps, [factor.columns for factor in self.sample.space.factors])
        rounding_errors = pilot.axes.T @ pilot.axes * steps
        return Variance(covariance + ROUNDING_VARIANCE * rounding_errors.T @ rounding_errors, pilot.rows)


def _pilot(sample: Sample, mode: Array, bandwidth: float) -> _Pilot | None:
    space = sample.space
    offsets = np.array(space.images(sample.points)) - mode  # (images, points, columns)
    exponents = -squared_norm(offsets) / (2 * bandwidth**2)
    kernels = np.exp(exponents - exponents.max())
    kernels /= kernels.sum(axis=0) @ sample.weights
    rows = 1 / (kernels.sum(axis=0) ** 2 @ sample.squared_weights)
    shares = (kernels * sample.weights).ravel()
    mean = shares @ offsets.reshape(len(shares), -1)
    basis = space.tangent_basis(mode[None])[0]
    centred = (offsets - mean) @ basis.T
    flat = centred.reshape(len(shares), -1)

    # Minus the Hessian of the log density, in squared bandwidths. One point alone would have the `sharpest`.
    sharpest = np.eye(space.q) - basis @ space.weingarten_map(mode[None], mean[None])[0] @ basis.T
    scatter = (flat.T * shares) @ flat / bandwidth**2
    curvatures, axes = np.linalg.eigh(sharpest - scatter)
    if curvatures[0] <= 0 or rows < 2:
        return None
    influences = np.einsum("in,inq->nq", kernels, centred) @ axes / curvatures
    covariance = (influences.T * sample.squared_weights) @ influences * rows / (rows - 1)
    cluster_variances = bandwidth**2 * np.maximum((axes.T @ scatter @ axes).diagonal(), 0) / curvatures
    return _Pilot(bandwidth, axes.T @ basis, covariance, cluster_variances, float(rows))
