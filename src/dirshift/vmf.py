"""The von Mises-Fisher (vMF) distribution and its mixtures."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import sphere
from ._base.bessel import log_scaled_bessel
from ._base.checks import Array, as_count, as_directions, as_generator, as_numbers, as_weights, refuse_rows
from ._base.docstrings import OF_MODELS, other_parameters

__all__ = ["Mixture", "density", "log_density", "sample"]

# Stands for a concentration of 0, at which the formulas read 0 / 0.
NEARLY_UNIFORM = 1e-20

# The search for a mixture's modes. It starts a little off each midpoint, which may be a saddle.
OFF_MIDPOINT = 0.55
RANDOM_STARTS = 200
MODE_MAX_ITER = 20_000
MODE_TOLERANCE = 1e-15
SAME_MODE_DISTANCE = 1e-6


def log_peak(q: int, kappa: ArrayLike) -> Array:
    """Return the log density at the mean direction: log C(kappa) + kappa, which never overflows."""
    kappa = np.maximum(kappa, NEARLY_UNIFORM)
    if q == 2:  # the closed form spares loading SciPy
        return np.log(kappa / (-2 * np.pi * np.expm1(-2 * kappa)))
    return (q - 1) / 2 * np.log(kappa) - (q + 1) / 2 * np.log(2 * np.pi) - log_scaled_bessel((q - 1) / 2, kappa)


def estimate_kappa(q: int, spread: Any) -> Any:
    """Return the concentration by Banerjee et al. (2005), given 1 - R^2 for the mean resultant length R."""
    resultant_length = np.sqrt(np.maximum(1 - spread, 0.0))
    return resultant_length * (q + spread) / spread


def draw_angles(q: int, kappa: float, n: int, rng: np.random.Generator) -> Array:
    """Draw angles from the mean direction by Wood's (1994) rejection method.

    It is written for the gap 1 - cos(angle), which keeps its digits at any concentration.
    """
    b = q / (2 * kappa + np.hypot(2 * kappa, q))
    modal_gap = 2 * b / (1 + b)
    gaps = np.empty(0)
    while len(gaps) < n:
        z = rng.beta(q / 2, q / 2, n - len(gaps))
        proposed = 2 * b * z / (1 - (1 - b) * z)
        ratio = (modal_gap + proposed - modal_gap * proposed) / (modal_gap * (2 - modal_gap))
        log_acceptance = kappa * (modal_gap - proposed) + q * np.log(ratio)
        accepted = log_acceptance >= -rng.standard_exponential(len(z))
        gaps = np.concatenate([gaps, proposed[accepted]])
    return 2 * np.arcsin(np.sqrt(np.minimum(gaps / 2, 1.0)))


class Mixture:
    """A mixture of von Mises-Fisher distributions.

    Parameters
    ----------
    means : array_like of shape (k, q + 1)
        The mean direction of each component, as a unit vector.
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
        self.q = self.means.shape[1] - 1
        count = len(self.means)
        kappas = as_numbers(kappas, "kappas")
        if kappas.shape not in ((), (1,), (count,)):
            raise ValueError(f"kappas must be one number or {count}, not shape {kappas.shape}")
        self.kappas = np.broadcast_to(kappas, count).copy()
        refuse_rows(self.kappas < 0, "kappas", "is negative")
        weights = as_weights(weights, count, "weights")
        self.weights = weights / weights.sum()

    def _checked(self, X: ArrayLike) -> Array:
        return as_directions(X, columns=self.q + 1)

    def _log_components(self, X: Array) -> Array:
        """Return the logarithm of each component's weight times its density: shape (m, k)."""
        gaps = np.stack([sphere.squared_norm(X - mean) / 2 for mean in self.means], axis=1)
        with np.errstate(divide="ignore"):
            return np.log(self.weights) + log_peak(self.q, self.kappas) - self.kappas * gaps

    @other_parameters(OF_MODELS)
    def log_density(self, X: ArrayLike) -> Array:
        """Return the log density, per unit of surface area: shape (m,)."""
        return np.logaddexp.reduce(self._log_components(self._checked(X)), axis=1)

    @other_parameters(OF_MODELS)
    def density(self, X: ArrayLike) -> Array:
        """Return the density, per unit of surface area: shape (m,)."""
        return np.exp(self.log_density(X))

    def predict(self, X: ArrayLike) -> Array:
        """Return the most probable component of each point, which is the Bayes rule: shape (m,).

        Parameters
        ----------
        X : array_like of shape (m, q + 1)
            Unit vectors to classify.
        """
        return self._log_components(self._checked(X)).argmax(axis=1)

    @other_parameters(OF_MODELS)
    def gradient(self, X: ArrayLike) -> Array:
        """Return the Riemannian gradient, in ambient coordinates: shape (m, q + 1)."""
        X = self._checked(X)
        slopes = np.exp(self._log_components(X)) * self.kappas
        return sphere.tangent_projection(X, slopes @ self.means)

    @other_parameters(OF_MODELS)
    def hessian(self, X: ArrayLike) -> Array:
        """Return the Riemannian Hessian, in ambient coordinates: shape (m, q + 1, q + 1)."""
        X = self._checked(X)
        slopes = np.exp(self._log_components(X)) * self.kappas
        total_hessian = np.einsum("mk,ki,kj->mij", slopes * self.kappas, self.means, self.means)
        return sphere.riemannian_hessian(X, slopes @ self.means, total_hessian)

    def modes(self) -> Array:
        """Return the isolated local maxima, highest first: shape (k, q + 1).

        Every mode is a positive combination of the means. The search climbs from the means, from points
        between each pair, and from a fixed scatter of other combinations.
        """
        count = len(self.means)
        pairs = np.eye(count)[:, None] * OFF_MIDPOINT + np.eye(count)[None] * (1 - OFF_MIDPOINT)
        others = np.random.default_rng(0).dirichlet(np.full(count, 0.5), RANDOM_STARTS)
        ends = self._climb(sphere.unit(np.vstack([pairs.reshape(-1, count), others]) @ self.means))
        modes: list[Array] = []
        for end in ends[np.argsort(-self.log_density(ends), kind="stable")]:
            is_new = all(sphere.norm(end - mode) > SAME_MODE_DISTANCE for mode in modes)
            if is_new and self._is_concave_at(end):
                modes.append(end)
        return np.reshape(modes, (-1, self.q + 1))

    def _climb(self, Y: Array) -> Array:
        """Move each point to its normalised total gradient, as mean shift does, until none moves."""
        for _ in range(MODE_MAX_ITER):
            logs = self._log_components(Y)
            total_gradient = np.exp(logs - logs.max(axis=1, keepdims=True)) * self.kappas @ self.means
            previous = Y
            Y = sphere.unit(total_gradient + sphere.TINY * Y)
            if np.abs(Y - previous).max() < MODE_TOLERANCE:
                break
        return Y

    def _is_concave_at(self, y: Array) -> bool:
        basis = sphere.tangent_basis([y])[0]
        return bool(np.linalg.eigvalsh(basis @ self.hessian([y])[0] @ basis.T)[-1] < 0)

    @other_parameters(OF_MODELS)
    def sample(self, n: int, random_state: Any = None) -> tuple[Array, Array]:
        """Draw exactly from the mixture.

        Returns
        -------
        X : ndarray of shape (n, q + 1)
            Unit vectors.
        labels : ndarray of shape (n,)
            The component of each row.
        """
        rng = as_generator(random_state)
        labels = rng.choice(len(self.means), as_count(n, "n", least=0), p=self.weights)
        X = np.empty((n, self.q + 1))
        for label, (mean, kappa) in enumerate(zip(self.means, self.kappas, strict=True)):
            rows = np.flatnonzero(labels == label)
            X[rows] = sphere.scatter_around(mean, draw_angles(self.q, kappa, len(rows), rng), rng)
        return X, labels


@other_parameters(OF_MODELS)
def log_density(X: ArrayLike, mean: ArrayLike, kappa: float) -> Array:
    """Return the log density of one vMF, per unit of surface area: shape (m,)."""
    return Mixture(np.atleast_2d(np.asarray(mean)), kappa).log_density(X)


@other_parameters(OF_MODELS)
def density(X: ArrayLike, mean: ArrayLike, kappa: float) -> Array:
    """Return the density of one vMF, per unit of surface area: shape (m,)."""
    return np.exp(log_density(X, mean, kappa))


@other_parameters(OF_MODELS)
def sample(mean: ArrayLike, kappa: float, n: int, random_state: Any = None) -> Array:
    """Return exact draws from one vMF, as unit rows: shape (n, q + 1)."""
    return Mixture(np.atleast_2d(np.asarray(mean)), kappa).sample(n, random_state)[0]
