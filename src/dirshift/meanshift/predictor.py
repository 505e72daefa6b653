"""What a fit at one bandwidth keeps: enough to label new points, and to describe its modes on demand."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._base.checks import Array
from ..kde.estimate import Estimate
from ..result import Column, Output, Result, Unit
from .climb import warn_if_slow
from .clusters import Clusters
from .confidence import confidence_radii, mode_covariances
from .merge_tree import merge_tree
from .significance import Significance, significance_of_modes

# Minimum number of rows in a cluster for the web page to draw its confidence region.
MIN_ROWS_FOR_A_REGION = 5


@dataclass(frozen=True)
class BasinPredictor:
    """Labels a point by the basin of attraction that it lies in. The clusters are in the estimate's coordinates."""

    estimate: Estimate
    clusters: Clusters
    significance: Significance | None = None  # if the fit merged the clusters that failed the test

    def predict(self, X: Array) -> Array:
        """Return the cluster that each point ascends to, or -1. The rows must lie exactly in the space."""
        warn_if_slow(self.estimate.engine, len(X))
        return self.clusters.predict(self.estimate, self.estimate.space.inward(X))

    @cached_property
    def test(self) -> Significance:
        """The test of each mode. The merge tree is built only now, unless the fit needed it."""
        estimate, clusters = self.estimate, self.clusters
        return self.significance or significance_of_modes(estimate, clusters, merge_tree(estimate, clusters))

    @cached_property
    def covariances(self) -> Array:
        return _covariances(self.estimate, self.clusters.centres)

    def radii(self) -> Array:
        return confidence_radii(self.estimate.space, self.covariances)


def mean_shift_result(predictor: BasinPredictor, labels: Array, steps: int = 0) -> Result:
    """Return the result. Its outputs show the modes' uncertainty only if the fit tested them."""
    estimate, clusters = predictor.estimate, predictor.clusters
    with np.errstate(over="ignore"):  # at high q
        densities = np.exp(clusters.log_densities)

    def if_tested(outputs: Output) -> Output:
        return Output.NONE if predictor.significance is None else outputs

    def first_covariances(count: int) -> Array:
        covariances = _covariances(estimate, clusters.centres[:count])
        covariances[np.bincount(labels + 1)[1:][:count] < MIN_ROWS_FOR_A_REGION] *= 0
        return covariances

    detailed = Output.DATA | Output.TERMINAL
    columns = {
        "share": Column(clusters.shares, Output.TABLES & ~Output.JSON),
        "density": Column(densities, detailed),
        "log_density": Column(clusters.log_densities, detailed if np.isinf(densities).any() else Output.NONE),
        "prominence": Column(lambda: predictor.test.prominences, if_tested(detailed)),
        "score": Column(lambda: predictor.test.scores, if_tested(Output.TABLES)),
        "p_value": Column(lambda: predictor.test.p_values, if_tested(Output.TABLES)),
        "radius": Column(predictor.radii, if_tested(Output.TABLES), Unit.ANGLE),
        "covariance": Column(lambda: predictor.covariances, if_tested(Output.FIGURE)),
    }
    return Result(
        space=estimate.space,
        labels=labels,
        centres=estimate.space.outward(clusters.centres),
        columns=columns,
        predictor=predictor,
        estimate=estimate,
        steps=steps,
        resolution=estimate.h,
        first_covariances=None if steps else first_covariances,  # the confidence regions assume no blurring
    )


def _covariances(estimate: Estimate, modes: Array) -> Array:
    """Return the covariances in the caller's units."""
    return estimate.space.outward_covariances(mode_covariances(estimate, modes))
