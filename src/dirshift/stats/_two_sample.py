"""Tests of whether two samples differ: in any way, by resampling, or in their mean directions."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._base.checks import Array, as_choice, as_count, as_generator
from .._base.docstrings import other_parameters
from .._base.errors import warn
from ..mixture.families import VonMisesFisher
from ..neighbours import EuclideanSearch, find_duplicates
from ..spaces import Sphere
from ..sphere import squared_norm, to_angles, unit
from ._common import OF_STATISTICS, Observed, TestResult, batch_sizes, doubled, observe_pair, on_the_circle
from ._ties import equally_blurred

METHODS = ("energy", "watson_u2", "watson_f")
RESAMPLES = 9999
# Above so many rows in all, the default is a tenth of that.
MANY_ROWS = 20_000
# The energy distance is summed over at most so many places. With more, each row moves to the nearest of a random few.
MAX_PLACES = 2000
# Rows this close are tied, as are 0 and 360 degrees.
SAME_PLACE = 1e-12
# A resampled statistic ties with the observed one within this relative error.
SAME_STATISTIC = 1e-9
# A smaller statistic, or share of the variance, is rounding error.
NEGLIGIBLE = 1e-12
# Below this mean resultant length within the samples, the F distribution is a poor approximation.
MIN_LENGTH_FOR_F = 0.45

# From the differences of the two samples' shares of each place, with a row for each resample, to the statistics.
Statistic = Callable[[Array], Array]


@other_parameters(OF_STATISTICS)
def two_sample_test(
    X: ArrayLike,
    Y: ArrayLike,
    *,
    method: str = "energy",
    axial: bool = False,
    x_weight: ArrayLike | None = None,
    y_weight: ArrayLike | None = None,
    n_resamples: int | None = None,
    random_state: Any = 0,
) -> TestResult:
    """Test whether two samples come from the same distribution.

    Parameters
    ----------
    method : {"energy", "watson_u2", "watson_f"}
        The energy distance sees any difference, and so does Watson's U^2 on the circle. Both are permutation tests.
        Watson's F compares the mean directions of concentrated samples; on the circle it is the Watson-Williams test.
        With one sample negated, it is the reversal test of palaeomagnetism.
    n_resamples : int, optional
        The number of permutations: by default 9,999, or 999 above 20,000 rows. The p-value is at least 1 / (1 + it).

    Examples
    --------
    >>> from dirshift import vmf
    >>> narrow, wide = vmf.sample([0, 0, 1], 50, 60, random_state=0), vmf.sample([0, 0, 1], 5, 60, random_state=1)
    >>> two_sample_test(narrow, wide).pvalue
    0.0001
    """
    as_choice(method, METHODS, "method")
    first, second = observe_pair(X, Y, x_weight, y_weight, axial)
    rng = as_generator(random_state)
    if n_resamples is None:
        n_resamples = default_resamples(len(first.X) + len(second.X))
    as_count(n_resamples, "n_resamples")
    if method == "watson_f":
        return _watson_f(first, second)
    first, second = equally_blurred(first, second, rng)
    place_of_row, statistic = _energy(first, second, rng) if method == "energy" else _watson_u2(first, second)
    return _by_resampling(first, second, place_of_row, statistic, n_resamples, rng)


def default_resamples(rows: int) -> int:
    return RESAMPLES if rows <= MANY_ROWS else RESAMPLES // 10


def _energy(first: Observed, second: Observed, rng: np.random.Generator) -> tuple[Array, Statistic]:
    """Székely and Rizzo's (2004) statistic, by chords. Between axes, the distance is the sine of their angle."""
    from scipy.spatial.distance import cdist

    pooled = np.vstack([first.X, second.X])
    distinct, place_of_row = find_duplicates(pooled, SAME_PLACE)
    places = pooled[distinct]
    if len(places) > MAX_PLACES:
        places = places[rng.choice(len(places), MAX_PLACES, replace=False)]
        place_of_row = EuclideanSearch(places, first.space).around(pooled, 1).indices[:, 0]
    distances = cdist(places, places)
    if first.space.axial:
        distances *= cdist(places, -places) / 2
    size = first.n * second.n / (first.n + second.n)
    return place_of_row, lambda differences: -size * np.sum(differences @ distances * differences, axis=1)


