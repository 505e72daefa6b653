"""From a sample to independent observations, which is what the law of nearest-neighbour distances assumes.

Repeated rows are one observation. But ties that come from rounding are many, and are spread over their cells again.
"""

from typing import NamedTuple

import numpy as np

from .._base.checks import Array
from .._base.errors import InputError, Option
from ..kde.sample import Sample
from ..kde.spacing import EQUALLY_FAR, cell_size
from ..neighbours import EuclideanSearch, Neighbours, NeighbourSearch, find_duplicates, local_order
from ..spaces import Lengths, Space
from ..sphere import squared_norm
from .smooth_density import SAME_POINT, STORED_NEIGHBOURS

# Noise with this standard deviation, in cells, leaves a ripple of 2 exp(-2 pi^2 sd^2) = 1.4% in the density.
DITHER = 0.5
# A table counts as repeated if its counts share a factor up to this. A larger one comes from round numbers.
MOST_REPEATS = 20
# A few rows cannot make a cluster, however heavy they are. So no weight counts for more than the weight of this rank,
# or than this multiple of the median. The median leaves out the lightest rows, up to this share of the weight.
HEAVIEST_RANK = 8
HEAVIEST_MULTIPLE = 10
NEGLIGIBLE_SHARE = 0.01
# Rows lighter than this share of the typical weight, sum w^2 / sum w, would only crowd the neighbourhoods.
LIGHT_SHARE = 0.25
# With fewer, no observation has two neighbours.
FEWEST_OBSERVATIONS = 3


class Observations(NamedTuple):
    """Distinct points, with close ones together."""

    space: Space
    points: Array
    weights: Array | None  # with mean 1, or None if all are equal
    ranks: Array  # a random order, for subsamples, that depends on neither the rows' order nor a rotation
    sources: Array  # the point of the sample that each one is; -1 if it was moved
    cell_size: Lengths  # of the grid that each factor was rounded to, or 0
    search: NeighbourSearch
    neighbours: Neighbours  # the first few of each

    @property
    def lie_on_grid(self) -> bool:
        """Whether most have two nearest neighbours that are equally far."""
        first, second = self.neighbours.distances[:, :2].T
        return bool(np.mean(second < EQUALLY_FAR * first) > 0.5)

    @property
    def relative_weights(self) -> Array:
        """The weights as an array, even if all are 1."""
        return np.ones(len(self.points)) if self.weights is None else self.weights


class Draws(NamedTuple):
    """The observations in a random order, before their neighbours are known. The fields are as above."""

    points: Array
    weights: Array
    sources: Array
    cell_size: Lengths


def observe(sample: Sample) -> Observations:
    """Return the observations that a sample stands for."""
    points, weights, sources, size = independent_draws(sample)
    order = local_order(points)  # the points are shuffled, so this also gives their random ranks
    is_even = np.allclose(weights, weights[0], atol=0)
    relative_weights = None if is_even else weights[order] / weights.mean()
    search = EuclideanSearch(points[order], sample.space)
    neighbours = search.around_own(min(STORED_NEIGHBOURS, len(points) - 1))
    return Observations(sample.space, search.points, relative_weights, order, sources[order], size, search, neighbours)


def independent_draws(sample: Sample) -> Draws:
    """Merge copies, spread rounded rows over their cells, and even out the weights."""
    rng = np.random.default_rng(0)
    sample, sources = _without_near_copies(sample)
    _check_size(sample)
    shuffled = _invariant_order(sample)[rng.permutation(len(sources))]
    points = sample.points[shuffled]
    weights = sample.weights[shuffled]
    sources = sources[shuffled]

    size = cell_size(sample)
    if np.any(size):
        # Rows that agree in a factor that was not rounded are copies.
        counts = _independent_rows(sample)[shuffled] if np.all(size) else np.ones(len(points), int)
        copies = rng.permutation(np.repeat(np.arange(len(points)), counts))
        points = _dithered(sample.space, points, copies, size, rng)
        weights = (weights / counts)[copies]
        sources = np.full(len(points), -1)

    kept, weights = _evened(weights, rng)
    return Draws(points[kept], weights, sources[kept], size)


def _check_size(sample: Sample) -> None:
    count = len(sample.points)
    if count < FEWEST_OBSERVATIONS:
        # scikit-learn's checks look for the words "1 sample".
        found = "1 distinct point (1 sample)" if count == 1 else f"{count} distinct points"
        raise InputError(
            f"the data has only {found}, too few to test for clusters; mean shift at a fixed ",
            Option("bandwidth"),
            " needs no test",
        )


def _without_near_copies(sample: Sample) -> tuple[Sample, Array]:
    """Merge the points that are all but equal, in the sample's own order. Return the first of each too."""
    representatives, groups = find_duplicates(sample.points, SAME_POINT)
    if len(representatives) == len(groups):
        return sample, np.arange(len(groups))
    firsts = np.sort(np.unique(groups, return_index=True)[1])
    weights = np.bincount(groups, sample.weights)[groups[firsts]]
    squared_weights = np.bincount(groups, sample.squared_weights)[groups[firsts]]
    return Sample(sample.space, sample.points[firsts], weights, squared_weights), firsts


def _invariant_order(sample: Sample) -> Array:
    """Sort the points by their distance from the mean, which no rotation changes."""
    points = sample.aligned()
    return np.argsort(squared_norm(points - np.einsum("i,ij->j", sample.weights, points)))


def _independent_rows(sample: Sample) -> Array:
    """Return Kish's number of rows at each point. A factor that all share means that the table was repeated."""
    squared_weights = np.maximum(sample.squared_weights, np.finfo(float).tiny)
    counts = np.maximum(np.rint(sample.weights**2 / squared_weights), 1).astype(int)
    repeats = np.gcd.reduce(counts)
    return counts // repeats if repeats <= MOST_REPEATS else counts


def _dithered(space: Space, points: Array, copies: Array, cell_size: Lengths, rng: np.random.Generator) -> Array:
    """Return `points[copies]` with Gaussian noise that fills the cells, drawn in a frame that turns with the data."""
    points = space.nearest_image(points, points[0])
    mixtures = np.einsum("in,nj->ji", rng.standard_normal((space.columns, len(points))), points)
    frame, triangle = np.linalg.qr(mixtures)
    frame *= np.where(np.diag(triangle) < 0, -1, 1)
    deviations = space.by_column(DITHER * cell_size * space.stretches)
    noise = deviations * (rng.standard_normal((len(copies), space.columns)) @ frame.T)
    return space.exp_map(points[copies], space.tangent_projection(points[copies], noise))


def _evened(weights: Array, rng: np.random.Generator) -> tuple[Array, Array]:
    """Cap the heaviest weights, and thin the lightest as Horvitz and Thompson do. Return those kept, with weights."""
    ascending = np.sort(weights)
    ascending = np.minimum(ascending, ascending[-min(HEAVIEST_RANK, len(weights))])
    totals = np.cumsum(ascending)
    median = np.median(ascending[totals > NEGLIGIBLE_SHARE * totals[-1]])
    weights = np.minimum(weights / min(ascending[-1], HEAVIEST_MULTIPLE * median), 1.0)
    light = LIGHT_SHARE * np.sum(weights**2) / weights.sum()
    kept = np.flatnonzero(rng.random(len(weights)) * light < weights)
    return kept, np.maximum(weights[kept], light)
