"""The estimate's expected value, by quadrature."""

from itertools import combinations, product

import numpy as np

from dirshift import kernels, sphere
from dirshift._base.checks import Array
from dirshift.kde.estimate import Estimate
from dirshift.kde.sample import Sample

from .common import DERIVATIVES, Study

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


def expected(study: Study, Y: Array, h: float) -> list[Array]:
    """Return the means of the estimate and its derivatives at Y, by quadrature on rings around each point."""
    q = study.q
    h /= study.width
    nodes, weights = np.polynomial.legendre.leggauss(RINGS)
    widest = 2 * np.arcsin(min(1.0, kernels.get(study.kernel).support_radius * h / 2))
    angles = (nodes + 1) / 2 * widest
    headings, shares = _headings(q)
    areas = np.outer(weights * widest / 2 * np.sin(angles) ** (q - 1), shares).ravel() * np.exp(sphere.log_area(q - 1))
    means = []
    for y, basis in zip(Y, sphere.tangent_basis(Y), strict=True):
        X = sphere.exp_map(y, angles[:, None, None] * (headings @ basis)).reshape(-1, q + 1)
        masses = areas * study.truth.density(X)
        estimate = Estimate(Sample(study.space, X, masses / masses.sum(), masses), h, study.kernel, "exact")
        means.append([masses.sum() * getattr(estimate, name)(y[None])[0] for name in DERIVATIVES])
    return [np.array(column) for column in zip(*means, strict=True)]
