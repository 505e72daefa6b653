"""What a fit by the method "density" keeps: enough to label new points, and to describe its modes on demand."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from .._base.checks import Array
from .._base.labels import members_of
from ..kde.estimate import Estimate
from ..kde.sample import Sample
from ..meanshift.confidence import confidence_radii, mode_covariances
from ..result import Column, Method, Output, Result, Unit
from ..spaces import Lengths, Space, Sphere
from .assignment import Assigner, NearestAssigner
from .span import Span

METHOD = Method("density", "significant peaks at every scale")


@dataclass(frozen=True)
class DensityPredictor:
    """The sample and the assigner are in the stretched coordinates of the `span`, and all else in the caller's."""

    span: Span
    sample: Sample
    basin_of_point: Array  # of the sample
    assigner: Assigner
    centres: Array
    bandwidths: Array
    extents: Array
    has_background: bool
    scale: Array | None

    @property
    def space(self) -> Space:
        """Where the caller's rows lie."""
        return self.sample.space if self.span.basis is None else Sphere(self.centres.shape[1] - 1)

    def predict(self, X: Array) -> Array:
        """Return the label of each row, which may have any length and precision."""
        Y = self.space.as_points(X)
        space = self.sample.space
        assignment = self.assigner.of_points(space.canonical(space.inward(self.span.inside(Y))))
        basins, is_member, _ = assignment
        if self.span.basis is not None:
            is_member &= self.span.distances(Y) <= self.extents[basins]
        return np.where(is_member | (not self.has_background), basins, -1)

    @cached_property
    def at_modes(self) -> dict[str, Array]:
        """The density, covariance and confidence radius of each mode, from the estimate of its own basin."""
        centres = self.span.inside(self.centres)
        log_densities = []
        covariances = []
        for members, centre, h in zip(members_of(self.basin_of_point), centres, self.bandwidths, strict=True):
            estimate = basin_estimate(self.sample.part(members), h)
            log_share = np.log(self.sample.weights[members].sum())
            mode = estimate.space.inward(centre[None])
            log_densities.append(log_share + estimate.log_density(mode, precise=True).item())
            covariances.append(estimate.space.outward_covariances(mode_covariances(estimate, mode))[0])
        with np.errstate(over="ignore"):
            densities = np.exp(log_densities)
        stacked = np.array(covariances)
        radii = confidence_radii(self.sample.space, stacked)
        return {"density": densities, "covariance": self.span.outside_matrices(stacked), "radius": radii}


def basin_estimate(basin: Sample, bandwidth: Lengths) -> Estimate:
    """Return the density of a basin's rows. A faster engine is not worth setting up for one mean shift path."""
    return Estimate(*basin.stretched(bandwidth), engine="exact")


def density_result(
    predictor: DensityPredictor, shares: Array, p_values: Array, central_rows: list[Array], **fields: Any
) -> Result:
    """Return the result. `fields` are its labels, basins, probabilities, hierarchy and rounding."""
    bandwidths = predictor.bandwidths.reshape(len(shares), -1)
    # A terminal has no room for three lengths in each factor of a product.
    terminal_if_room = Output.TERMINAL if predictor.bandwidths.ndim == 1 else Output.NONE
    # Models of format 2 gave a lone cluster the p-value 0 with no test.
    is_tested = len(shares) > 1 or isinstance(predictor.assigner, NearestAssigner)
    columns = {
        "share": Column(shares),
        "density": Column(lambda: predictor.at_modes["density"], Output.DATA),
        "p_value": Column(p_values, Output.TABLES if is_tested else Output.DATA),
        "bandwidth": Column(predictor.bandwidths, Output.DATA | terminal_if_room, Unit.BANDWIDTH),
        "extent": Column(predictor.extents, Output.TABLES, Unit.DISTANCE),
        "radius": Column(
            lambda: predictor.at_modes["radius"], Output.DATA | Output.PAGE | terminal_if_room, Unit.DISTANCE
        ),
        "central_rows": Column(central_rows, Output.DATA, Unit.ROWS),
        "covariance": Column(lambda: predictor.at_modes["covariance"], Output.FIGURE),
    }
    return Result(
        space=predictor.space,
        centres=predictor.centres,
        columns=columns,
        predictor=predictor,
        has_background=predictor.has_background,
        method=METHOD,
        scale=predictor.scale,
        resolution=bandwidths[:, 0].min(),
        first_covariances=lambda count: predictor.at_modes["covariance"][:count],
        **fields,
    )
