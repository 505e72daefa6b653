"""The von Mises-Fisher distribution and its mixtures."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import sphere
from .checks import Array, as_count, as_directions, as_numbers, as_weights, refuse_rows

__all__ = ["Mixture", "density", "log_density", "sample"]


def log_scaled_bessel(order: float, x: ArrayLike) -> Array:
    """Return log(I_order(x) exp(-x)) for x > 0, also where SciPy's `ive` underflows or gives up."""
    from scipy.special import gammaln, hyp0f1, ive

    x = np.asarray(x, dtype=float)
    scaled = ive(order, x)
    if np.all(scaled > 1e-280):
        return np.log(scaled)
    with np.errstate(all="ignore"):
        if order < 50:
            series = order * np.log(x / 2) - gammaln(order + 1) + np.log(hyp0f1(order + 1, x * x / 4)) - x
            hankel = np.log1p((1 - 4 * order**2) / (8 * x)) - np.log(2 * np.pi * x) / 2
            other = np.where(x < 1, series, hankel)
        else:  # Debye's uniform expansion
            root = np.hypot(order, x)
            p = (order / root) ** 2
            terms = (3 - 5 * p) / (24 * root) + (81 - 462 * p + 385 * p**2) / (1152 * root**2)
            terms += (30375 - 369603 * p + 765765 * p**2 - 425425 * p**3) / (414720 * root**3)
            other = order**2 / (root + x) - order * np.arcsinh(order / x) - np.log(2 * np.pi * root) / 2
            other += np.log1p(terms)
        return np.where(scaled > 1e-280, np.log(scaled), other)


def log_peak(q: int, kappa: ArrayLike) -> Array:
    """Return the log density at the mean direction: log C(kappa) + kappa, which never overflows."""
    kappa = np.maximum(kappa, 1e-20)
    if q == 2:
        return np.log(kappa / (-2 * np.pi * np.expm1(-2 * kappa)))
    return (q - 1) / 2 * np.log(kappa) - (q + 1) / 2 * np.log(2 * np.pi) - log_scaled_bessel((q - 1) / 2, kappa)


def estimate_kappa(q: int, spread: Any) -> Any:
    """Return Banerjee's approximate concentration, given 1 - R^2 for the mean resultant length R."""
    return np.sqrt(np.maximum(1 - spread, 0.0)) * (q + spread) / spread


def scatter_around(centres: Array, angles: Array, rng: np.random.Generator) -> Array:
    """Return points at the given angles from the centres, in uniformly random directions."""
    headings = sphere.tangent_projection(centres, rng.standard_normal((len(angles), centres.shape[-1])))
    headings = sphere.unit(sphere.tangent_projection(centres, headings))
    return np.cos(angles)[:, None] * centres + np.sin(angles)[:, None] * headings


def draw_angles(q: int, kappa: float, n: int, rng: np.random.Generator) -> Array:
    """Draw angles from the mean direction by Wood's (1994) rejection method.

    It is written for the gap 1 - cos(angle), which keeps its digits at any concentration.
    """
    b = q / (2 * kappa + np.hypot(2 * kappa, q))
    mode_gap = 2 * b / (1 + b)
    gaps = np.empty(0)
    while len(gaps) < n:
        z = rng.beta(q / 2, q / 2, n - len(gaps))
        gap = 2 * b * z / (1 - (1 - b) * z)
        ratio = (mode_gap + gap - mode_gap * gap) / (mode_gap * (2 - mode_gap))
        kept = kappa * (mode_gap - gap) + q * np.log(ratio) >= -rng.standard_exponential(len(z))
        gaps = np.concatenate([gaps, gap[kept]])
    return 2 * np.arcsin(np.sqrt(np.minimum(gaps / 2, 1.0)))


def generator(random_state: Any) -> np.random.Generator:
    """Return a generator for None, a seed, a Generator or a RandomState."""
    if isinstance(random_state, np.random.RandomState):
        random_state = random_state.randint(2**31)
    try:
        return np.random.default_rng(random_state)
    except (TypeError, ValueError):
        raise ValueError(f"random_state must be a seed of 0 or more, or a generator, not {random_state!r}") from None


