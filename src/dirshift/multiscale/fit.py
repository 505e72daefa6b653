"""From rows to the significant peaks of their density, at every scale."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .._base import progress
from .._base.checks import Array
from .._base.errors import Option, warn
from .._base.labels import members_of, ranking
from ..kde.sample import Data, Rows, Sample, prepare
from ..kde.spacing import EQUALLY_FAR
from ..kde.uniformity import p_value_against_uniform
from ..neighbours import MAX_TREE_COLUMNS
from ..result import Result
from ..spaces import Kind
from .assignment import Assignment, NearestAssigner
from .centres import find_centre, most_central
from .cluster_tree import ClusterTree, build_cluster_tree
from .density import Density, estimate_density
from .factor_scale import choose_scale
from .hierarchy import by_wards_rule
from .membership import Membership, find_membership
from .observations import Observations, observe
from .predictor import DensityPredictor, density_result
from .selection import clusters_of, rank_splits, without
from .settings import AdaptiveClustering
from .significance import weigh_evidence
from .span import Span
from .tuning import Tuning

FEWEST_TO_TEST = 20
# Without a tree, the search compares all pairs. With so many points, that takes minutes.
SLOW_SIZE = 100_000
# A value this many times as far out as nearly all others would cost them their digits. Its row gets no weight.
BEYOND_PRECISION = 1e5
COUNTS_ADVICE = "Weights are relative, so the test sees one observation a point; if they are counts, repeat the rows"


class Partition(NamedTuple):
    """The clusters in the leaf order, before any are merged."""

    membership: Membership
    p_values: Array  # of the split that each one needs
    significant: int  # the number of clusters that passed the test
    assigner: NearestAssigner
    of_points: Assignment  # for the distinct points of the rows


def find_density_clusters(data: Data, span: Span, clustering: AdaptiveClustering, tuning: Tuning) -> Result:
    """Build the cluster tree, test its saddles, give each cluster its members, and describe them."""
    rows, clustering = _prepared(data, span, clustering)
    with progress.stage("finding neighbours", 0, 0.4):
        steps = None if clustering.rounding is None else rows.sample.space.as_steps(clustering.rounding)
        observations = observe(rows.sample, steps)
        density = estimate_density(observations, tuning)
    _warn_of_few_observations(rows.sample, density, clustering)
    if len(density.points) < FEWEST_TO_TEST:
        clustering = replace(clustering, background=False)
        tuning = replace(tuning, min_component=2)
    with progress.stage("testing saddles", 0.4, 0.35):
        tree = build_cluster_tree(density, tuning.min_component)
        log_counts = weigh_evidence(density, tree, tuning).log_expected_counts(tuning)
    with progress.stage("labelling", 0.75, 0.25):
        partition = _partition(rows, observations, density, tree, log_counts, clustering, tuning)
        return _describe(rows, span, observations, density, partition, clustering)


def _prepared(data: Data, span: Span, clustering: AdaptiveClustering) -> tuple[Rows, AdaptiveClustering]:
    """Return the rows in the coordinates that the method works in, and the settings with the scale that was found."""
    if span.basis is None:
        weights = data.weights * data.space.is_usual(data.vectors, BEYOND_PRECISION)
        rows = prepare(data.vectors, weights if weights.any() else data.weights, normalize=True, space=data.space)
    else:
        rows = prepare(span.inside(data.vectors), data.weights)
    if data.space.kind is Kind.PRODUCT:
        with progress.stage("weighing the factors"):
            scale = choose_scale(rows.sample, clustering.scale)
        clustering = replace(clustering, scale=scale)
        rows = rows.stretched(_within_range(scale, rows.sample), "scale")
    if len(rows.sample.points) >= SLOW_SIZE and rows.sample.space.columns > MAX_TREE_COLUMNS:
        warn(f"the search compares all pairs of {len(rows.sample.points):,} points, which takes minutes or more")
    return rows, clustering


def _within_range(scale: Array, sample: Sample) -> Array:
    """Only the ratios of a scale matter, so its size is chosen to keep the coordinates near 1."""
    return scale / np.max(scale / sample.space.natural_units(sample.points))


def _warn_of_few_observations(sample: Sample, density: Density, clustering: AdaptiveClustering) -> None:
    count = len(density.points)
    is_weighted = not np.allclose(sample.weights, sample.weights[0], atol=0)
    first, second = density.neighbours.distances[:, :2].T
    if count >= FEWEST_TO_TEST:
        if is_weighted and np.mean(second < EQUALLY_FAR * first) > 0.5:
            warn("these weighted points lie on a grid. ", COUNTS_ADVICE)
    elif clustering.n_clusters is None:
        warn(
            f"{count} distinct points{' that carry the weight' * is_weighted} are too few to test for clusters, which "
            f"takes {FEWEST_TO_TEST}, so they form one. Ask for more with ",
            Option("n_clusters"),
            ", or use mean shift at a fixed ",
            Option("bandwidth"),
            f". {COUNTS_ADVICE}" * is_weighted,
        )


def _partition(
    rows: Rows,
    observations: Observations,
    density: Density,
    tree: ClusterTree,
    log_counts: Array,
    clustering: AdaptiveClustering,
    tuning: Tuning,
) -> Partition:
    """Split at the significant saddles, or at more if asked. Clusters that are too small go, half of them at a time."""
    row_counts = np.bincount(rows.point_of_row, rows.has_weight)
    min_size = clustering.min_cluster_size or 1
    max_distances = tuning.max_gap * density.unstretched_radii()
    while True:
        splits = rank_splits(tree, log_counts, tuning)
        passed = int((splits.p_values <= clustering.significance).sum()) if len(density.points) >= FEWEST_TO_TEST else 0
        count = max(passed, min((clustering.n_clusters or 1) - 1, len(splits.saddles)))
        clusters = clusters_of(tree, log_counts, splits, count, clustering.significance)
        membership = find_membership(density, tree, clusters, splits.saddles[:count], tuning)
        assigner = NearestAssigner(density.space, density.points, membership.assignment, max_distances)
        assignment = _assign(rows, observations, assigner)
        sizes = np.bincount(assignment.basins, assignment.is_member * row_counts, len(clusters))
        smallest_first = np.argsort(sizes, kind="stable")[:-1]
        too_small = smallest_first[sizes[smallest_first] < min_size]
        dropped = too_small[: (len(too_small) + 1) // 2]
        if not len(dropped) and clustering.n_clusters is None:
            dropped = membership.hosts[: len(clusters) - 1]
        if not len(dropped):
            break
        log_counts = without(tree, log_counts, [clusters[cluster] for cluster in dropped])

    if not sizes.any():  # the only cluster lies between the places that rows were rounded to
        everywhere = np.ones(len(density.points))
        assigner = replace(assigner, answers=membership.assignment._replace(is_member=everywhere > 0))
        assigner = replace(assigner, max_distances=np.inf * everywhere)
        assignment = _assign(rows, observations, assigner)
    elif sizes.max() < min_size:
        kept = f"; one of {int(sizes.max()):,} rows is kept"
        warn("no cluster is as large as ", Option("min_cluster_size", min_size), kept)
    _warn_of_insignificant(clustering.n_clusters or 1, passed + 1, len(clusters))
    return Partition(membership, np.array([cluster.p_value for cluster in clusters]), passed + 1, assigner, assignment)


def _warn_of_insignificant(wanted: int, significant: int, found: int) -> None:
    stated = f" asks for more than the {significant} cluster{'s' * (significant > 1)} that passed the test"
    if found < wanted:
        warn(Option("n_clusters", wanted), stated, f"; the next most prominent modes bring the number only to {found}")
    elif significant < wanted:
        warn(Option("n_clusters", wanted), stated, "; the next most prominent modes make up the number")


def _assign(rows: Rows, observations: Observations, assigner: NearestAssigner) -> Assignment:
    """Assign the distinct points of the rows. Most are observations, which need no search."""
    is_unmoved = observations.sources >= 0
    observation_of_point = np.full(len(rows.points), -1)
    observation_of_point[np.flatnonzero(rows.in_sample)[observations.sources[is_unmoved]]] = np.flatnonzero(is_unmoved)
    # The others have -1, and hold the last observation's answer until they get their own.
    assignment = assigner.answers.take(observation_of_point)
    if (is_other := observation_of_point < 0).any():
        for column, values in zip(assignment, assigner.of_points(rows.points[is_other]), strict=True):
            column[is_other] = values
    return assignment


def _describe(
    rows: Rows,
    span: Span,
    observations: Observations,
    density: Density,
    partition: Partition,
    clustering: AdaptiveClustering,
) -> Result:
    """Merge down to the number of clusters asked for, find their centres, and number them by weight."""
    sample, assignment, membership = rows.sample, partition.of_points, partition.membership
    is_labelled = assignment.is_member | (not clustering.background)
    basin_of_point, is_member, _ = assignment.take(rows.in_sample)
    peaks = density.points[membership.peaks]
    weights = np.bincount(basin_of_point, sample.weights * is_member)
    weakest_first = membership.neighbouring[partition.significant - 1 :][::-1]
    merges = by_wards_rule(sample.space, peaks, weights, weakest_first)
    groups = merges.groups(min(clustering.n_clusters or len(peaks), len(peaks)))
    leaders = [own[weights[own].argmax()] for own in members_of(groups)]
    found = [
        find_centre(sample.part(basin), is_member[basin], peaks[leader], observations.steps)
        for basin, leader in zip(members_of(groups[basin_of_point]), leaders, strict=True)
    ]
    centres, bandwidths, extents = map(np.array, zip(*found, strict=True))

    shares = np.bincount(groups[basin_of_point], sample.weights * is_labelled[rows.in_sample])
    order, ranks = ranking(shares, density.level_of(density.radii[membership.peaks[leaders]]), centres)
    label_of_basin = ranks[groups]
    labels = label_of_basin[assignment.basins]
    first_rows = rows.first_rows()
    members = [own[is_member[own]] for own in members_of(labels[rows.in_sample])]
    central_rows = [
        most_central(first_rows[own], sample.space.distance(sample.points[own], sample.space.inward(centre)))
        for own, centre in zip(members, centres[order], strict=True)
    ]
    answers = partition.assigner.answers
    predictor = DensityPredictor(
        span=span,
        sample=sample,
        basin_of_point=labels[rows.in_sample],
        assigner=replace(partition.assigner, answers=answers._replace(basins=label_of_basin[answers.basins])),
        centres=span.outside(centres[order]),
        bandwidths=bandwidths[order],
        extents=extents[order],
        has_background=clustering.background,
        scale=clustering.scale,
    )
    return density_result(
        predictor,
        shares=shares[order],
        p_values=_p_values(observations, partition, groups, centres)[order],
        central_rows=central_rows,
        labels=np.where(is_labelled, labels, -1)[rows.point_of_row],
        basins=labels[rows.point_of_row],
        probabilities=np.where(is_labelled, assignment.probabilities, 0.0)[rows.point_of_row],
        hierarchy=merges.between(label_of_basin),
        rounding=observations.steps,
        places=(int(rows.has_weight.sum()), len(sample.points)),
    )


def _p_values(observations: Observations, partition: Partition, groups: Array, centres: Array) -> Array:
    """The strongest cluster needs no split, so it is tested against even data. It is no weaker than the next."""
    strongest, *others = np.argsort(partition.p_values, kind="stable")
    space = observations.space
    weights = observations.weights / observations.weights.sum()
    sample = Sample(space, observations.points, weights, weights**2)
    p_values = partition.p_values.copy()
    p_values[strongest] = p_value_against_uniform(sample, space.inward(centres[groups[strongest]]))
    if partition.significant > 1:
        p_values[strongest] = min(p_values[strongest], p_values[others[0]])
    return np.array([p_values[own].min() for own in members_of(groups)])
