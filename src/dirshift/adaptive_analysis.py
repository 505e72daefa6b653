"""From rows to clusters at every scale, and to one result. `analysis` is its twin for a single bandwidth."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ._base import progress
from ._base.checks import Array, as_boolean, as_count, as_share
from ._base.errors import InputError, Option, warn
from .cluster.adaptive.assignment import Assigner, Assignment
from .cluster.adaptive.centres import basin_estimate, find_centre
from .cluster.adaptive.hierarchy import Merges, merges
from .cluster.adaptive.observations import Observations, observe
from .cluster.adaptive.partition import Partition, Partitioner
from .cluster.adaptive.scales import FEWEST_TO_TEST, make_scale, neighbour_counts
from .cluster.adaptive.selection import select
from .cluster.clusters import members_of, ranking, relabel
from .cluster.confidence import confidence_radii, mode_covariances
from .kde.sample import Rows, Sample
from .spaces import Space

COUNTS_ADVICE = "Weights are relative, so the test sees one observation a point; if they are counts, repeat the rows"


@dataclass(frozen=True)
class AdaptiveClustering:
    """How to cluster. The fields are those of `AdaptiveMeanShift`."""

    significance: float = 0.05
    n_clusters: int | None = None
    min_cluster_size: int | None = None
    background: bool = True

    def __post_init__(self) -> None:
        as_share(self.significance, "significance")
        as_boolean(self.background, "background")
        for name in ("n_clusters", "min_cluster_size"):
            if getattr(self, name) is not None:
                as_count(getattr(self, name), name)


class AdaptiveModes(NamedTuple):
    """What is known about each adaptive cluster. Lengths are in radians.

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
class AdaptiveResult:
    """The outcome of adaptive clustering, heaviest cluster first. Estimators, tables and figures only present it."""

    sample: Sample
    basin_of_point: Array  # of the sample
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
    merges: Merges
    # For new points:
    assigner: Assigner
    label_of_core: Array
    has_background: bool

    @property
    def space(self) -> Space:
        return self.sample.space

    @property
    def sizes(self) -> Array:
        """The number of rows in each cluster."""
        return np.bincount(self.labels[self.labels >= 0], minlength=len(self.centres))

    @cached_property
    def uncertainty(self) -> AdaptiveModes:
        """The modes with their confidence regions."""
        log_densities = []
        covariances = []
        for members, centre, h in zip(members_of(self.basin_of_point), self.centres, self.bandwidths, strict=True):
            estimate = basin_estimate(self.sample.part(members), h)
            log_share = np.log(self.sample.weights[members].sum())
            log_densities.append(log_share + estimate.log_density(centre[None], precise=True).item())
            covariances.append(mode_covariances(estimate, centre[None])[0])
        with np.errstate(over="ignore"):
            densities = np.exp(log_densities)
        stacked = np.array(covariances)
        radii = confidence_radii(self.space, stacked)
        return AdaptiveModes(
            self.centres, self.shares, densities, self.p_values, stacked, radii, self.bandwidths, self.extents
        )

    def predict(self, Y: Array) -> Array:
        """Return the label of each point."""
        assignment = self.assigner.of_points(self.space.canonical(Y))
        return np.where(assignment.is_member | (not self.has_background), self.label_of_core[assignment.basins], -1)

    def cut(self, n_clusters: int) -> Array:
        """Return the rows' labels when only so many clusters are left."""
        if as_count(n_clusters, "n_clusters") > len(self.centres):
            problem = f"cannot cut {len(self.centres)} clusters into {n_clusters}; fit again with "
            raise InputError(problem, Option("n_clusters", n_clusters))
        groups = self.merges.groups(n_clusters)
        leaders = np.unique(groups, return_index=True)[1]  # ties go to the group with the heaviest cluster
        _, ranks = ranking(np.bincount(groups, self.shares), -leaders.astype(float), self.centres[leaders])
        return relabel(self.labels, ranks[groups])