class Mixture:
    """A mixture of von Mises-Fisher distributions.

    Parameters
    ----------
    means : array_like of shape (k, q + 1)
        Unit vectors.
    kappas : float or array_like of shape (k,)
        Concentrations; 0 is uniform.
    weights : array_like of shape (k,), optional
        Relative weights, equal by default.

    Examples
    --------
    >>> X, labels = Mixture([[1, 0, 0], [0, 0, 1]], kappas=20).sample(100, random_state=0)
    >>> X.shape
    (100, 3)
    """

    def __init__(self, means: ArrayLike, kappas: ArrayLike, weights: ArrayLike | None = None) -> None:
        self.means = as_directions(means, "means")
        count, self.q = len(self.means), self.means.shape[1] - 1
        kappas = as_numbers(kappas, "kappas")
        if kappas.shape not in ((), (1,), (count,)):
            raise ValueError(f"kappas must be one number or {count}, not shape {kappas.shape}")
        self.kappas = np.broadcast_to(kappas, count).copy()
        refuse_rows(self.kappas < 0, "kappas", "is negative")
        weights = as_weights(weights, count, "weights")
        self.weights = weights / weights.sum()

    def _points(self, X: ArrayLike) -> Array:
        return as_directions(X, columns=self.q + 1)

    def _log_parts(self, X: Array) -> Array:
        gaps = np.stack([sphere.dot(X - mean, X - mean) / 2 for mean in self.means], axis=1)
        with np.errstate(divide="ignore"):
            return np.log(self.weights) + log_peak(self.q, self.kappas) - self.kappas * gaps

    def log_density(self, X: ArrayLike) -> Array:
        """Return the log density at unit rows `X`, per unit of surface area: shape (m,)."""
        return np.logaddexp.reduce(self._log_parts(self._points(X)), axis=1)

    def density(self, X: ArrayLike) -> Array:
        """Return the density at unit rows `X`, per unit of surface area: shape (m,)."""
        return np.exp(self.log_density(X))

    def predict(self, X: ArrayLike) -> Array:
        """Return the most probable component of each unit row of `X`: the Bayes rule."""
        return self._log_parts(self._points(X)).argmax(axis=1)

    def gradient(self, X: ArrayLike) -> Array:
        """Return the Riemannian gradient at unit rows `X`: shape (m, q + 1)."""
        X = self._points(X)
        return sphere.tangent_projection(X, np.exp(self._log_parts(X)) * self.kappas @ self.means)

    def hessian(self, X: ArrayLike) -> Array:
        """Return the Riemannian Hessian at unit rows `X`: shape (m, q + 1, q + 1)."""
        X = self._points(X)
        slopes = np.exp(self._log_parts(X)) * self.kappas
        total = np.einsum("mk,ki,kj->mij", slopes * self.kappas, self.means, self.means)
        radial = sphere.dot(X, slopes @ self.means)
        return sphere.project_matrices(X, total - radial[:, None, None] * np.eye(self.q + 1))

    def modes(self) -> Array:
        """Return the isolated local maxima, highest first: shape (k, q + 1).

        Every mode is a positive combination of the means. The search climbs from the means, from points
        between each pair, and from a fixed scatter of other combinations.
        """
        count = len(self.means)
        pairs = (np.eye(count)[:, None] * 0.55 + np.eye(count)[None] * 0.45).reshape(-1, count)
        blends = np.vstack([pairs, np.random.default_rng(0).dirichlet(np.full(count, 0.5), 200)])
        ends = sphere.unit(blends @ self.means)
        for _ in range(20_000):
            parts = self._log_parts(ends)
            pull = np.exp(parts - parts.max(axis=1, keepdims=True)) * self.kappas @ self.means
            before, ends = ends, sphere.unit(pull + 1e-100 * ends)
            if np.abs(ends - before).max() < 1e-15:
                break
        found: list[Array] = []
        for end in ends[np.argsort(-self.log_density(ends), kind="stable")]:
            if all(sphere.norm(end - mode) > 1e-6 for mode in found):
                basis = sphere.tangent_basis([end])[0]
                if np.linalg.eigvalsh(basis @ self.hessian([end])[0] @ basis.T)[-1] < 0:
                    found.append(end)
        return np.reshape(found, (-1, self.q + 1))

    def sample(self, n: int, random_state: Any = None) -> tuple[Array, Array]:
        """Draw exactly from the mixture.

        Parameters
        ----------
        n : int
        random_state : int or numpy.random.Generator, optional

        Returns
        -------
        X : ndarray of shape (n, q + 1)
        labels : ndarray of shape (n,)
            The component of each row.
        """
        rng = generator(random_state)
        labels = rng.choice(len(self.means), as_count(n, "n", least=0), p=self.weights)
        X = np.empty((n, self.q + 1))
        for label, (mean, kappa) in enumerate(zip(self.means, self.kappas, strict=True)):
            rows = np.flatnonzero(labels == label)
            X[rows] = scatter_around(mean, draw_angles(self.q, kappa, len(rows), rng), rng)
        return X, labels


def log_density(X: ArrayLike, mean: ArrayLike, kappa: float) -> Array:
    """Return the log density of vMF(`mean`, `kappa`) at unit rows `X`."""
    return Mixture(np.atleast_2d(np.asarray(mean)), kappa).log_density(X)


def density(X: ArrayLike, mean: ArrayLike, kappa: float) -> Array:
    """Return the density of vMF(`mean`, `kappa`) at unit rows `X`."""
    return np.exp(log_density(X, mean, kappa))


def sample(mean: ArrayLike, kappa: float, n: int, random_state: Any = None) -> Array:
    """Return `n` exact draws from vMF(`mean`, `kappa`), as unit rows."""
    return Mixture(np.atleast_2d(np.asarray(mean)), kappa).sample(n, random_state)[0]
