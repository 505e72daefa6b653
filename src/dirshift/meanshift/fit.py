"""From a sample to an estimate, to clusters, to one result. The estimators, the command and the workflow all go here.

It stands apart from the estimators because loading scikit-learn would double the time of a command.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .. import kernels
from .._base.checks import Array, as_choice, as_count, as_share
from .._base.errors import Option, listed, warn
from ..bandwidth import resolve
from ..engines import check_engine
from ..kde.estimate import Estimate
from ..kde.sample import Rows, Sample
from ..spaces import Lengths
from . import blurring
from .climb import warn_if_slow
from .clusters import Clusters, basins
from .confidence import confidence_radii, mode_covariances
from .merge_tree import merge_tree
from .sharing import likely_climbers
from .significance import Significance, significance_of_modes

# With fewer points than this, it is no surprise if most are clusters of their own.
FEWEST_POINTS_TO_WARN = 10


@dataclass(frozen=True)
class Smoothing:
    """How to estimate the density. The fields are those of `DirectionalKDE`."""

    bandwidth: Lengths | str = "rot"
    kernel: str = "von_mises"
    engine: str = "auto"


@dataclass(frozen=True)
class Clustering:
    """How to cluster."""

    blurring_stop: str | None = None  # a name from `blurring.STOPS`, or None for plain mean shift
    max_iter: int = 500  # of blurring
    significance: float | None = None  # the level at which clusters that fail the test are merged

    def __post_init__(self) -> None:
        as_count(self.max_iter, "max_iter")
        if self.blurring_stop is not None:
            as_choice(self.blurring_stop, blurring.STOPS, "stop")
        if self.significance is not None:
            as_share(self.significance, "significance")


class Modes(NamedTuple):
    """What is known about each cluster's mode. In a product, points have the columns of X, in their units.

    Attributes
    ----------
    centre : ndarray of shape (k, q + 1)
        The mode, as a unit vector.
    share : ndarray of shape (k,)
        The cluster's share of the weight.
    density : ndarray of shape (k,)
        The estimate at the mode.
    prominence : ndarray of shape (k,)
        The density, less that of the highest pass to a higher mode.
    score : ndarray of shape (k,)
        The prominence over its standard error.
    p_value : ndarray of shape (k,)
        Adjusted for the number of modes. It is 0 for the highest mode.
    covariance : ndarray of shape (k, q + 1, q + 1)
        Of the mode's place, in its tangent space. NaN for the Epanechnikov kernel.
    radius : ndarray of shape (k,)
        The longest half-axis of the 95% confidence ellipse, in radians. In a product it has a column for each
        factor: how far the ellipse reaches there.
    """

    centre: Array
    share: Array
    density: Array
    prominence: Array
    score: Array
    p_value: Array
    covariance: Array
    radius: Array


@dataclass(frozen=True)
class Result:
    """The outcome of clustering. Estimators, tables, JSON and figures only present it."""

    estimate: Estimate
    clusters: Clusters
    labels: Array  # of the caller's rows
    steps: int = 0  # of blurring, or of a published procedure
    significance: Significance | None = None  # if clusters were merged by the test

    @property
    def centres(self) -> Array:
        """The modes, in the caller's coordinates."""
        return self.estimate.space.outward(self.clusters.centres)

    @property
    def sizes(self) -> Array:
        """The number of rows in each cluster."""
        return np.bincount(self.labels[self.labels >= 0], minlength=len(self.centres))

    @property
    def densities(self) -> Array:
        """The density at each centre. At high q it can be infinite, where `clusters.log_densities` is not."""
        with np.errstate(over="ignore"):
            return np.exp(self.clusters.log_densities)

    @cached_property
    def uncertainty(self) -> Modes | None:
        """The modes' tests and confidence regions, if a test was asked for."""
        return None if self.significance is None else self.describe_modes()

    def describe_modes(self) -> Modes:
        """Test the modes, if that has not been done, and work out their confidence regions."""
        estimate, clusters = self.estimate, self.clusters
        significance = self.significance or significance_of_modes(estimate, clusters, merge_tree(estimate, clusters))
        covariances = estimate.space.outward_covariances(mode_covariances(estimate, clusters.centres))
        radii = confidence_radii(estimate.space, covariances)
        return Modes(self.centres, clusters.shares, self.densities, *significance, covariances, radii)

    def predict(self, Y: Array) -> Array:
        """Return the cluster that each point, in the caller's coordinates, climbs to, or -1."""
        warn_if_slow(self.estimate.engine, len(Y))
        return self.clusters.predict(self.estimate, self.estimate.space.inward(Y))


def estimate_density(sample: Sample, smoothing: Smoothing, for_climbing: bool = False) -> Estimate:
    """Choose the bandwidth if need be, and return the estimate."""
    # A selector can be slow, so mistakes in the other settings are caught first.
    kernels.get(smoothing.kernel).check(sample.space)
    check_engine(smoothing.engine, sample.space)
    sample, h = sample.stretched(resolve(smoothing.bandwidth, sample, smoothing.kernel))
    selector = smoothing.bandwidth if isinstance(smoothing.bandwidth, str) else None
    return Estimate(sample, h, smoothing.kernel, smoothing.engine, for_climbing=for_climbing, selector=selector)


def find_clusters(rows: Rows, estimate: Estimate, clustering: Clustering) -> Result:
    """Cluster the rows that the estimate was made from."""
    if clustering.blurring_stop is None:
        warn_if_slow(estimate.engine, likely_climbers(estimate.engine, len(estimate.sample.points)))
        return make_result(rows, estimate, basins(estimate), clustering.significance)
    clusters, steps = blurring.STOPS[clustering.blurring_stop](estimate, clustering.max_iter)
    return make_result(rows, estimate, clusters, clustering.significance, steps)


def make_result(rows: Rows, estimate: Estimate, clusters: Clusters, level: float | None, steps: int = 0) -> Result:
    """Merge the clusters that fail at this level, if there is one, and label the rows."""
    clusters.warn_of_flat_tops()
    _warn_of_single_points(estimate, clusters)
    significance = None
    if level is not None:
        tree = merge_tree(estimate, clusters)
        significance = significance_of_modes(estimate, clusters, tree)
        clusters, kept = clusters.merged(tree.cut(significance.p_values <= level))
        significance = significance.take(kept)
    return Result(estimate, clusters, _row_labels(rows, estimate, clusters), steps, significance)


def _warn_of_single_points(estimate: Estimate, clusters: Clusters) -> None:
    """Selectors that aim at the density leave each point a mode of its own at high q."""
    n = len(clusters.labels)
    if estimate.selector in (None, "stable") or n < FEWEST_POINTS_TO_WARN or len(clusters.centres) <= n / 2:
        return
    alone = np.count_nonzero(np.bincount(clusters.labels + 1)[1:] == 1)
    if alone > n / 2:
        warn(
            f"the {estimate.selector!r} bandwidth, h = {listed(estimate.bandwidth)}, smooths too little: "
            f"{alone:,} of {n:,} distinct points are each a cluster of their own; try ",
            Option("bandwidth", "stable"),
        )


def _row_labels(rows: Rows, estimate: Estimate, clusters: Clusters) -> Array:
    """Return a label for each of the caller's rows. Those of no weight go to the basin that they lie in."""
    labels = np.empty(len(rows.points), np.intp)
    labels[rows.in_sample] = clusters.labels
    if not rows.in_sample.all():
        weightless = estimate.space.inward(rows.points[~rows.in_sample])
        warn_if_slow(estimate.engine, len(weightless))
        labels[~rows.in_sample] = clusters.predict(estimate, weightless)
    return labels[rows.point_of_row]
