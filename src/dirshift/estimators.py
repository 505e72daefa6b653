"""The scikit-learn estimators."""

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, ClusterMixin
from sklearn.utils.validation import check_is_fitted, validate_data

from . import regions, vmf
from .analysis import Modes, describe_modes, find_clusters, make_estimate
from .checks import Array, as_choice, as_count, as_directions, as_weights
from .clustering import row_labels
from .ridges import Ridges, find_ridges
from .sample import Rows, prepare


class _Directional(BaseEstimator):
    """What the estimators share: an estimate, made from checked data."""

    def __init__(
        self,
        bandwidth: float | str = "rot",
        kernel: str = "von_mises",
        engine: str = "auto",
        *,
        axial: bool = False,
        normalize: bool = False,
    ) -> None:
        self.bandwidth = bandwidth
        self.kernel = kernel
        self.engine = engine
        self.axial = axial
        self.normalize = normalize

    def _fit_estimate(self, X: ArrayLike, sample_weight: ArrayLike | None, climbing: bool) -> Rows:
        for name in ("axial", "normalize"):
            if not isinstance(getattr(self, name), bool | np.bool_):
                raise ValueError(f"{name} must be True or False, not {getattr(self, name)!r}")
        rows = prepare(X, sample_weight, self.axial, self.normalize)
        self._estimate = make_estimate(rows.sample, self.bandwidth, self.kernel, self.engine, climbing)
        validate_data(self, X, skip_check_array=True)
        self.n_features_in_ = rows.sample.q + 1
        self.bandwidth_, self.engine_ = self._estimate.h, self._estimate.engine_name
        return rows

    def _queries(self, X: ArrayLike, name: str = "X") -> Array:
        check_is_fitted(self)
        checked = as_directions(X, name, self.normalize, self.n_features_in_, type(self).__name__)
        if hasattr(X, "columns") and hasattr(self, "feature_names_in_"):
            validate_data(self, X, skip_check_array=True, reset=False)
        return checked

    def _fitted(self) -> Any:
        check_is_fitted(self)
        return self._estimate

    def score(self, X: ArrayLike, y: Any = None, sample_weight: ArrayLike | None = None) -> float:
        """Return the log likelihood of unit rows `X` under the density estimate. Weights count with mean 1."""
        X = self._queries(X)
        weights = as_weights(sample_weight, len(X))
        return float(self._estimate.log_density(X[weights > 0]) @ weights[weights > 0] / weights.mean())


class DirectionalKDE(_Directional):
    """Kernel density estimate on the sphere of any dimension.

    Parameters
    ----------
    bandwidth : float or str
        The paper's h, or the name of a method of `select_bandwidth`.
    kernel : {"von_mises", "epanechnikov", "biweight", "softplus"} or a registered name
    engine : {"auto", "exact", "fast"}
    axial : bool
        Whether x and -x mean the same. The density still integrates to 1 over the whole sphere.
    normalize : bool
        Whether to scale rows to unit length rather than refuse them.

    Attributes
    ----------
    bandwidth_ : float
    engine_ : str
        The engine in use.

    Examples
    --------
    >>> kde = DirectionalKDE(bandwidth=0.5).fit([[0, 0, 1]])
    >>> kde.density([[0, 0, 1]]).round(4).tolist()
    [0.6368]
    """

    def fit(self, X: ArrayLike, y: Any = None, sample_weight: ArrayLike | None = None) -> Self:
        """Fit to unit rows `X` of shape (n, q + 1), with relative weights. `y` is ignored."""
        self._fit_estimate(X, sample_weight, climbing=False)
        return self

    def score_samples(self, X: ArrayLike) -> Array:
        """Return the log density at unit rows `X`: shape (m,)."""
        return self._fitted().log_density(self._queries(X))

    def density(self, X: ArrayLike) -> Array:
        """Return the density at unit rows `X`, per unit of surface area: shape (m,).

        At q in the hundreds it can pass the largest float; `score_samples` cannot.
        """
        return np.exp(self.score_samples(X))

    def total_gradient(self, X: ArrayLike) -> Array:
        """Return the gradient in the ambient space, to which a mean shift step points: shape (m, q + 1)."""
        return self._fitted().total_gradient(self._queries(X))

    def gradient(self, X: ArrayLike) -> Array:
        """Return the Riemannian gradient, in ambient coordinates: shape (m, q + 1)."""
        return self._fitted().gradient(self._queries(X))

    def hessian(self, X: ArrayLike) -> Array:
        """Return the Riemannian Hessian, in ambient coordinates: shape (m, q + 1, q + 1)."""
        return self._fitted().hessian(self._queries(X))

    def sample(self, n: int = 1, random_state: Any = None) -> Array:
        """Return `n` draws from the estimate, as unit rows. `random_state` is a seed or a generator."""
        return self._fitted().draw(as_count(n, "n", least=0), vmf.generator(random_state))

    def level(self, share: ArrayLike) -> Any:
        """Return the density above which `share` of the data lies, for one share in (0, 1) or for several."""
        return np.exp(regions.level(self._fitted(), share))

    def region(self, share: float) -> regions.Region:
        """Return the highest density region that holds `share` of the data, for q <= 2."""
        return regions.region(self._fitted(), share)

    def ridges(
        self, starts: ArrayLike | None = None, dimension: int = 1, *, threshold: float = 0.05, max_iter: int = 1000
    ) -> Ridges:
        """Find ridges by subspace constrained mean shift on the log density.

        Parameters
        ----------
        starts : array_like of shape (m, q + 1), optional
            By default, the distinct data points; above 5,000, one in each cell of a grid of spacing h.
        dimension : int
            Of the ridges: less than q.
        threshold : float
            Starts are left out where the density is below `level(1 - threshold)`. Zero keeps them all.
        max_iter : int

        Returns
        -------
        Ridges
            With `points`, the `rows` of `starts` that they came from, `converged` and `lines`.
        """
        checked = None if starts is None else self._queries(starts, "starts")
        return find_ridges(self._fitted(), checked, dimension, threshold, max_iter)


