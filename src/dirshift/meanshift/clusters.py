"""From the limits of mean shift paths to numbered clusters."""

from typing import NamedTuple

import numpy as np

from .._base.checks import Array
from .._base.errors import warn
from .._base.labels import ranking, relabel
from ..kde.estimate import Estimate
from ..neighbours import connected_components, pairs_within
from .balls import Balls
from .climb import Limits, climb
from .seeding import climb_from_data

# Maximum distance, in bandwidths, between neighbouring balls on one degenerate (non-isolated) maximum.
SAME_MAXIMUM = 2


class Clusters(NamedTuple):
    """Clusters, heaviest first, and the attracting balls of their modes."""

    labels: Array  # of each point of the sample
    centres: Array
    shares: Array  # of the weight
    log_densities: Array  # at the centres
    balls: Balls
    ball_labels: Array  # -1 for a mode that no point of the sample reached

    def predict(self, estimate: Estimate, Y: Array) -> Array:
        """Return the cluster that each row of Y ascends to, or -1."""
        ball_of_row, balls = climb(estimate.engine, Y, self.balls)
        # A ball found just now may still belong to a known mode: as an equivalent point, or on a degenerate maximum.
        mode_of_ball = _number_modes(estimate, balls)
        mode_labels = np.full(balls.number, -1)
        np.maximum.at(mode_labels, mode_of_ball[: self.balls.number], self.ball_labels)
        return relabel(ball_of_row, mode_labels[mode_of_ball])

    def merged(self, into: Array) -> tuple["Clusters", Array]:
        """Put each cluster i into cluster `into[i]`. Return the new clusters, and the old label of each."""
        shares = np.bincount(into, self.shares, len(into))
        order, ranks = ranking(shares, self.log_densities, self.centres)
        merged = Clusters(
            labels=relabel(self.labels, ranks[into]),
            centres=self.centres[order],
            shares=shares[order],
            log_densities=self.log_densities[order],
            balls=self.balls,
            ball_labels=relabel(self.ball_labels, ranks[into]),
        )
        return merged, order

    def warn_of_degenerate_maxima(self) -> None:
        if self.balls.is_degenerate[self.ball_labels >= 0].any():
            warn(
                "the density has a degenerate maximum (a flat top with no isolated mode); "
                "that cluster's centre is just one point on it"
            )


def basins(estimate: Estimate) -> Clusters:
    """Cluster the estimate's own points by their basins of attraction."""
    sample = estimate.sample
    return from_limits(estimate, climb_from_data(estimate.engine, sample.points, sample.weights), sample.weights)


def from_limits(estimate: Estimate, limits: Limits, weights: Array) -> Clusters:
    """Return the clusters of points with these `weights`, whose paths have these limits."""
    ball_of_point, balls = limits
    mode_of_ball = _number_modes(estimate, balls)
    first_balls = np.unique(mode_of_ball, return_index=True)[1]
    centres = estimate.space.canonical(balls.centres[first_balls])
    mode_of_point = relabel(ball_of_point, mode_of_ball)
    shares = np.bincount(mode_of_point + 1, weights, len(centres) + 1)[1:]
    log_densities = estimate.log_density(centres, precise=True)
    order, ranks = ranking(shares, log_densities, centres)
    labels = relabel(mode_of_point, ranks)
    return Clusters(labels, centres[order], shares[order], log_densities[order], balls, ranks[mode_of_ball])


def _number_modes(estimate: Estimate, balls: Balls) -> Array:
    """Return each ball's mode. Duplicates, equivalent points and the parts of a degenerate maximum share one."""
    space = estimate.space
    numbers = np.arange(balls.number)
    isolated = balls._replace(radii=np.where(balls.is_degenerate, 0.0, balls.radii))
    links = [np.column_stack([numbers, isolated.holding(image)]) for image in space.images(balls.centres)]
    if balls.is_degenerate.any():
        flat = numbers[balls.is_degenerate]
        close = pairs_within(space.all_images(balls.centres[flat]), SAME_MAXIMUM * estimate.h)
        links.append(flat[close % len(flat)])
    first, second = np.vstack(links).T
    is_link = (second >= 0) & (first != second)
    return connected_components(balls.number, np.column_stack([first, second])[is_link])
