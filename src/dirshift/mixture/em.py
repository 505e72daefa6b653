"""The EM algorithm (Banerjee et al. 2005), with guards against components that would shrink onto a point."""

from typing import NamedTuple

import numpy as np

from .. import sphere
from .._base.checks import Array
from .._base.threads import blocks, map_in_threads
from ..kde.sample import Sample
from .families import Family
from .model import Model

# Below this, a spread is lost in the rounding of cosines. On the Earth it is 6 metres.
MIN_SPREAD = 1e-12
MIN_BACKGROUND_WEIGHT = 1e-100


class Problem(NamedTuple):
    """The data, and what keeps its likelihood bounded."""

    sample: Sample
    family: Family
    least_spreads: Array  # of each point. A component's spread is at least their mean.
    min_places: float  # a component is dropped if its effective number of distinct points is at most this
    observations: Array  # the number of independent ones at each point
    min_observations: float = 0  # a component is also dropped if it has at most so many


class Stopping(NamedTuple):
    max_iter: int
    tolerance: float  # in the mean log likelihood


class Fit(NamedTuple):
    model: Model
    log_likelihood: float  # the mean over the data
    iterations: int
    has_converged: bool


class Start(NamedTuple):
    """Responsibilities of shape (components, n). A uniform component has the last row."""

    responsibilities: Array
    has_background: bool


class _Sums(NamedTuple):
    """Sums over the points, weighted by each component's responsibilities."""

    masses: Array
    squared_masses: Array
    observations: Array
    least_spreads: Array
    resultants: Array  # the uniform component has none


def run_from_start(problem: Problem, start: Start, stopping: Stopping) -> Fit:
    sample = problem.sample
    count = len(start.responsibilities) - start.has_background
    shares = start.responsibilities[:count] * sample.weights
    means = np.array([sample.space.mean(sample.points, own) for own in shares])
    sums = _sums(problem, slice(None), start.responsibilities, means @ sample.points.T)
    return run(problem, _maximise(problem, sums, means), stopping)


def run(problem: Problem, model: Model, stopping: Stopping) -> Fit:
    """Alternate the two steps until the likelihood settles."""
    previous = -np.inf
    iterations = 0
    while True:
        log_likelihood, sums = _expect(problem, model)
        iterations += 1
        rounding_error = np.finfo(float).eps * (model.kappas @ model.weights[: len(model.means)])
        has_converged = stopping.tolerance > 0 and abs(log_likelihood - previous) < stopping.tolerance + rounding_error
        if has_converged or iterations == stopping.max_iter:
            return Fit(model, log_likelihood, iterations, bool(has_converged))
        previous = log_likelihood
        model = _maximise(problem, sums, model.means)


def _expect(problem: Problem, model: Model) -> tuple[float, _Sums]:
    """Return the mean log likelihood and the sums. The responsibilities are never held for all rows at once."""
    sample = problem.sample
    log_heights = model.log_heights()

    def of_block(block: slice) -> tuple[float, _Sums]:
        cosines = model.means @ sample.points[block].T
        log_densities, responsibilities = model.posterior_at(cosines, log_heights)
        return float(sample.weights[block] @ log_densities), _sums(problem, block, responsibilities, cosines)

    log_likelihoods, sums = zip(
        *map_in_threads(of_block, blocks(len(sample.points), model.rows_per_block)), strict=True
    )
    return float(sum(log_likelihoods)), _Sums(*map(sum, zip(*sums, strict=True)))  # type: ignore[arg-type]


def _sums(problem: Problem, block: slice, responsibilities: Array, cosines: Array) -> _Sums:
    sample = problem.sample
    weights = sample.weights[block]
    pulls = problem.family.pulls(responsibilities[: len(cosines)] * weights, cosines)
    return _Sums(
        masses=responsibilities @ weights,
        squared_masses=responsibilities**2 @ weights**2,
        observations=responsibilities @ problem.observations[block],
        least_spreads=responsibilities @ (weights * problem.least_spreads[block]),
        resultants=pulls @ sample.points[block],
    )


def _maximise(problem: Problem, sums: _Sums, means: Array) -> Model:
    """Return the best parameters, without the components that rest on too few points. The heaviest always stays."""
    count = len(means)
    masses, squared_masses, observations, least_spreads = (column[:count] for column in sums[:-1])
    is_supported = (masses**2 > problem.min_places * squared_masses) & (observations > problem.min_observations)
    is_supported[masses.argmax()] = True
    kept = np.flatnonzero(is_supported)
    resultants = sums.resultants[kept] / masses[kept, None]
    spreads = np.maximum(problem.family.spreads(resultants, means[kept]), least_spreads[kept] / masses[kept])
    kappas = problem.family.concentrations(np.clip(spreads, MIN_SPREAD, 1))
    weights = np.append(masses[kept], np.maximum(sums.masses[count:], MIN_BACKGROUND_WEIGHT))
    return Model(problem.family, sphere.unit(resultants + sphere.TINY), kappas, weights / weights.sum())
