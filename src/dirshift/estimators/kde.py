"""The density estimator."""

from dataclasses import replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from .._base.checks import Array, as_count, as_generator
from .._base.docstrings import OF_FITS, OF_MODELS, other_parameters
from ..kde import regions
from ..kde.ridges import Ridges, find_ridges
from .base import DirectionalEstimator


@other_parameters(OF_FITS)
class DirectionalKDE(DirectionalEstimator):
    """Kernel density estimate on the sphere of any dimension, or on a product of spheres and lines.

    Parameters
    ----------
    engine : {"auto", "exact", "fast"}
        "exact" sums over all pairs. "fast" takes linear time on the circle and the sphere, with a relative error
        below 1e-5. Up to 16 columns it also speeds up clustering, with 99.9% of the same labels.
        "auto" takes it where it pays.
    axial : bool
        Whether x and -x mean the same. The density still integrates to 1 over the whole sphere.

    Attributes
    ----------
    bandwidth_ : float or ndarray
        The h in use; for a product, that of each factor.
    engine_ : str
        The engine in use.

    Examples
    --------
    >>> kde = DirectionalKDE(bandwidth=0.5).fit([[0, 0, 1]])
    >>> kde.density([[0, 0, 1]]).round(4).tolist()
    [0.6368]
    """

    _first_rows: Array  # the first of the caller's rows at each point of the sample

    @other_parameters(OF_FITS)
    def fit(self, X: ArrayLike, y: Any = None, sample_weight: ArrayLike | None = None) -> Self:
        """Estimate the density, and return the estimator.

        Parameters
        ----------
        sample_weight : array_like of shape (n,), optional
            Relative weights of the rows.
        """
        rows, estimate = self._estimate_from(X, sample_weight, for_mean_shift=False)
        self._keep(X, estimate, _first_rows=rows.first_rows())
        return self

    @other_parameters(OF_MODELS)
    def score_samples(self, X: ArrayLike) -> Array:
        """Return the log density: shape (m,)."""
        return self._fitted_estimate().log_density(self._queries(X))

    @other_parameters(OF_MODELS)
    def density(self, X: ArrayLike) -> Array:
        """Return the density, per unit of surface area: shape (m,).

        At q in the hundreds it can exceed the largest float; `score_samples` cannot.
        """
        return np.exp(self.score_samples(X))

    @other_parameters(OF_MODELS)
    def total_gradient(self, X: ArrayLike) -> Array:
        """Return the gradient in the ambient space, to which a mean shift step points: shape (m, q + 1).

        In the columns of a line, it is the ordinary gradient.
        """
        return self._fitted_estimate().total_gradient(self._queries(X))

    @other_parameters(OF_MODELS)
    def gradient(self, X: ArrayLike) -> Array:
        """Return the Riemannian gradient, in ambient coordinates: shape (m, q + 1)."""
        return self._fitted_estimate().gradient(self._queries(X))

    @other_parameters(OF_MODELS)
    def hessian(self, X: ArrayLike) -> Array:
        """Return the Riemannian Hessian, in ambient coordinates: shape (m, q + 1, q + 1)."""
        return self._fitted_estimate().hessian(self._queries(X))

    @other_parameters(OF_MODELS)
    def sample(self, n: int = 1, random_state: Any = None) -> Array:
        """Return draws from the estimate, as unit vectors: shape (n, q + 1)."""
        estimate = self._fitted_estimate()
        return estimate.space.outward(estimate.draw(as_count(n, "n", least=0), as_generator(random_state)))

    def level(self, share: ArrayLike) -> Any:
        """Return the density above which a share of the data lies.

        Parameters
        ----------
        share : float or array_like
            One share or several, each strictly between 0 and 1.
        """
        return np.exp(regions.log_level(self._fitted_estimate(), share))

    def region(self, share: float) -> regions.Region:
        """Return a highest density region, on the circle or the sphere.

        Parameters
        ----------
        share : float
            The share of the data that it holds, strictly between 0 and 1.

        Returns
        -------
        Region
            The named tuple (share, level, area, shape).
        """
        return regions.region(self._fitted_estimate(), share)

    def ridges(
        self, starts: ArrayLike | None = None, dimension: int = 1, *, threshold: float = 0.05, max_iter: int = 1000
    ) -> Ridges:
        """Find ridges by subspace constrained mean shift on the log density.

        Parameters
        ----------
        starts : array_like of shape (m, q + 1), optional
            Where the paths begin. By default, at the distinct data points; above 5,000, at one in each cell of a
            grid of spacing h.
        dimension : int
            Of the ridges: less than q.
        threshold : float
            Starts are left out where the density is below `level(1 - threshold)`. Zero keeps them all.
        max_iter : int
            The maximum number of steps from each start.

        Returns
        -------
        Ridges
            With `points`, the `rows` that they started from, `converged` and `lines`.
        """
        estimate = self._fitted_estimate()
        if starts is not None:
            return find_ridges(estimate, self._queries(starts, "starts"), dimension, threshold, max_iter)
        ridges = find_ridges(estimate, None, dimension, threshold, max_iter)
        return replace(ridges, rows=self._first_rows[ridges.rows])
