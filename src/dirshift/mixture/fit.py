"""From rows to a fitted mixture, and to its clusters."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .._base import progress
from .._base.checks import as_boolean, as_count, as_generator, as_numbers
from .._base.errors import InputError, Option, warn
from .._base.labels import ranking
from .._base.threads import serial_blas
from ..kde.rounding import rounding_step, row_counts
from ..kde.sample import Rows, Sample
from ..result import Column, Method, Result
from .em import Fit, Problem, Stopping, run
from .families import family_for
from .model import Model
from .search import Search

BY_BIC = "bic"
MAX_COMPONENTS = 50
# Starts and counts are compared on at most about so many distinct points.
SEARCH_SIZE = 10_000
# A component that has nearly all of its weight on one repeated point would shrink onto it.
MIN_PLACES = 1.25
# So few rows lie close together by chance, and make spurious maxima of the likelihood (McLachlan and Peel 2000).
# If a count is given for a small sample, the limit is this share of the rows.
SPURIOUS_ROWS = 4
SPURIOUS_SHARE = 0.1
# On rounded data, a narrower component would fit the grid. This is its standard deviation, in steps.
MIN_DEVIATION_IN_STEPS = 0.5


@dataclass(frozen=True)
class MixtureSettings:
    """The fields are the parameters of `DirectionalMixture`."""

    n_components: int | str = BY_BIC
    background: bool = False
    n_init: int = 4
    max_iter: int = 5000
    tol: float = 1e-10
    random_state: Any = 0

    def __post_init__(self) -> None:
        if isinstance(self.n_components, str) and self.n_components != BY_BIC:
            raise ValueError(f"n_components must be {BY_BIC!r} or a whole number, not {self.n_components!r}")
        if not isinstance(self.n_components, str):
            as_count(self.n_components, "n_components")
        as_boolean(self.background, "background")
        as_count(self.n_init, "n_init", least=0)
        as_count(self.max_iter, "max_iter")
        if np.ndim(self.tol) or as_numbers([self.tol], "tol")[0] < 0:
            raise ValueError(f"tol must be a number of 0 or more, not {self.tol!r}")


def fit_mixture(sample: Sample, settings: MixtureSettings) -> Fit:
    """Search on a subsample, and finish on the whole. The components come heaviest first."""
    family = family_for(sample.space)
    wanted = settings.n_components
    _check_size(sample, 1 if isinstance(wanted, str) else wanted)
    step = rounding_step(sample)
    least_spread = family.q * (MIN_DEVIATION_IN_STEPS * step) ** 2
    min_rows = SPURIOUS_ROWS if wanted == BY_BIC else min(SPURIOUS_ROWS, SPURIOUS_SHARE * len(sample.points))

    def problem_of(own: Sample) -> Problem:
        ones = np.ones(len(own.points))
        # Tied rows are many observations if they were rounded, and otherwise repeats of one.
        observations = row_counts(own).astype(float) if step else ones
        return Problem(own, family, least_spread * ones, MIN_PLACES, observations, min_rows)

    subsample = sample.thinned(SEARCH_SIZE)
    search = Search(problem_of(subsample), settings.background, tries_insertion=True, partitions=settings.n_init)
    rng = as_generator(settings.random_state)
    progress.report("fitting mixtures", 0.0)
    if isinstance(wanted, str):
        found = search.by_bic(subsample.effective_size, MAX_COMPONENTS, rng)
    else:
        found = search.with_count(wanted, rng)
    with serial_blas():
        fit = run(problem_of(sample), found.model, Stopping(settings.max_iter, settings.tol))
    _warn_of_shortfalls(fit, wanted)
    return fit._replace(model=_heaviest_first(fit.model, sample))


def _check_size(sample: Sample, components: int) -> None:
    count = len(sample.points)
    if count == 1:  # scikit-learn's checks look for the words "1 sample"
        raise InputError("a mixture cannot be fitted to 1 sample point, or to points that are all equal")
    if count < components:
        raise InputError(f"{count} distinct points are too few for {components} components")


def _warn_of_shortfalls(fit: Fit, wanted: int | str) -> None:
    count = len(fit.model.means)
    if isinstance(wanted, str) and count == MAX_COMPONENTS:
        warn(f"the BIC was still falling at the limit of {count} components; a mixture may not suit this data")
    if not isinstance(wanted, str) and count < wanted:
        warn(f"only {count} of the {wanted} components were fitted; the others shrank onto a few points")
    if not fit.has_converged:
        warn("EM did not converge within ", Option("max_iter", fit.iterations), "; fewer components may suit the data")


def _heaviest_first(model: Model, sample: Sample) -> Model:
    count = len(model.means)
    means = sample.space.canonical(model.means)
    order, _ = ranking(model.weights[:count], model.kappas, means)
    return Model(
        model.family, means[order], model.kappas[order], np.append(model.weights[order], model.weights[count:])
    )


def find_mixture_clusters(rows: Rows, settings: MixtureSettings) -> Result:
    """Give each row its most probable component."""
    sample = rows.sample
    fit = fit_mixture(sample, settings)
    model = fit.model
    count = len(model.means)
    responsibilities = model.posterior(rows.points)[1]
    labels = model.labels_of(responsibilities.argmax(axis=0))
    basins = responsibilities[:count].argmax(axis=0)
    probabilities = np.where(labels >= 0, responsibilities.max(axis=0), 0.0)
    return Result(
        space=sample.space,
        labels=labels[rows.point_of_row],
        centres=model.means,
        columns={
            "share": Column(np.bincount(labels[rows.in_sample] + 1, sample.weights, count + 1)[1:]),
            "component_weight": Column(model.weights[:count]),
            "component_kappa": Column(model.kappas),
        },
        predictor=model,
        basins=basins[rows.point_of_row] if model.has_background else None,
        probabilities=probabilities[rows.point_of_row],
        has_background=model.has_background,
        method=Method("mixture", f"{model.family.name} components, fitted by EM"),
        bic=model.bic(fit.log_likelihood, sample.effective_size),
        log_density=lambda X: model.posterior(X)[0],
        resolution=min(model.kappas.max() ** -0.5, 1.0),
    )
