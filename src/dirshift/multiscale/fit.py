"""From rows to the significant peaks of their density, at every scale."""

from dataclasses import replace

import numpy as np

from .._base import progress
from .._base.checks import Array
from .._base.errors import Option, warn
from .._base.labels import members_of, ranking
from ..kde.sample import Data, Rows, Sample, prepare
from ..neighbours import MAX_TREE_COLUMNS
from ..result import Result
from ..spaces import Kind
from .assignment import Assigner, Assignment
from .centres import find_centre, most_central
from .factor_scale import choose_scale
from .hierarchy import merges
from .observations import Observations, observe
from .partition import Partition, Partitioner
from .predictor import DensityPredictor, density_result
from .scales import FEWEST_TO_TEST, make_scale, neighbour_counts
from .selection import select
from .settings import AdaptiveClustering
from .span import Span

# Without a tree, the search compares all pairs. With so many points, that takes minutes.
SLOW_SIZE = 100_000
COUNTS_ADVICE = "Weights are relative, so the test sees one observation a point; if they are counts, repeat the rows"


def find_density_clusters(data: Data, span: Span, clustering: AdaptiveClustering) -> Result:
    """Find the significant cores, give each its basin and background, and describe the clusters."""
    if span.basis is None:
        rows = prepare(data.vectors, data.weights, normalize=True, space=data.space)
    else:
        rows = prepare(span.inside(data.vectors), data.weights)
    if data.space.kind is Kind.PRODUCT:
        with progress.stage("weighing the factors"):
            scale = choose_scale(rows.sample, clustering.scale)
        clustering = replace(clustering, scale=scale)
        rows = rows.stretched(_within_range(scale, rows.sample), "scale")
    if len(rows.sample.points) >= SLOW_SIZE and rows.sample.space.columns > MAX_TREE_COLUMNS:
        warn(f"the search compares all pairs of {len(rows.sample.points):,} points, which takes minutes or more")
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
        return _describe(rows, span, observations, partition, clustering)


def _within_range(scale: Array, sample: Sample) -> Array:
    """Only the ratios of a scale matter, so its size is chosen to keep the coordinates near 1."""
    return scale / np.max(scale / sample.space.natural_units(sample.points))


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


def _members(basins: Array, is_member: Array) -> list[Array]:
    return [own[is_member[own]] for own in members_of(basins)]


def _describe(
    rows: Rows, span: Span, observations: Observations, partition: Partition, clustering: AdaptiveClustering
) -> Result:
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
    first_rows = rows.first_rows()
    central_rows = [
        most_central(first_rows[own], sample.space.distance(sample.points[own], sample.space.inward(centre)))
        for own, centre in zip(_members(basins[rows.in_sample], is_member), centres[order], strict=True)
    ]
    predictor = DensityPredictor(
        span=span,
        sample=sample,
        basin_of_point=basins[rows.in_sample],
        assigner=partition.assigner,
        label_of_core=label_of_core,
        centres=span.outside(centres[order]),
        bandwidths=bandwidths[order],
        extents=extents[order],
        has_background=clustering.background,
        scale=clustering.scale,
    )
    return density_result(
        predictor,
        shares=shares[order],
        p_values=p_values[order],
        central_rows=central_rows,
        labels=np.where(is_labelled, basins, -1)[rows.point_of_row],
        basins=basins[rows.point_of_row],
        probabilities=np.where(is_labelled, assignment.probabilities, 0.0)[rows.point_of_row],
        hierarchy=core_merges.between(label_of_core),
    )
