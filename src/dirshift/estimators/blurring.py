"""The blurring mean shift estimator."""

from typing import Any, Self

from numpy.typing import ArrayLike
from sklearn.base import ClusterMixin

from .._base.checks import Array, as_choice
from .._base.docstrings import OF_FITS, other_parameters
from ..meanshift.blurring import STOPS
from ..meanshift.fit import Clustering, find_clusters
from ..result import Result
from ..spaces import Lengths, Space
from .base import DirectionalEstimator


@other_parameters(OF_FITS)
class BlurringMeanShift(ClusterMixin, DirectionalEstimator):
    """Clusters by blurring mean shift, in which each step replaces the data by the moved points.

    Blurring draws clusters towards each other, so at one bandwidth it may find fewer than `DirectionalMeanShift`.

    Parameters
    ----------
    stop : {"settled", "paper"}
        "settled" stops once nine tenths of the data has collapsed, and sends each clump to a mode of the
        unblurred density. "paper" is the published entropy rule, whose clumps need not be modes.
    max_iter : int
        The maximum number of blurring steps.

    Attributes
    ----------
    cluster_centers_ : ndarray of shape (k, q + 1)
        The centres, heaviest cluster first.
    labels_ : ndarray of shape (n,)
        The cluster of each row.
    n_iter_ : int
        The number of blurring steps.
    bandwidth_ : float or ndarray
        The h in use; for a product, that of each factor.
    engine_ : str
        The engine in use.
    """

    labels_: Array
    cluster_centers_: Array

    def __init__(
        self,
        bandwidth: Lengths | str = "rot",
        kernel: str = "von_mises",
        engine: str = "auto",
        *,
        axial: bool = False,
        normalize: bool = False,
        stop: str = "settled",
        max_iter: int = 500,
        space: Space | None = None,
    ) -> None:
        super().__init__(bandwidth, kernel, engine, axial=axial, normalize=normalize, space=space)
        self.stop = stop
        self.max_iter = max_iter

    @other_parameters(OF_FITS)
    def fit(self, X: ArrayLike, y: Any = None, sample_weight: ArrayLike | None = None) -> Self:
        """Find the clusters, and return the estimator."""
        clustering = Clustering(blurring_stop=as_choice(self.stop, STOPS, "stop"), max_iter=self.max_iter)
        rows, estimate = self._estimate_from(X, sample_weight, for_mean_shift=False)
        result = find_clusters(rows, estimate, clustering)
        self._keep(X, estimate, cluster_centers_=result.centres, labels_=result.labels, n_iter_=result.steps)
        return self

    def _fitted_result(self) -> Result:
        """Only the labels and the centres are kept."""
        return Result(self._fitted_estimate().space, self.labels_, self.cluster_centers_)
