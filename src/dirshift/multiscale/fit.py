"""From rows to the significant peaks of their density, at every scale."""

from dataclasses import replace

import numpy as np

from .._base import progress
from .._base.checks import Array
from .._base.errors import Option, warn
from ..kde.sample import Data, Rows, Sample, prepare
from ..kde.spacing import EQUALLY_FAR
from ..neighbours import MAX_TREE_COLUMNS
from ..result import Result
from ..spaces import Kind
from .cluster_tree import build_cluster_tree
from .density import Density, estimate_density
from .description import describe
from .factor_scale import choose_scale
from .observations import observe
from .partition import FEWEST_TO_TEST, find_partition
from .settings import AdaptiveClustering
from .significance import weigh_evidence
from .span import Span
from .tuning import Tuning

# Without a tree, the search compares all pairs. With so many points, that takes minutes.
SLOW_SIZE = 100_000
# A value this many times as far out as nearly all others would cost them their digits. Its row gets no weight.
BEYOND_PRECISION = 1e5
COUNTS_ADVICE = "Weights are relative, so the test sees one observation a point; if they are counts, repeat the rows"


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
        evidence = weigh_evidence(density, tree, tuning)
    with progress.stage("labelling", 0.75, 0.25):
        partition = find_partition(rows, observations, density, tree, evidence, clustering, tuning)
        return describe(rows, span, observations, density, partition, clustering)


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
