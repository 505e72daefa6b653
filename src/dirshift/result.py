"""What is asked of adaptive clustering, and what either of its methods answers."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import ClassVar, NamedTuple

import numpy as np

from ._base.checks import Array, as_boolean, as_count, as_share
from ._base.errors import InputError, Option
from ._base.labels import ranking, relabel
from .spaces import Lengths, Space, Sphere
from .topology import MergeTree

# Each cluster names so many of its rows.
CENTRAL_ROWS = 5


@dataclass(frozen=True)
class AdaptiveClustering:
    """How to cluster. The fields are those of `AdaptiveMeanShift`."""

    significance: float = 0.05
    n_clusters: int | None = None
    min_cluster_size: int | None = None
    background: bool = True
    scale: Lengths | None = None

    def __post_init__(self) -> None:
        as_share(self.significance, "significance")
        as_boolean(self.background, "background")
        for name in ("n_clusters", "min_cluster_size"):
            if getattr(self, name) is not None:
                as_count(getattr(self, name), name)


class AdaptiveModes(NamedTuple):
    """What is known about each adaptive cluster. Lengths are in radians.

    In a product, `radius`, `bandwidth` and `extent` have a column for each factor, in that factor's units.

    Blurring on a graph estimates no density and makes no test. It leaves `density`, `p_value`, `covariance` and
    `radius` as NaN. Its `centre` is the mean direction, and its `bandwidth` the median distance between neighbours.

    Attributes
    ----------
    centre : ndarray of shape (k, q + 1)
        A mode of the density of the basin's rows, at the cluster's bandwidth.
    share : ndarray of shape (k,)
        The cluster's share of the weight.
    density : ndarray of shape (k,)
        That density at the mode, times the basin's share of the weight.
    p_value : ndarray of shape (k,)
        The chance that noise sets a peak so far apart from the others, anywhere and at any scale. It is 0 for an
        only cluster.
    covariance : ndarray of shape (k, q + 1, q + 1)
        Of the mode's place, in its tangent space.
    radius : ndarray of shape (k,)
        The longest half-axis of the 95% confidence ellipse.
    bandwidth : ndarray of shape (k,)
        The cluster's own h.
    extent : ndarray of shape (k,)
        The distance from the centre that holds 90% of the cluster's weight.
    """

    centre: Array
    share: Array
    density: Array
    p_value: Array
    covariance: Array
    radius: Array
    bandwidth: Array
    extent: Array


@dataclass(frozen=True)
class AdaptiveResult(ABC):
    """The outcome of adaptive clustering, heaviest cluster first. Estimators, tables and figures only present it."""

    method: ClassVar[str]

    # Of the caller's rows:
    labels: Array
    basins: Array
    probabilities: Array
    # Of the clusters:
    centres: Array
    bandwidths: Array
    extents: Array
    shares: Array
    p_values: Array
    central_rows: list[Array]
    merges: MergeTree
    has_background: bool
    scale: Array | None = field(default=None, kw_only=True)  # between the factors of a product

    @property
    def space(self) -> Space:
        """Where the caller's rows lie."""
        return Sphere(self.centres.shape[1] - 1)

    @property
    @abstractmethod
    def uncertainty(self) -> AdaptiveModes:
        """The modes with their confidence regions."""

    @abstractmethod
    def predict(self, vectors: Array) -> Array:
        """Return the label of each row, which may have any length and precision."""

    @property
    def sizes(self) -> Array:
        """The number of rows in each cluster."""
        return np.bincount(self.labels[self.labels >= 0], minlength=len(self.centres))

    def cut(self, n_clusters: int) -> Array:
        """Return the rows' labels when only so many clusters are left."""
        if as_count(n_clusters, "n_clusters") > len(self.centres):
            problem = f"cannot cut {len(self.centres)} clusters into {n_clusters}; fit again with "
            raise InputError(problem, Option("n_clusters", n_clusters))
        groups = self.merges.groups(n_clusters)
        leaders = np.unique(groups, return_index=True)[1]  # ties go to the group with the heaviest cluster
        _, ranks = ranking(np.bincount(groups, self.shares), -leaders.astype(float), self.centres[leaders])
        return relabel(self.labels, ranks[groups])


def most_central(rows: Array, distances: Array) -> Array:
    """Return the few of a cluster's distinct rows that have the smallest distances from its centre."""
    return rows[np.argsort(distances, kind="stable")[:CENTRAL_ROWS]]
