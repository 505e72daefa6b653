"""The algorithms of Zhang & Chen (2021) in plain NumPy, with the paper's symbols and equation numbers.

The data X_1, ..., X_n are unit vectors with q + 1 coordinates, and the kernel is von Mises's, L(r) = exp(-r).
These functions are for reading and for testing against: they check no input, and store an m x n matrix.

The compiled version of `step` is `_step` in engines/exact/pairs.py. It takes its sums from `_add_terms` in
engines/exact/inner_loop.py, and `iterate` in engines/step_loop.py repeats it. From 500 points, `make_engine` in
engines/__init__.py puts faster forms of the same step in its place.
"""

import math

import numpy as np
from numpy.typing import NDArray

__all__ = ["blurring_mean_shift", "density", "mean_shift", "step"]

Array = NDArray[np.float64]


def density(X: Array, Y: Array, h: float) -> Array:
    """Return the kernel density estimate at each row of Y: equation (2).

    Parameters
    ----------
    X, Y, h
        The data, of shape (n, q + 1); the points y, of shape (m, q + 1); and the bandwidth.
    """
    q = np.shape(X)[1] - 1
    return np.exp(_log_c(q, h) - _r(X, Y, h)).mean(axis=1)


def step(X: Array, Y: Array, h: float) -> Array:
    """Return the end of one mean shift step from each row of Y: equation (20).

    Parameters
    ----------
    X, Y, h
        The data, the points y and the bandwidth, as for `density`.
    """
    r = _r(X, Y, h)
    G = np.exp(r.min(axis=1, keepdims=True) - r)  # -L'(r), times a factor that cancels and prevents underflow
    total = G @ X
    length = np.linalg.norm(total, axis=1, keepdims=True)
    return np.divide(total, length, out=np.array(Y, float), where=length > 0)  # y stays if the terms cancel


def mean_shift(X: Array, Y: Array, h: float, tol: float = 1e-7) -> Array:
    """Return where Algorithm 1 ends from each row of Y. As in the paper's experiments, all rows step together.

    Parameters
    ----------
    X, Y, h
        The data, the starts and the bandwidth, as for `density`.
    tol
        The paper's epsilon: stop once 1 - y_new.y_old is at most this in every row.
    """
    while True:
        Y, Y_old = step(X, Y, h), Y
        if not _one_minus_dot(Y, Y_old).max() > tol:
            return Y


def blurring_mean_shift(X: Array, h: float, tol: float = 1e-7) -> Array:
    """Return where the data ends if every step replaces it by the moved points: appendix A.3.

    Parameters
    ----------
    X, h
        The data and the bandwidth, as for `density`.
    tol
        The paper's epsilon: stop once the mean of e = 1 - y_new.y_old is at most this, or the entropy H of e has
        changed by at most 1e-8. Table 1 needs this e, and bins from its minimum to its maximum. The paper's text has
        e = |y_new - y_old|, and bins from 0.
    """
    H = 0.0
    while True:
        X, X_old = step(X, X, h), X
        e = _one_minus_dot(X, X_old)
        counts, _ = np.histogram(e - e.min(), bins=max(int(0.9 * len(X)), 1))
        f = counts[counts > 0] / len(X)
        H, H_old = -f @ np.log(f), H
        if e.mean() <= tol or abs(H - H_old) <= 1e-8:
            return X


def _log_c(q: int, h: float) -> float:
    """Return the log of the constant in (3), by Gauss-Legendre quadrature over the angle t between x and y."""
    end = min(np.pi, 2 * h * (q**0.5 + 10))  # beyond this angle, the integrand is negligible
    nodes, weights = np.polynomial.legendre.leggauss(300)
    t = end * (1 + nodes) / 2
    log_terms = np.log(end * weights / 2) - 2 * np.sin(t / 2) ** 2 / h**2 + (q - 1) * np.log(np.sin(t))
    log_omega = math.log(2) + q / 2 * math.log(math.pi) - math.lgamma(q / 2)  # the area of the (q - 1)-sphere
    return float(-log_omega - np.logaddexp.reduce(log_terms))


def _r(X: Array, Y: Array, h: float) -> Array:
    """Return the kernel's argument (1 - y.X_i) / h^2, with a row for each y and a column for each X_i."""
    return _one_minus_dot(np.asarray(Y)[:, None], X) / h**2


def _one_minus_dot(A: Array, B: Array) -> Array:
    """Return 1 - a.b as |a - b|^2 / 2, by (16). That form keeps its digits when a and b are close."""
    A, B = np.asarray(A, float), np.asarray(B, float)
    return np.asarray(sum((A[..., k] - B[..., k]) ** 2 for k in range(A.shape[-1]))) / 2
