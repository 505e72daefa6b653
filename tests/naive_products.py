"""The formulas for products, one factor at a time and in the caller's units. A factor is ("sphere" | "line", q)."""

from itertools import product

import numpy as np

from tests import naive


def blocks(factors):
    edges = np.cumsum([0, *(q + (kind != "line") for kind, q in factors)])
    return list(map(slice, edges, edges[1:]))


def blobs(factors, n, seed=0, count=3, spread=0.2):
    rng = np.random.default_rng(seed)
    centres = projected(factors, rng.normal(size=(count, blocks(factors)[-1].stop)))
    return projected(factors, centres[rng.integers(count, size=n)] + spread * rng.normal(size=(n, centres.shape[1])))


def projected(factors, X):
    parts = zip(factors, blocks(factors), strict=True)
    return np.hstack([X[:, own] if kind == "line" else naive.unit(X[:, own]) for (kind, _), own in parts])


def mirrored(factors, X):
    signs = product(*([1, -1] if kind == "axes" else [1] for kind, _ in factors))
    return np.vstack([X * np.repeat(own, [block.stop - block.start for block in blocks(factors)]) for own in signs])


def terms(factors, X, Y, bandwidths):
    parts = zip(blocks(factors), bandwidths, strict=True)
    return np.exp(-sum(((Y[:, None, own] - X[:, own]) ** 2).sum(axis=2) / (2 * h**2) for own, h in parts))


def constant(factors, bandwidths):
    return np.prod(
        [
            (2 * np.pi * h**2) ** (-q / 2) if kind == "line" else naive.normaliser("von_mises", q, h)
            for (kind, q), h in zip(factors, bandwidths, strict=True)
        ]
    )


def density(factors, X, Y, bandwidths):
    return constant(factors, bandwidths) * terms(factors, mirrored(factors, X), Y, bandwidths).mean(axis=1)


def step(factors, X, Y, bandwidths):
    weights = terms(factors, X, Y, bandwidths)
    return projected(factors, weights @ X / weights.sum(axis=1, keepdims=True))


def limits(factors, X, bandwidths):
    Y = X
    for _ in range(20_000):
        previous, Y = Y, step(factors, mirrored(factors, X), Y, bandwidths)
        if np.abs(Y - previous).max() < 1e-12:
            return Y
    raise AssertionError("no convergence")