class DirectionalMeanShift(ClusterMixin, _Directional):
    """Clusters as the basins of attraction of a density's verified modes.

    Parameters
    ----------
    bandwidth, kernel, engine, axial, normalize
        As for `DirectionalKDE`. With `axial`, each pair of opposite modes is reported once.
    significance : float, optional
        A cluster whose mode fails the test at this level joins the neighbour across its highest pass.

    Attributes
    ----------
    cluster_centers_ : ndarray of shape (k, q + 1)
        The modes, heaviest cluster first.
    labels_ : ndarray of shape (n,)
    bandwidth_ : float
    engine_ : str

    Examples
    --------
    >>> from dirshift import from_angles
    >>> DirectionalMeanShift(bandwidth=0.2).fit(from_angles([355, 0, 5, 90, 95])).labels_.tolist()
    [0, 0, 0, 1, 1]
    """

    def __init__(
        self,
        bandwidth: float | str = "rot",
        kernel: str = "von_mises",
        engine: str = "auto",
        *,
        axial: bool = False,
        normalize: bool = False,
        significance: float | None = None,
    ) -> None:
        super().__init__(bandwidth, kernel, engine, axial=axial, normalize=normalize)
        self.significance = significance

    def fit(self, X: ArrayLike, y: Any = None, sample_weight: ArrayLike | None = None) -> Self:
        """Cluster unit rows `X` of shape (n, q + 1), with relative weights. `y` is ignored."""
        rows = self._fit_estimate(X, sample_weight, climbing=True)
        self._found = find_clusters(self._estimate, significance=self.significance)
        self.cluster_centers_ = self._found.clusters.centres
        self.labels_ = row_labels(rows, self._estimate, self._found.clusters)
        return self

    def predict(self, X: ArrayLike) -> Array:
        """Return the basin of each unit row: -1 if no fitted point reached its mode, or no data is in reach."""
        Y = self._queries(X)
        return self._found.clusters.predict(self._estimate, Y)

    def describe_modes(self) -> Modes:
        """Return each mode's density, prominence, p-value and confidence region, in the order of the labels."""
        return describe_modes(self._fitted(), self._found)


class BlurringMeanShift(ClusterMixin, _Directional):
    """Clusters by blurring mean shift, in which each step replaces the data by the moved points.

    Parameters
    ----------
    bandwidth, kernel, engine, axial, normalize
        As for `DirectionalKDE`.
    stop : {"settled", "paper"}
        "settled" stops once nine tenths of the data has collapsed, and sends each clump to a mode of the
        unblurred density. "paper" is the published entropy rule, whose clumps need not be modes.
    max_iter : int

    Attributes
    ----------
    cluster_centers_ : ndarray of shape (k, q + 1)
    labels_ : ndarray of shape (n,)
    n_iter_ : int
        The number of blurring steps.
    bandwidth_ : float
    engine_ : str
    """

    def __init__(
        self,
        bandwidth: float | str = "rot",
        kernel: str = "von_mises",
        engine: str = "auto",
        *,
        axial: bool = False,
        normalize: bool = False,
        stop: str = "settled",
        max_iter: int = 500,
    ) -> None:
        super().__init__(bandwidth, kernel, engine, axial=axial, normalize=normalize)
        self.stop = stop
        self.max_iter = max_iter

    def fit(self, X: ArrayLike, y: Any = None, sample_weight: ArrayLike | None = None) -> Self:
        """Cluster unit rows `X` of shape (n, q + 1), with relative weights. `y` is ignored."""
        stop, max_iter = (as_choice(self.stop, ("settled", "paper"), "stop"), as_count(self.max_iter, "max_iter"))
        rows = self._fit_estimate(X, sample_weight, climbing=False)
        found = find_clusters(self._estimate, blurring=stop, max_iter=max_iter)
        self.cluster_centers_, self.n_iter_ = found.clusters.centres, found.steps
        self.labels_ = row_labels(rows, self._estimate, found.clusters)
        return self
