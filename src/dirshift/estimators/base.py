"""What the estimators share: their parameters, an estimate made from checked data, and pickling."""

from typing import Any

from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator
from sklearn.utils.validation import check_is_fitted, validate_data

from .._base.checks import Array, as_boolean
from .._base.coordinates import Coordinate
from ..bandwidth.smoothing import Smoothing, estimate_density
from ..kde.estimate import Estimate
from ..kde.sample import Rows, prepare, weights_of
from ..spaces import Lengths, Space
from . import state
from .factors import coordinates_of, matched


class Estimator(BaseEstimator):
    """A `fit` changes nothing until all of its work is done, so one that fails leaves the estimator as it was."""

    normalize: bool
    n_features_in_: int
    space: Space | None = None  # for estimators that were pickled before they had this parameter
    _coordinates: tuple[tuple[Any, ...], ...] = ()  # if the fitted rows were a catalogue

    def _replace_fit(self, X: ArrayLike, **attributes: Any) -> None:
        """Replace all that an earlier fit left."""
        self.__dict__.pop("feature_names_in_", None)
        self.__dict__.pop("_coordinates", None)
        self.__dict__.update(feature_names(X), **attributes)
        if coordinates := coordinates_of(X):
            self._coordinates = tuple(map(tuple, coordinates))

    def _checked(self, X: ArrayLike, space: Space, name: str = "X") -> Array:
        """Return rows that are like the fitted ones. Only a catalogue that must be rearranged is copied."""
        fitted = [Coordinate(*own) for own in self._coordinates]
        checked = space.checked(matched(X, fitted, space.columns), name, self.normalize, type(self).__name__)
        if hasattr(X, "columns") and hasattr(self, "feature_names_in_"):
            validate_data(self, X, skip_check_array=True, reset=False)
        return checked

    def __getstate__(self) -> dict[str, Any]:
        return state.to_state(self.__dict__)

    def __setstate__(self, stored: dict[str, Any]) -> None:
        self.__dict__.update(state.from_state(stored))


class DirectionalEstimator(Estimator):
    """An estimator with one density estimate."""

    _estimate: Estimate

    def __init__(
        self,
        bandwidth: Lengths | str = "rot",
        kernel: str = "von_mises",
        engine: str = "auto",
        *,
        axial: bool = False,
        normalize: bool = False,
        space: Space | None = None,
    ) -> None:
        self.bandwidth = bandwidth
        self.kernel = kernel
        self.engine = engine
        self.axial = axial
        self.normalize = normalize
        self.space = space

    def _estimate_from(
        self, X: ArrayLike, sample_weight: ArrayLike | None, for_mean_shift: bool
    ) -> tuple[Rows, Estimate]:
        axial = as_boolean(self.axial, "axial")
        rows = prepare(X, sample_weight, axial, as_boolean(self.normalize, "normalize"), self.space)
        feature_names(X)  # refuses mixed names before the work, not after it
        smoothing = Smoothing(self.bandwidth, self.kernel, self.engine)
        return rows, estimate_density(rows.sample, smoothing, for_mean_shift)

    def _keep(self, X: ArrayLike, estimate: Estimate, **attributes: Any) -> None:
        self._replace_fit(
            X,
            _estimate=estimate,
            n_features_in_=estimate.space.columns,
            bandwidth_=estimate.bandwidth,
            engine_=estimate.engine_name,
            **attributes,
        )

    def _fitted_estimate(self) -> Estimate:
        check_is_fitted(self)
        return self._estimate

    def _points(self, X: ArrayLike, name: str = "X") -> Array:
        """Return checked rows as exact points, in the caller's coordinates."""
        space = self._fitted_estimate().space
        return space.as_points(self._checked(X, space, name), has_any_length=self.normalize)

    def _queries(self, X: ArrayLike, name: str = "X") -> Array:
        """Return the same in the coordinates of the estimate."""
        return self._fitted_estimate().space.inward(self._points(X, name))

    def score(self, X: ArrayLike, y: Any = None, sample_weight: ArrayLike | None = None) -> float:
        """Return the log likelihood of some points under the density estimate.

        Parameters
        ----------
        X : array_like of shape (m, q + 1)
            The points, as unit vectors.
        y : None
            Ignored.
        sample_weight : array_like of shape (m,), optional
            Relative weights, which are scaled to have mean 1.
        """
        Y = self._queries(X)
        weights = weights_of(X, sample_weight, len(Y))
        counted = weights > 0
        return float(self._estimate.log_density(Y[counted]) @ weights[counted] / weights.mean())


def feature_names(X: ArrayLike) -> dict[str, Any]:
    """Return the attribute in which scikit-learn records the names of a table's columns, if X has any."""
    blank = BaseEstimator()
    validate_data(blank, X, skip_check_array=True)
    return {name: value for name, value in vars(blank).items() if name == "feature_names_in_"}
