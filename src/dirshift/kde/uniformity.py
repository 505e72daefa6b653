"""Whether a mode stands out from even data: a scan over the balls around it."""

import numpy as np

from .._base.checks import Array
from ..sphere import norm
from .sample import Sample


def p_value_against_uniform(sample: Sample, mode: Array) -> float:
    """Return the chance that even data has so full a ball around any of its points.

    The balls are centred on the point nearest to the mode, and hold 1, 2, 4, ... others. Each count is binomial,
    and a Bonferroni correction covers the centres and sizes. On a line, even data fills the range of the values.
    """
    from scipy.special import betainc

    space = sample.space
    if len(sample.points) == 1:
        return 1.0
    centre = sample.points[space.distance(sample.points, mode).argmin()]
    distances = norm(space.nearest_image(sample.points, centre) - centre)
    others = np.argsort(distances)[1:]
    radii, weights = distances[others], sample.weights[others]
    total = weights.sum()
    n = total**2 / max(sample.squared_weights[others].sum(), np.finfo(float).tiny)

    ranks = 2 ** np.arange(len(others).bit_length()) - 1
    # Of the points on a ball's rim, only one counts, so that rounded data is no denser than it was.
    inside = np.searchsorted(radii, radii[ranks] * (1 - 1e-9))
    counts = np.minimum(n * np.append(0, np.cumsum(weights))[inside] / total + 1, n)
    log_shares = space.log_ball_measure(np.maximum(radii[ranks], np.finfo(float).tiny))
    shares = np.exp(np.minimum(log_shares - space.log_even_measure(sample.points), 0))
    tails = betainc(counts, n - counts + 1, shares)
    centres = min(len(sample.points), n + 1) / np.sqrt(counts)  # larger balls overlap more
    return float(min((tails * centres).min() * len(ranks), 1.0))
