"""The algorithms of Zhang & Chen (2021) in plain NumPy, with the paper's symbols and equation numbers.

The data X_1, ..., X_n are unit vectors with q + 1 coordinates, and the kernel is von Mises's, L(r) = exp(-r).
These functions are for reading and for testing against: they check no input, and store an m x n matrix.

The compiled version of `step` is `_step` in engines/exact/pairs.py. It takes its sums from `_add_terms` in
engines/exact/inner_loop.py, and `iterate` in engines/step_loop.py repeats it.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.special import ive

__all__ = ["blurring_mean_shift", "density", "mean_shift", "step"]

Array = NDArray[np.float64]


def density(X: Array, Y: Array, h: float) -> Array:
    """Return the kernel density estimate at each row of Y: equation (2).

    Parameters
    ----------
    X, Y, h
        The data, of shape (n, q + 1); the points y, of shape (m, q + 1); and the bandwidth.
    """
    q, nu = np.shape(X)[1] - 1, 1 / h**2
    # Each kernel is a vMF density of concentration nu, so the constant c of (3) is C_q(nu) exp(nu), from (4).
    # ive is I(nu) exp(-nu). It fails for huge nu, where its asymptotic series takes over (DLMF 10.40.1).
    bessel = ive((q - 1) / 2, nu) if nu < 1e9 else np.exp(-q * (q - 2) / (8 * nu)) / np.sqrt(2 * np.pi * nu)
    log_c = (q - 1) / 2 * np.log(nu) - (q + 1) / 2 * np.log(2 * np.pi) - np.log(bessel)
    return np.exp(log_c - _r(X, Y, h)).mean(axis=1)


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
        changed by at most 1e-8. This e gives Table 1, though the paper's text has |y_new - y_old|.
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


def _r(X: Array, Y: Array, h: float) -> Array:
    """Return the kernel's argument (1 - y.X_i) / h^2, with a row for each y and a column for each X_i."""
    return _one_minus_dot(np.asarray(Y)[:, None], X) / h**2


def _one_minus_dot(A: Array, B: Array) -> Array:
    """Return 1 - a.b as |a - b|^2 / 2, by (16). That form keeps its digits when a and b are close."""
    A, B = np.asarray(A, float), np.asarray(B, float)
    return np.asarray(sum((A[..., k] - B[..., k]) ** 2 for k in range(A.shape[-1]))) / 2
