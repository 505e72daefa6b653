"""Obvious, slow versions to test against. Nothing here imports dirshift."""

import numpy as np
import pytest
from scipy import integrate, special

KERNELS = ["von_mises", "epanechnikov", "biweight", "softplus"]
each_kernel = pytest.mark.parametrize("kernel", KERNELS)


def profile(kernel, r):
    """Return L, L' and L''."""
    r = np.asarray(r, dtype=float)
    if kernel == "von_mises":
        return np.exp(-r), -np.exp(-r), np.exp(-r)
    if kernel == "epanechnikov":
        return np.maximum(1 - r, 0), -1.0 * (r < 1), 0 * r
    if kernel == "biweight":
        return np.maximum(1 - r, 0) ** 2, -2 * np.maximum(1 - r, 0), 2.0 * (r < 1)
    peak, s = np.logaddexp(0, 10), special.expit(10 * (1 - r))
    return np.logaddexp(0, 10 * (1 - r)) / peak, -10 * s / peak, 100 * s * special.expit(10 * (r - 1)) / peak


def unit(X):
    X = np.asarray(X, dtype=float)
    return X / np.linalg.norm(X, axis=-1, keepdims=True)


def blobs(q, n, seed=0, count=3, spread=0.25):
    rng = np.random.default_rng(seed)
    centres = unit(rng.normal(size=(count, q + 1)))
    return unit(centres[rng.integers(count, size=n)] + spread * rng.normal(size=(n, q + 1)))


def area(q):
    return 2 * np.pi ** ((q + 1) / 2) / special.gamma((q + 1) / 2)


def normaliser(kernel, q, h):
    edge = 2 * np.arcsin(min(1, h / np.sqrt(2)))
    ring = lambda t: profile(kernel, 2 * np.sin(t / 2) ** 2 / h**2)[0] * np.sin(t) ** (q - 1)  # noqa: E731
    parts = (0, edge), (edge, min(np.pi, 20 * edge))
    return 1 / (area(q - 1) * sum(integrate.quad(ring, *part, epsabs=0, epsrel=1e-13)[0] for part in parts))


def terms(X, Y, h, kernel="von_mises"):
    return profile(kernel, ((Y[:, None] - X) ** 2).sum(axis=2) / (2 * h**2))


def density(X, Y, h, kernel="von_mises", weights=None):
    return normaliser(kernel, X.shape[1] - 1, h) * np.average(terms(X, Y, h, kernel)[0], axis=1, weights=weights)


def step(X, Y, h, kernel="von_mises", weights=1.0):
    return unit(-(profile(kernel, (1 - Y @ X.T) / h**2)[1] * weights) @ X)


def limits(X, h, kernel="von_mises", weights=1.0, starts=None):
    """Iterate until no point moves."""
    Y = (X if starts is None else starts).copy()
    moving = np.arange(len(Y))
    for _ in range(100_000):
        moved = step(X, Y[moving], h, kernel, weights)
        far = np.linalg.norm(moved - Y[moving], axis=1) > 1e-11 * h
        Y[moving], moving = moved, moving[far]
        if not len(moving):
            return Y
    raise AssertionError("no convergence")


def log_vmf_constant(q, kappa):
    return (
        (q - 1) / 2 * np.log(kappa) - (q + 1) / 2 * np.log(2 * np.pi) - np.log(special.ive((q - 1) / 2, kappa)) - kappa
    )


def rotation(d, seed):
    return np.linalg.qr(np.random.default_rng(seed).normal(size=(d, d)))[0]


def globe_quadrature(count=200):
    """Return nodes and weights on the 2-sphere."""
    z, weights = np.polynomial.legendre.leggauss(count)
    z, lon = np.meshgrid(z, np.arange(2 * count) * np.pi / count)
    ring = np.sqrt(1 - z**2)
    nodes = np.stack([ring * np.cos(lon), ring * np.sin(lon), z], axis=-1)
    return nodes.reshape(-1, 3), np.tile(weights, 2 * count) * np.pi / count
