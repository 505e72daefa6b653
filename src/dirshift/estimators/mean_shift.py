"""The mean shift estimator."""

from typing import Any, Self

from numpy.typing import ArrayLike
from sklearn.base import ClusterMixin
from sklearn.utils.validation import check_is_fitted

from .._base.checks import Array
from .._base.docstrings import OF_FITS, other_parameters
from ..meanshift.fit import Clustering, find_clusters
from ..result import Modes, Result
from ..spaces import Lengths, Space
from .base import DirectionalEstimator


@other_parameters(OF_FITS)
class DirectionalMeanShift(ClusterMixin, DirectionalEstimator):
    """Clusters as the basins of attraction of a density's verified modes.

    Parameters
    ----------
    significance : float, optional
        A cluster whose mode fails the test at this level joins the neighbour across its highest saddle.

    Attributes
    ----------
    cluster_centers_ : ndarray of shape (k, q + 1)
        The modes, heaviest cluster first.
    labels_ : ndarray of shape (n,)
        The cluster of each row.
    bandwidth_ : float or ndarray
        The h in use; for a product, that of each factor.
    engine_ : str
        The engine in use.

    Examples
    --------
    >>> from dirshift import from_angles
    >>> DirectionalMeanShift(bandwidth=0.2).fit(from_angles([355, 0, 5, 90, 95])).labels_.tolist()
    [0, 0, 0, 1, 1]
    """

    _result: Result

    def __init__(
        self,
        bandwidth: Lengths | str = "rot",
        kernel: str = "von_mises",
        engine: str = "auto",
        *,
        axial: bool = False,
        normalize: bool = False,
        significance: float | None = None,
        space: Space | None = None,
    ) -> None:
        super().__init__(bandwidth, kernel, engine, axial=axial, normalize=normalize, space=space)
        self.significance = significance

    @other_parameters(OF_FITS)
    def fit(self, X: ArrayLike, y: Any = None, sample_weight: ArrayLike | None = None) -> Self:
        """Find the clusters, and return the estimator."""
        clustering = Clustering(significance=self.significance)
        rows, estimate = self._estimate_from(X, sample_weight, for_mean_shift=True)
        result = find_clusters(rows, estimate, clustering)
        self._keep(X, estimate, _result=result, cluster_centers_=result.centres, labels_=result.labels)
        return self

    def predict(self, X: ArrayLike) -> Array:
        """Return the basin of each point: -1 if no fitted point has its mode, or it is outside every kernel's support.

        Parameters
        ----------
        X : array_like of shape (m, q + 1)
            The points, as unit vectors.
        """
        Y = self._points(X)
        return self._result.predict(Y)

    def describe_modes(self) -> Modes:
        """Return each mode's density, prominence, p-value and confidence region, in the order of the labels."""
        return self._fitted_result().describe(Modes)

    def _fitted_result(self) -> Result:
        check_is_fitted(self)
        return self._result
