"""The steps from a sample to described clusters, shared by the estimators, the command and the workflow.

They stand apart from the estimators because loading scikit-learn would double the time of a command.
"""

from typing import Any, NamedTuple

import numpy as np

from . import blurring as blur
from . import significance as tests
from .bandwidth import resolve
from .checks import Array, as_choice, as_share
from .clustering import Clusters, cluster
from .density import Estimate
from .engines import ENGINES
from .sample import Sample


class Found(NamedTuple):
    """Clusters, with the number of blurring steps and the tests of their modes where those were asked for."""

    clusters: Clusters
    steps: int = 0
    verdicts: tests.Verdicts | None = None


class Modes(NamedTuple):
    """What is known about each cluster's mode.

    Attributes
    ----------
    centre : ndarray of shape (k, q + 1)
    share, density : ndarray of shape (k,)
    prominence : ndarray of shape (k,)
        The density, less that of the highest pass to a higher mode.
    score : ndarray of shape (k,)
        The prominence over its standard error.
    p_value : ndarray of shape (k,)
        Adjusted for the number of modes. It is 0 for the highest mode.
    covariance : ndarray of shape (k, q + 1, q + 1)
        Of the mode's place, in its tangent space. NaN for the Epanechnikov kernel.
    radius : ndarray of shape (k,)
        The longest half-axis of the 95% confidence ellipse, in radians.
    """

    centre: Array
    share: Array
    density: Array
    prominence: Array
    score: Array
    p_value: Array
    covariance: Array
    radius: Array


def make_estimate(sample: Sample, bandwidth: Any, kernel: str, engine: str, climbing: bool) -> Estimate:
    as_choice(engine, ENGINES, "engine")  # before a slow selector runs
    return Estimate(sample, resolve(bandwidth, sample, kernel), kernel, engine, climbing)


def find_clusters(
    estimate: Estimate, blurring: str | None = None, significance: float | None = None, max_iter: int = 500
) -> Found:
    if significance is not None:
        as_share(significance, "significance")
    if blurring is None:
        return tested(estimate, Found(cluster(estimate)), significance)
    method = blur.cluster_settled if blurring == "settled" else blur.cluster_published
    return tested(estimate, Found(*method(estimate, max_iter)), significance)


def tested(estimate: Estimate, found: Found, significance: float | None) -> Found:
    """Merge the clusters that fail at this level, if there is one."""
    if significance is None:
        return found
    clusters, verdicts = tests.prune(found.clusters, tests.judge(estimate, found.clusters), significance)
    return Found(clusters, found.steps, verdicts)


def describe_modes(estimate: Estimate, found: Found) -> Modes:
    clusters = found.clusters
    verdicts = found.verdicts or tests.judge(estimate, clusters)
    covariance = tests.covariances(estimate, clusters.centres)
    widest = np.linalg.eigvalsh(np.nan_to_num(covariance))[:, -1] + 0 * covariance[:, 0, 0]
    radius = np.minimum(np.sqrt(np.abs(widest)) * tests.region_scale(estimate.q), np.pi)
    with np.errstate(over="ignore"):
        density = np.exp(clusters.log_densities)
    return Modes(clusters.centres, clusters.shares, density, *verdicts[:3], covariance, radius)
