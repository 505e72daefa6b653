"""The estimator of finite mixtures."""

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import DensityMixin
from sklearn.utils.validation import check_is_fitted

from .._base.checks import Array, as_boolean, as_count, as_generator
from .._base.docstrings import OF_FITS, other_parameters
from ..kde.sample import prepare, weights_of
from ..mixture.families import family_for
from ..mixture.fit import MixtureSettings, fit_mixture
from ..mixture.model import Model
from ..spaces import Sphere
from .base import Estimator, feature_names

_OF_POINTS = """
X : array_like of shape (m, q + 1)
    The points, as unit vectors.
y : None
    Ignored.
sample_weight : array_like of shape (m,), optional
    Relative weights of the points.
"""


@other_parameters(OF_FITS)
class DirectionalMixture(DensityMixin, Estimator):
    """A mixture of von Mises-Fisher distributions, or of Watson's for axes, with the conventions of `GaussianMixture`.

    Parameters
    ----------
    n_components : int or "bic"
        The number of components, besides a uniform one. By default, that with the lowest BIC, from 1 to 50.
    background : bool
        Whether to add a uniform component, whose rows get the label -1.
    axial : bool
        Whether x and -x mean the same. The components are then Watson's, with the density exp(kappa cos^2).
    n_init : int
        The number of random starts. The starts that add a component to a smaller fit are always tried too.
    max_iter : int
        The maximum number of EM iterations on all rows, from the best start.
    tol : float
        EM stops when the mean log likelihood changes by less than this.
    random_state : int, numpy.random.Generator or None
        For the random starts, and for `sample`. The default makes fits repeat exactly.

    Attributes
    ----------
    weights_ : ndarray of shape (k,)
        The components' weights, heaviest first. With `background_weight_`, they add up to 1.
    means_ : ndarray of shape (k, q + 1)
        Their mean directions or axes.
    concentrations_ : ndarray of shape (k,)
        Their maximum likelihood kappas.
    background_weight_ : float
        The uniform component's weight, or 0.
    n_components_ : int
        k.
    labels_ : ndarray of shape (n,)
        The most probable component of each row.
    axial_ : bool
        Whether the data was axial, by the parameter or by a catalogue's own declaration.
    lower_bound_ : float
        The mean log likelihood of the data.
    n_iter_ : int
        The number of EM iterations on all rows.
    converged_ : bool
        Whether those met `tol`.

    Examples
    --------
    >>> from dirshift import from_lonlat, vmf
    >>> X, _ = vmf.Mixture(from_lonlat([0, 90], [0, 0]), 30, [0.7, 0.3]).sample(500, random_state=0)
    >>> DirectionalMixture().fit(X).weights_.round(1).tolist()
    [0.7, 0.3]
    """

    weights_: Array
    means_: Array
    concentrations_: Array
    background_weight_: float
    labels_: Array
    axial_: bool

    def __init__(
        self,
        n_components: int | str = MixtureSettings.n_components,
        background: bool = False,
        axial: bool = False,
        normalize: bool = False,
        *,
        n_init: int = MixtureSettings.n_init,
        max_iter: int = MixtureSettings.max_iter,
        tol: float = MixtureSettings.tol,
        random_state: Any = MixtureSettings.random_state,
    ) -> None:
        self.n_components = n_components
        self.background = background
        self.axial = axial
        self.normalize = normalize
        self.n_init = n_init
        self.max_iter = max_iter
        self.tol = tol
        self.random_state = random_state

    @other_parameters(OF_FITS)
    def fit(self, X: ArrayLike, y: Any = None, sample_weight: ArrayLike | None = None) -> Self:
        """Fit the mixture by maximum likelihood, and return the estimator."""
        em_settings = self.n_init, self.max_iter, self.tol, self.random_state
        settings = MixtureSettings(self.n_components, self.background, *em_settings)
        rows = prepare(X, sample_weight, as_boolean(self.axial, "axial"), as_boolean(self.normalize, "normalize"))
        feature_names(X)  # refuses mixed names before the work, not after it
        space = rows.sample.space
        fit = fit_mixture(rows.sample, settings)
        model = fit.model
        count = len(model.means)
        self._replace_fit(
            X,
            weights_=model.weights[:count],
            means_=model.means,
            concentrations_=model.kappas,
            background_weight_=float(model.weights[count:].sum()),
            n_components_=count,
            labels_=model.predict(rows.points)[rows.point_of_row],
            axial_=space == Sphere(space.q, axial=True),
            lower_bound_=fit.log_likelihood,
            n_iter_=fit.iterations,
            converged_=fit.has_converged,
            n_features_in_=space.columns,
        )
        return self

    @other_parameters(OF_FITS)
    def fit_predict(self, X: ArrayLike, y: Any = None, sample_weight: ArrayLike | None = None) -> Array:
        """Fit the mixture, and return `labels_`."""
        return self.fit(X, sample_weight=sample_weight).labels_

    @other_parameters(_OF_POINTS)
    def predict(self, X: ArrayLike) -> Array:
        """Return the most probable component of each point, or -1 for the uniform one."""
        return self._model().predict(self._points(X))

    @other_parameters(_OF_POINTS)
    def predict_proba(self, X: ArrayLike) -> Array:
        """Return the posterior probability of each component. A uniform one has the last column, at index -1."""
        return self._model().posterior(self._points(X))[1].T

    @other_parameters(_OF_POINTS)
    def score_samples(self, X: ArrayLike) -> Array:
        """Return the log density at each point, per unit of the whole sphere's area."""
        return self._model().posterior(self._points(X))[0]

    @other_parameters(_OF_POINTS)
    def score(self, X: ArrayLike, y: Any = None, sample_weight: ArrayLike | None = None) -> float:
        """Return the mean log likelihood of some points."""
        return self._likelihood_and_size(X, sample_weight)[0]

    @other_parameters(_OF_POINTS)
    def bic(self, X: ArrayLike, sample_weight: ArrayLike | None = None) -> float:
        """Return the Bayesian information criterion; lower is better. With weights, n is (sum w)^2 / sum w^2."""
        return self._model().bic(*self._likelihood_and_size(X, sample_weight))

    @other_parameters(_OF_POINTS)
    def aic(self, X: ArrayLike, sample_weight: ArrayLike | None = None) -> float:
        """Return Akaike's information criterion; lower is better."""
        log_likelihood, n = self._likelihood_and_size(X, sample_weight)
        return 2 * (self._model().parameter_count - n * log_likelihood)

    def sample(self, n_samples: int = 1, random_state: Any = None) -> tuple[Array, Array]:
        """Draw points from the fitted mixture.

        Parameters
        ----------
        n_samples : int
            The number of points.
        random_state : int or numpy.random.Generator, optional
            In place of the estimator's own.

        Returns
        -------
        X : ndarray of shape (n_samples, q + 1)
            Unit vectors.
        labels : ndarray of shape (n_samples,)
            The component of each, or -1 for the uniform one.
        """
        rng = as_generator(self.random_state if random_state is None else random_state)
        return self._model().draw(as_count(n_samples, "n_samples"), rng)

    def _space(self) -> Sphere:
        check_is_fitted(self)
        return Sphere(self.n_features_in_ - 1, self.axial_)

    def _model(self) -> Model:
        """The public attributes are all that a fit keeps."""
        family = family_for(self._space())
        weights = np.append(self.weights_, self.background_weight_) if self.background_weight_ else self.weights_
        return Model(family, self.means_, self.concentrations_, weights)

    def _points(self, X: ArrayLike) -> Array:
        space = self._space()
        return space.as_points(self._checked(X, space), has_any_length=self.normalize)

    def _likelihood_and_size(self, X: ArrayLike, sample_weight: ArrayLike | None) -> tuple[float, float]:
        log_densities = self.score_samples(X)
        weights = weights_of(X, sample_weight, len(log_densities))
        return float(np.average(log_densities, weights=weights)), float(weights.sum() ** 2 / (weights @ weights))
