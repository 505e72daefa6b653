"""The figure that suits the data. A product may need several views, side by side or stacked."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ..kde.estimate import Estimate
from ..kde.ridges import Ridges
from ..kde.sample import prepare
from ..spaces import Kind
from .flat import FlatView, Plane, Polar, Ramachandran, Timeline
from .style import add_title
from .views import MAX_NUMBERED_ADAPTIVE_MODES, Scene, View, kind_for_directions

# The size of one of several panels, as a share of that of a figure of its own.
PANEL_SHARE = 0.75


def view_of(scene: Scene, canvas: Any = None) -> View:
    """Return the view that suits the data."""
    if scene.space.kind is not Kind.PRODUCT:
        return kind_for_directions(scene)(scene, canvas)
    (kind, _), *others = flat_kinds(scene)
    return Panels(scene, canvas) if others or shows_directions(scene) else kind(scene, canvas)


def panels(count: int, scene: Scene) -> tuple[Figure, list[Any]]:
    """Return a titled figure, and so many canvases in it. Each has room for the view that suits this scene."""
    untitled = scene._replace(title="", labels=np.zeros(len(scene.X), int))
    inches = PANEL_SHARE * view_of(untitled).figure.get_size_inches()
    columns = math.ceil(math.sqrt(count))
    rows = math.ceil(count / columns)
    figure = Figure(figsize=inches * [columns, rows])
    add_title(figure, scene.title)
    return figure, list(figure.subfigures(rows, columns, squeeze=False).flat)[:count]


def flat_kinds(scene: Scene) -> list[tuple[type[FlatView], int]]:
    """Return the flat views of a product, each with the number of the angle or the quantity that it is about."""
    convention = scene.convention
    if (
        scene.space.q == 2
        and not convention.angles
        and not convention.quantities[0].notation
        and scene.X[:, -1].min() >= 0
    ):
        return [(Polar, 0)]
    kinds: list[tuple[type[FlatView], int]] = [(Ramachandran, n) for n in range(len(convention.angles) - 1)]
    return kinds + [(Plane if len(own.keys) > 1 else Timeline, n) for n, own in enumerate(convention.quantities)]


def shows_directions(scene: Scene) -> bool:
    """Tell whether a product needs a view of its directions besides those."""
    return not scene.convention.angles and flat_kinds(scene)[0][0] is not Polar


class Panels(View):
    """The view of the directions, and one more for each quantity."""

    def _add_axes(self) -> list[Any]:
        scene = self.scene._replace(title="")
        flat = flat_kinds(scene)
        count = len(flat) + shows_directions(scene)
        is_stacked = any(kind is Timeline for kind, _ in flat)
        grid = self.figure.add_gridspec(*((count, 1) if is_stacked else (1, count)))
        canvases = (self.figure.add_subfigure(grid[cell]) for cell in range(count))

        marked = scene._replace(
            centres=scene.centres[:MAX_NUMBERED_ADAPTIVE_MODES],
            covariances=None if scene.is_crowded else scene.covariances,
        )
        self.directions = view_of(directions_of(marked), next(canvases)) if shows_directions(scene) else None
        self.flat = [kind(scene, next(canvases), number) for kind, number in flat]
        views = [self.directions, *self.flat] if self.directions else self.flat
        widths, heights = np.transpose([view.inches() for view in views])
        if is_stacked:
            grid.set_height_ratios(heights)
        else:
            grid.set_width_ratios(widths)
        if isinstance(self.figure, Figure):  # and not a part of one
            self.figure.set_size_inches((widths.max(), heights.sum()) if is_stacked else (widths.sum(), heights.max()))
        return [ax for view in views for ax in view.axes]

    def clusters(self) -> Figure:
        if self.directions:
            self.directions.clusters()
        for view in self.flat:
            view.clusters()
        return self.figure

    def density(self, shares: Sequence[float] | None = None, ridges: Ridges | None = None) -> Figure:
        if self.directions:
            own = self.space.blocks[0]
            self.directions.density(shares, ridges and replace(ridges, points=ridges.points[:, own]))
            self.directions.axes[0].set_title("The directions alone")
        for view in self.flat:
            view.density(shares, ridges)
        return self.figure


def directions_of(scene: Scene) -> Scene:
    """Return the scene of the first factor alone: with the clusters if there are any, or else its marginal density."""
    space, own = scene.space.factors[0], scene.space.blocks[0]
    alone = scene._replace(X=scene.X[:, own], space=space, convention=replace(scene.convention, quantities=()))
    if scene.estimate is not None and not len(scene.labels):
        sample = prepare(alone.X, scene.weights, space=space).sample
        return alone._replace(estimate=Estimate(sample, scene.estimate.bandwidth[0]))
    covariances = None if scene.covariances is None else scene.covariances[:, own, own]
    return alone._replace(estimate=None, centres=scene.centres[:, own], covariances=covariances)
