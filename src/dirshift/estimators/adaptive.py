"""The estimator that needs no bandwidth."""

from typing import Any, Self

from numpy.typing import ArrayLike
from sklearn.base import ClusterMixin
from sklearn.utils.validation import check_is_fitted

from .._base.checks import Array, as_boolean
from .._base.docstrings import OF_FITS, other_parameters
from ..automatic import AdaptiveClustering, find_adaptive_clusters
from ..kde.sample import as_data
from ..result import AdaptiveModes, Result
from ..spaces import Space
from .base import Estimator, feature_names


class AdaptiveMeanShift(ClusterMixin, Estimator):
    """Significant clusters at every scale at once, on a background. docs/adaptive.md explains the method.

    Embeddings have no density that could be estimated. They are recognised by their intrinsic dimension, and are
    clustered by blurring on a graph, as docs/embeddings.md explains.

    Parameters
    ----------
    significance : float
        An approximate bound on the false positive rate: the probability of finding two or more clusters in data that
        has at most one. The method "graph" does not use it.
    n_clusters : int, optional
        If fewer than are significant, they are merged as in `hierarchy_`. If more, the next most prominent modes are
        taken too, with a warning.
    min_cluster_size : int, optional
        Clusters with fewer rows are dropped. Their rows go to other clusters, or to the background.
    background : bool
        Whether rows that a background explains better than any cluster get the label -1.
    space : Sphere, Line or Product of dirshift.spaces, optional
        Where the data lives. By default, the sphere that its columns imply. In a product, every point, given or
        returned, has the columns of the factors in order.
    axial : bool
        Whether x and -x mean the same.
    normalize : bool
        Whether to scale rows to unit length rather than refuse them.
    scale : sequence of float, optional
        For a product, a length in each factor's units, such that all count as equally far: [0.01, 2] weighs 0.01
        radians as 2 days. Only their ratios matter. By default, they are found from the data.
    rounding : float or sequence of float, optional
        The step that the rows were rounded to, in radians, or in each factor's units. Tied rows then count as many
        observations within their cell. With 0, they count as one. By default, it is found from the ties.

    Attributes
    ----------
    method_ : {"density", "graph"}
        The method that ran.
    labels_ : ndarray of shape (n,)
        The cluster of each row, heaviest cluster first, or -1 for background.
    basins_ : ndarray of shape (n,)
        The same, with each background row given the cluster in whose basin it lies.
    probabilities_ : ndarray of shape (n,)
        How surely each row belongs to its cluster rather than to another or the background, from 0 to 1. It is 0
        for the label -1.
    cluster_centers_ : ndarray of shape (k, q + 1)
        Each is a verified mode of the density of its basin's rows, at its own bandwidth. With the method "graph",
        it is the cluster's mean direction.
    bandwidths_ : ndarray of shape (k,)
        The paper's h, for each cluster. With the method "graph", the median distance between its neighbours.
        A product has a column for each factor.
    scale_ : ndarray or None
        The `scale` in use, for a product. One that was found starts with 1.
    rounding_ : float, ndarray or None
        The `rounding` in use, with the method "density".
    central_rows_ : list of k ndarrays
        The indices of each cluster's five distinct rows that lie nearest to its centre, nearest first.
    hierarchy_ : ndarray of shape (k - 1, 4)
        A SciPy linkage matrix over the clusters, by Ward's rule on their peaks and weights. Clusters that are not
        significant merge first. The heights increase strictly, so `fcluster` and `cut_tree` agree with `cut`.

    Examples
    --------
    >>> import numpy as np
    >>> from dirshift import vmf
    >>> X = np.vstack([vmf.sample([0, 0, 1], 20, 300, 0), vmf.sample([1, 0, 0], 2e6, 100, 0)])
    >>> np.bincount(AdaptiveMeanShift().fit(X).basins_).tolist()
    [300, 100]
    """

    _adaptive_result: Result
    scale: ArrayLike | None = None  # for estimators that were pickled before they had this parameter
    rounding: ArrayLike | None = None  # likewise

    def __init__(
        self,
        significance: float = 0.05,
        n_clusters: int | None = None,
        min_cluster_size: int | None = None,
        background: bool = True,
        space: Space | None = None,
        axial: bool = False,
        normalize: bool = False,
        scale: ArrayLike | None = None,
        rounding: ArrayLike | None = None,
    ) -> None:
        self.significance = significance
        self.n_clusters = n_clusters
        self.min_cluster_size = min_cluster_size
        self.background = background
        self.space = space
        self.axial = axial
        self.normalize = normalize
        self.scale = scale
        self.rounding = rounding

    @other_parameters(OF_FITS)
    def fit(self, X: ArrayLike, y: Any = None, sample_weight: ArrayLike | None = None) -> Self:
        """Find the clusters, and return the estimator.

        Parameters
        ----------
        X : array_like of shape (n, q + 1)
            The data, as unit vectors. Embeddings in float32 or float16 are not copied.
        """
        clustering = AdaptiveClustering(
            self.significance, self.n_clusters, self.min_cluster_size, self.background, self.scale, self.rounding
        )
        axial = as_boolean(self.axial, "axial")
        data = as_data(X, sample_weight, axial, as_boolean(self.normalize, "normalize"), self.space)
        feature_names(X)  # refuses mixed names before the work, not after it
        result = find_adaptive_clusters(data, clustering)
        assert result.method is not None and result.hierarchy is not None
        self._replace_fit(
            X,
            _adaptive_result=result,
            n_features_in_=data.space.columns,
            method_=result.method.name,
            central_rows_=result["central_rows"],
            labels_=result.labels,
            basins_=result.basins,
            probabilities_=result.probabilities,
            cluster_centers_=result.centres,
            bandwidths_=result["bandwidth"],
            scale_=result.scale,
            rounding_=result.rounding,
            hierarchy_=result.hierarchy.linkage(),
        )
        return self

    def predict(self, X: ArrayLike) -> Array:
        """Return the cluster of each point, or -1 for background. A fitted row gets its label.

        The exception is a few border rows of over 50,000 embeddings, whose fit searched approximately.

        Parameters
        ----------
        X : array_like of shape (m, q + 1)
            The points, as unit vectors.
        """
        result = self._fitted_result()
        return result.predict(self._checked(X, result.space))

    def describe_modes(self) -> AdaptiveModes:
        """Return each cluster's p-value, confidence region, bandwidth and extent, in the order of the labels."""
        return self._fitted_result().describe(AdaptiveModes)

    def cut(self, n_clusters: int) -> Array:
        """Return the fitted rows' labels at a coarser level of the hierarchy. Background stays -1.

        Parameters
        ----------
        n_clusters : int
            From 1 to the number of clusters that were found.
        """
        return self._fitted_result().cut(n_clusters)

    def _fitted_result(self) -> Result:
        check_is_fitted(self)
        return self._adaptive_result
