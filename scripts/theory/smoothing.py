"""The estimate's expected value and variance, by quadrature."""

from collections.abc import Iterator, Sequence
from itertools import combinations, product

import numpy as np

from dirshift import kernels, sphere
from dirshift._base.checks import Array
from dirshift.kde.estimate import Estimate
from dirshift.kde.sample import Sample

from .common import DERIVATIVES, Study, squared_lengths

RINGS = 120


def _headings(q: int) -> tuple[Array, Array]:
    """Return unit vectors in q dimensions, and weights that average polynomials of degree 5 exactly."""
    axes = np.eye(q)
    diagonals = [
        (s * axes[i] + t * axes[j]) / 2**0.5
        for i, j in combinations(range(q), 2)
        for s, t in product((1, -1), repeat=2)
    ]
    weights = [(4 - q) / 2] * (2 * q) + [1.0] * len(diagonals)
    return np.vstack([axes, -axes, *diagonals]), np.array(weights) / sum(weights)


def _rings(study: Study, Y: Array, h: float) -> Iterator[tuple[Array, Array, Array]]:
    """Yield each point, the quadrature nodes on rings around it, and the true probability that each node carries."""
    q = study.q
    nodes, weights = np.polynomial.legendre.leggauss(RINGS)
    widest = 2 * np.arcsin(min(1.0, kernels.get(study.kernel).support_radius * h / study.width / 2))
    angles = (nodes + 1) / 2 * widest
    headings, shares = _headings(q)
    areas = np.outer(weights * widest / 2 * np.sin(angles) ** (q - 1), shares).ravel() * np.exp(sphere.log_area(q - 1))
    for y, basis in zip(Y, sphere.tangent_basis(Y), strict=True):
        X = sphere.exp_map(y, angles[:, None, None] * (headings @ basis)).reshape(-1, q + 1)
        yield y, X, areas * study.truth.density(X)


def expected(study: Study, Y: Array, h: float, names: Sequence[str] = DERIVATIVES) -> list[Array]:
    """Return the means of the estimate and its derivatives at Y."""
    means = []
    for y, X, masses in _rings(study, Y, h):
        sample = Sample(study.space, X, masses / masses.sum(), masses)
        estimate = Estimate(sample, h / study.width, study.kernel, "exact")
        means.append([masses.sum() * getattr(estimate, name)(y[None])[0] for name in names])
    return [np.array(column) for column in zip(*means, strict=True)]


def second_moments(study: Study, Y: Array, h: float) -> list[Array]:
    """Return the mean squared length, at Y, of one observation's kernel and of its derivatives."""
    moments = []
    for y, X, masses in _rings(study, Y, h):
        # These lengths depend only on the angle between y and the observation, so the two can change places.
        kernel = study.estimate(y[None], h, "exact")
        moments.append([masses @ squared_lengths(getattr(kernel, name)(X)) for name in DERIVATIVES])
    return list(np.transpose(moments))