def _watson_u2(first: Observed, second: Observed) -> tuple[Array, Statistic]:
    """Watson's (1962) statistic: the variance of the gap between the distribution functions. Ties step together."""
    pooled = np.vstack([on_the_circle(own, "Watson's U^2") for own in (first, second)])
    distinct, place_of_row = find_duplicates(pooled, SAME_PLACE)
    place_of_row = np.argsort(np.argsort(to_angles(pooled[distinct])))[place_of_row]
    n = first.n + second.n
    shares = np.bincount(place_of_row, np.append(first.n * first.weights, second.n * second.weights)) / n

    def statistic(differences: Array) -> Array:
        gaps = np.cumsum(differences, axis=1)
        return first.n * second.n / n * (gaps**2 @ shares - (gaps @ shares) ** 2)

    return place_of_row, statistic


def _by_resampling(
    first: Observed, second: Observed, place_of_row: Array, statistic: Statistic, count: int, rng: np.random.Generator
) -> TestResult:
    from scipy.sparse import csr_array

    rows = len(place_of_row)
    to_places = csr_array((np.ones(rows), (np.arange(rows), place_of_row)))
    signed_weights = np.append(first.weights, -second.weights)
    observed = max(statistic(signed_weights[None] @ to_places).item(), 0.0)

    def permutations(size: int) -> Array:
        return rng.permuted(np.tile(signed_weights, (size, 1)), axis=1)

    def bootstrap(size: int) -> Array:
        return np.hstack([_sampling_errors(own.weights, size, rng) for own in (first, second)])

    def pvalue(resampled: Callable[[int], Array]) -> float:
        values = np.concatenate([statistic(resampled(size) @ to_places) for size in batch_sizes(count, rows)])
        return float(1 + np.sum(values >= observed * (1 - SAME_STATISTIC) - NEGLIGIBLE)) / (1 + count)

    # Permutation is exact unless the weights depend on the places. The bootstrap allows for that, but needs many rows.
    schemes = [permutations, bootstrap] if first.is_weighted or second.is_weighted else [permutations]
    return TestResult(observed, max(map(pvalue, schemes)))


def _sampling_errors(weights: Array, size: int, rng: np.random.Generator) -> Array:
    """Return draws of the error in a weighted empirical distribution, by the multiplier bootstrap with random signs."""
    terms = weights * rng.choice([-1, 1], (size, len(weights)))
    centred = terms - terms.sum(axis=1, keepdims=True) * weights
    return centred / np.sqrt(max(1 - weights @ weights, NEGLIGIBLE))


def _watson_f(first: Observed, second: Observed) -> TestResult:
    """Watson's (1956) analysis of variance. On the circle, it takes Stephens' (1972) correction."""
    from scipy.special import fdtrc

    q, n = first.space.q, first.n + second.n
    weights = np.append(first.n * first.weights, second.n * second.weights)
    X = _as_directions(first.space, np.vstack([first.X, second.X]), weights)
    parts = slice(len(first.X)), slice(len(first.X), None)
    within = sum(_dispersion(X[part], weights[part]) for part in parts)
    between = max(_dispersion(X, weights) - within, 0)
    length = 1 - within / n
    if length < MIN_LENGTH_FOR_F:
        warn("Watson's F needs concentrated samples, and these are not; use the energy distance")
    statistic = (n - 2) * between / max(within, NEGLIGIBLE**2)
    if q == 1:
        statistic *= 1 + 3 / (8 * VonMisesFisher(q).concentrations(np.array([max(1 - length**2, NEGLIGIBLE)])).item())
    return TestResult(float(statistic), float(fdtrc(q, q * (n - 2), statistic)))


def _as_directions(space: Sphere, X: Array, weights: Array) -> Array:
    return doubled(X) if space.axial and space.q == 1 else space.aligned(X, weights)


def _dispersion(X: Array, weights: Array) -> float:
    """Return n - R, in a form that keeps its digits."""
    return float(weights @ squared_norm(X - unit(weights @ X + NEGLIGIBLE**2)) / 2)
