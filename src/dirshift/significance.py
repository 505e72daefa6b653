"""Which modes are real, and how well their places are known."""

from typing import NamedTuple

import numpy as np

from . import sphere
from .checks import Array
from .clustering import Clusters
from .density import Estimate, unscaled_hessian
from .engines.terms import Terms
from .passes import find_passes, key_passes


class Verdicts(NamedTuple):
    """The test of each mode."""

    prominences: Array
    scores: Array  # the prominence over its standard error
    p_values: Array
    neighbours: Array  # the cluster across the key pass, or -1 for the highest mode


def noise_tail(scores: Array, q: int) -> Array:
    """Return the chance that a mode made by noise scores higher.

    On the circle, a noise peak's score is close to Rayleigh's law. In more dimensions it can be left by many
    passes, and scores less. The constants are fitted to flat densities; docs/significance.md has the checks.
    """
    return np.exp(-(0.45 if q == 1 else 1.2) * scores**2)


def judge(estimate: Estimate, clusters: Clusters) -> Verdicts:
    """Test every mode against the chance that noise makes one as prominent."""
    passes, centres = find_passes(estimate, clusters), clusters.centres
    keys, neighbours = key_passes(clusters, passes)
    floors = np.append(passes.log_densities, -np.inf)[keys]
    # Heights are taken in units of the sum of L, which stay finite at any q.
    tops = np.exp(clusters.log_densities - estimate.log_normaliser)
    drops = -np.expm1(np.minimum(floors - clusters.log_densities, 0))
    terms = Terms(estimate.sample, estimate.engine.kernel, estimate.h)
    variances = [
        terms.difference_variance(centres[i], passes.places[key] if key >= 0 else None) for i, key in enumerate(keys)
    ]
    # Few rows cannot show their own variance: equal terms would give none at all.
    scores = np.minimum(tops * drops / np.sqrt(np.maximum(variances, 1e-300)), np.sqrt(estimate.sample.size))
    p_values = -np.expm1((len(keys) - 1) * np.log1p(-np.minimum(noise_tail(scores, estimate.q), 1 - 1e-16)))
    highest, *islands = sorted(np.flatnonzero(keys < 0), key=lambda i: -clusters.log_densities[i])
    for island in islands:  # no pass was found: the density falls to nothing all around
        higher = np.append(np.flatnonzero(clusters.log_densities > clusters.log_densities[island]), highest)
        cosines = centres[higher] @ centres[island]
        neighbours[island] = higher[np.argmax(np.abs(cosines) if estimate.sample.axial else cosines)]
    p_values[highest] = 0.0  # every density has a highest mode
    with np.errstate(over="ignore"):
        return Verdicts(np.exp(clusters.log_densities) * drops, scores, p_values, neighbours)


def prune(clusters: Clusters, verdicts: Verdicts, level: float) -> tuple[Clusters, Verdicts]:
    """Merge each cluster that fails into the neighbour across its key pass."""
    into = np.where(verdicts.p_values > level, verdicts.neighbours, np.arange(len(verdicts.p_values)))
    for _ in range(len(into).bit_length()):
        into = into[into]
    merged, kept = clusters.merged(into)
    return merged, Verdicts(*(column[kept] for column in verdicts))


def covariances(estimate: Estimate, centres: Array) -> Array:
    """Return the covariance of each mode's place, in ambient coordinates.

    To first order it is H^-1 Cov(gradient) H^-1. But a bump of noise on a broad top is sharper than the top,
    so each axis is stretched for as long as the gradient along it cannot be told from zero.
    """
    d = estimate.q + 1
    if estimate.engine.kernel.kinked:  # the Hessian misses the curvature that sits in the kinks
        return np.full((len(centres), d, d), np.nan)
    terms = Terms(estimate.sample, estimate.engine.kernel, estimate.h)
    sums = estimate.engine.sums(centres, 2, precise=True)
    inverses = np.linalg.pinv(unscaled_hessian(sums, centres, estimate.h), rcond=1e-9, hermitian=True)
    noise = np.array([terms.slope_covariance(centre) for centre in centres])
    variances, axes = np.linalg.eigh(inverses @ noise @ inverses)
    halves = (axes * np.sqrt(np.maximum(variances, 0))[:, None])[:, :, 1:].transpose(0, 2, 1)
    precisions = np.linalg.pinv(noise, rcond=1e-12, hermitian=True)
    # At high q the axes end too far out for one direction to say anything.
    for mode, centre in enumerate(centres if estimate.q <= 10 else ()):
        halves[mode] *= _stretches(estimate, centre, halves[mode], precisions[mode] * sums.value[mode])[:, None]
    return halves.transpose(0, 2, 1) @ halves


def _stretches(estimate: Estimate, centre: Array, halves: Array, precision: Array) -> Array:
    """Return the factor, at least 1, by which each half-axis grows before the gradient is significant at both ends."""
    limit, factors = region_scale(estimate.q), np.geomspace(1, 8, 36)
    offsets = limit * np.multiply.outer([factors, -factors], halves)
    Y = sphere.exp_map(centre, offsets).reshape(-1, len(centre))
    sums = estimate.engine.sums(Y)
    slopes = sphere.tangent_projection(Y, sums.first)
    # The gradient's variance follows the density.
    outside = (sphere.dot(slopes @ precision, slopes) >= limit**2 * sums.value).reshape(offsets.shape[:3])
    outside |= sphere.norm(offsets) > np.pi / 2
    outside[:, -1] = True
    return factors[outside.argmax(axis=1)].max(axis=0)


def region_scale(q: int, level: float = 0.95) -> float:
    """Return how many standard deviations a confidence ellipse extends."""
    from scipy.special import chdtri

    return float(np.sqrt(chdtri(q, 1 - level)))


def outlines(centres: Array, covariances: Array, level: float = 0.95) -> Array:
    """Return the edges of confidence regions, for q <= 2: shape (k, points, q + 1)."""
    q = centres.shape[1] - 1
    variances, axes = np.linalg.eigh(np.nan_to_num(covariances))
    ring = sphere.from_angles(np.linspace(0, 360, 73)) if q == 2 else np.linspace(-1, 1, 73)[:, None]
    radii = np.minimum(np.sqrt(np.maximum(variances[:, None, 1:], 0)) * region_scale(q, level), np.pi)
    return sphere.exp_map(centres[:, None], (ring * radii) @ axes[:, :, 1:].transpose(0, 2, 1))


def covers(centres: Array, covariances: Array, places: Array, level: float = 0.95) -> Array:
    """Tell whether each confidence region holds its place."""
    offsets = sphere.log_map(centres, places)
    squares = np.einsum("ki,kij,kj->k", offsets, np.linalg.pinv(covariances, rcond=1e-12, hermitian=True), offsets)
    return squares <= region_scale(centres.shape[1] - 1, level) ** 2
