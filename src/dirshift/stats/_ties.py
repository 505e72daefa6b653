"""Rounded rows are spread over their cells again. A test would otherwise detect the grid that they lie on."""

import numpy as np

from .._base.checks import Array
from ..kde.rounding import ROUNDING_VARIANCE, rounding_step
from ..sphere import from_angles, to_angles
from ._common import Observed

# The variance of Gaussian noise which hides the grid, in squared steps.
DITHER_VARIANCE = 1 / 4
# Two samples have the same grid if their steps differ by less than this share.
SAME_STEP = 0.15
# So few places, with so many rows each on average, are too few to show a grid. Their least gap counts as its step,
# up to that of eight compass points.
FEW_PLACES = 8
ROWS_PER_PLACE = 2
COARSEST_STEP = np.radians(45.01)


def visible_step(data: Observed) -> float:
    """Return the step that the data was rounded to, or 0 if it is finer than the standard error of the mean."""
    step = rounding_step(data.sample) or _gap_of_few_places(data)
    return step if data.n * step**2 > data.sample.spread() else 0.0


def _gap_of_few_places(data: Observed) -> float:
    places = data.sample.points
    if not 1 < len(places) <= min(FEW_PLACES, len(data.X) / ROWS_PER_PLACE):
        return 0.0
    first, second = np.triu_indices(len(places), 1)
    gap = float(data.space.distance(places[first], places[second]).min())
    return gap if gap <= COARSEST_STEP else 0.0


def spread_over_cells(data: Observed, rng: np.random.Generator) -> Observed:
    """Return the data with the least noise that keeps a uniform law uniform. Only the circle's cells are known."""
    step = visible_step(data)
    if data.space.q > 1 or not step:
        return dithered(data, rng)
    angles = to_angles(data.X, 2 * np.pi) + step * rng.uniform(-0.5, 0.5, len(data.X))
    return _moved(data, from_angles(angles, 2 * np.pi))


def dithered(data: Observed, rng: np.random.Generator) -> Observed:
    """Return the data with its grid hidden. Such noise keeps a uniform law uniform, and makes no new modes."""
    return _with_noise(data, DITHER_VARIANCE * visible_step(data) ** 2, rng)


def equally_blurred(first: Observed, second: Observed, rng: np.random.Generator) -> tuple[Observed, Observed]:
    """Give two samples the same error in all, if they were rounded to different steps."""
    steps = visible_step(first), visible_step(second)
    if min(steps) >= (1 - SAME_STEP) * max(steps):
        return first, second
    total = (ROUNDING_VARIANCE + DITHER_VARIANCE) * max(steps) ** 2
    first_variance, second_variance = (total - ROUNDING_VARIANCE * step**2 for step in steps)
    return _with_noise(first, first_variance, rng), _with_noise(second, second_variance, rng)


def _with_noise(data: Observed, variance: float, rng: np.random.Generator) -> Observed:
    if not variance:
        return data
    noise = data.space.tangent_projection(data.X, np.sqrt(variance) * rng.standard_normal(data.X.shape))
    return _moved(data, data.space.exp_map(data.X, noise))


def _moved(data: Observed, X: Array) -> Observed:
    return data._replace(
        X=X, sample=data.sample._replace(points=X, weights=data.weights, squared_weights=data.weights**2)
    )
