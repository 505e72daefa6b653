"""From a partition to the result: the hierarchy, and the centre, width and p-value of each cluster."""

from dataclasses import replace

import numpy as np

from .._base.checks import Array
from .._base.labels import members_of, ranking
from ..kde.sample import Rows, Sample
from ..kde.uniformity import p_value_against_uniform
from ..result import Result
from .centres import find_centre, most_central
from .density import Density
from .hierarchy import by_wards_rule
from .observations import Observations
from .partition import Partition
from .predictor import DensityPredictor, density_result
from .settings import AdaptiveClustering
from .span import Span


def describe(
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
        repeats=observations.repeats,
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