def find_adaptive_clusters(rows: Rows, clustering: AdaptiveClustering) -> AdaptiveResult:
    """Find the significant cores, give each its basin and background, and describe the clusters."""
    with progress.stage("finding neighbours"):
        observations = observe(rows.sample)
    is_weighted = not np.allclose(rows.sample.weights, rows.sample.weights[0], atol=0)
    if len(observations.points) < FEWEST_TO_TEST:
        _warn_of_too_few(len(observations.points), is_weighted, clustering)
        clustering = replace(clustering, background=False)
    elif is_weighted and observations.lie_on_grid:
        warn("these weighted points lie on a grid. ", COUNTS_ADVICE)
    counts = neighbour_counts(len(observations.points))
    scales = []
    for number, k in enumerate(counts):
        with progress.stage("testing peaks", number / len(counts), 1 / len(counts)):
            scales.append(make_scale(observations, k))

    row_counts = np.bincount(rows.point_of_row, rows.has_weight)

    def member_rows(partition: Partition) -> Array:
        assignment = _assign(rows, observations, partition.assigner)
        return np.bincount(assignment.basins, assignment.is_member * row_counts, len(partition.heights))

    with progress.stage("labelling"):
        partitioner = Partitioner(observations, scales, clustering.significance)
        partition = select(partitioner, clustering.n_clusters, clustering.min_cluster_size, member_rows)
        return _describe(rows, observations, partition, clustering)


def _warn_of_too_few(count: int, is_weighted: bool, clustering: AdaptiveClustering) -> None:
    if clustering.n_clusters is None:
        warn(
            f"{count} distinct points{' that carry the weight' * is_weighted} are too few to test for clusters, which "
            f"takes {FEWEST_TO_TEST}, so they form one. Ask for more with ",
            Option("n_clusters"),
            ", or use mean shift at a fixed ",
            Option("bandwidth"),
            f". {COUNTS_ADVICE}" * is_weighted,
        )


def _assign(rows: Rows, observations: Observations, assigner: Assigner) -> Assignment:
    """Assign the distinct points of the rows. Most are observations, and the others ask their neighbours."""
    is_original = observations.sources >= 0
    observation_of_point = np.full(len(rows.points), -1)
    observation_of_point[np.flatnonzero(rows.in_sample)[observations.sources[is_original]]] = np.flatnonzero(
        is_original
    )
    # The others have -1, and hold the last observation's answer until they get their own.
    assignment = Assignment(*(column[observation_of_point] for column in assigner.of_observations()))
    if (is_other := observation_of_point < 0).any():
        for column, values in zip(assignment, assigner.of_points(rows.points[is_other]), strict=True):
            column[is_other] = values
    return assignment


def _describe(
    rows: Rows, observations: Observations, partition: Partition, clustering: AdaptiveClustering
) -> AdaptiveResult:
    """Merge down to the number of clusters asked for, find their centres, and number them by weight."""
    sample = rows.sample
    cores = partition.cores
    assignment = _assign(rows, observations, partition.assigner)
    is_labelled = assignment.is_member | (not clustering.background)
    core_of_point = assignment.basins[rows.in_sample]
    is_member = assignment.is_member[rows.in_sample]
    core_weights = np.bincount(core_of_point, sample.weights * is_member)
    core_merges = merges(partition, core_weights, clustering.significance)
    group_of_core = core_merges.groups(min(clustering.n_clusters or len(core_weights), len(core_weights)))
    leaders = [own[core_weights[own].argmax()] for own in members_of(group_of_core)]
    found = [
        find_centre(sample.part(basin), is_member[basin], cores.places[leader], observations.cell_size)
        for basin, leader in zip(members_of(group_of_core[core_of_point]), leaders, strict=True)
    ]
    centres, bandwidths, extents = map(np.array, zip(*found, strict=True))
    p_values = np.array([cores.p_values[own].min() for own in members_of(group_of_core)])
    if len(p_values) == 1:  # nothing was tested, as for the highest mode at one bandwidth
        p_values[0] = 0.0

    shares = np.bincount(group_of_core[core_of_point], sample.weights * is_labelled[rows.in_sample])
    order, ranks = ranking(shares, partition.heights[leaders], centres)
    label_of_core = ranks[group_of_core]
    basins = label_of_core[assignment.basins]
    return AdaptiveResult(
        sample=sample,
        basin_of_point=basins[rows.in_sample],
        labels=np.where(is_labelled, basins, -1)[rows.point_of_row],
        basins=basins[rows.point_of_row],
        probabilities=np.where(is_labelled, assignment.probabilities, 0.0)[rows.point_of_row],
        centres=centres[order],
        bandwidths=bandwidths[order],
        extents=extents[order],
        shares=shares[order],
        p_values=p_values[order],
        merges=core_merges.remaining(label_of_core),
        assigner=partition.assigner,
        label_of_core=label_of_core,
        has_background=clustering.background,
    )
