"""Views of two coordinates of a product: the Ramachandran square, the polar plot, the timeline and the plane."""

from abc import abstractmethod
from collections.abc import Sequence
from itertools import filterfalse, product
from typing import Any

import numpy as np
from matplotlib import dates
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.ticker import FuncFormatter, MaxNLocator

from .. import sphere
from .._base.checks import Array
from ..io.base.times import HOURS, MINUTES_PER_DAY, format_phase
from ..io.conventions.angles import wrapped
from ..kde.ridges import Ridges
from ..meanshift.confidence import OUTLINE_POINTS, ellipse_scale
from ..neighbours import find_duplicates
from . import fields, marks
from .projection import wrapped_degrees
from .seam import central_longitude
from .style import ACCENT, DENSITY_COLOURS, HALO, INK, thinned
from .views import CYCLE_TICKS, MAX_NUMBERED_ADAPTIVE_MODES, Scene, View, cycle_of, dial_axes

GRID_POINTS = 241
CONTOURED_SHARES = (0.5, 0.8, 0.95)
CONTOUR_COLOUR = "#555555"
# Maximum area that duplicate rows add to their dot, in square points.
MAX_DOT_AREA = 36
# A confidence region is carried onto the page by the change over this share of its axes.
LINEAR_SHARE = 1e-3
# The square repeats this share of a turn beyond each edge.
WRAPPED_SHARE = 0.1
GREEK = {"phi": "φ", "psi": "ψ", "omega": "ω", "chi1": "χ1", "chi2": "χ2"}
UNITS_OF_TURNS = {360.0: "degrees", 2 * np.pi: "radians", 24.0: "hours"}
# A timeline leaves out outliers: rows that lie beyond the outer quantiles by a multiple of the range between them.
OUTER_QUANTILE = 0.01
OUTLIER_RANGES = 1.5
# A confidence region that takes more than this share of the view would hide the rows, and says little.
MAX_REGION_SHARE = 0.25
# A plane leaves this share of the rows outside at each side, since a few fast stars would dwarf the rest.
OUTSIDE_SHARE = 0.02
PLANE_MARGIN = 0.08
# Minimum size of a cluster whose mode the plane always includes.
MIN_SHOWN_ROWS = 10
AXIS_NAMES = {"lon": "Longitude", "lat": "Latitude", "ra": "Right ascension", "dec": "Declination", "angle": "Angle"}


class FlatView(View):
    """A scatter plot of two coordinates. `number` says which of the scene's angles or quantities it is about."""

    def __init__(self, scene: Scene, canvas: Any = None, number: int = 0) -> None:
        self.number = number
        super().__init__(scene, canvas)
        self.ax = self.axes[0]

    @abstractmethod
    def positions(self, X: Array) -> Array:
        """Return the two coordinates of some points: shape (n, 2)."""

    def points_at(self, x: Array, y: Array) -> Array | None:
        """Undo `positions`, if the two coordinates are the whole space."""
        return None

    def _shifts(self) -> Array:
        """Return the offsets at which everything is drawn: more than one if the view wraps around."""
        return np.zeros((1, 2))

    def _scatter(self, positions: Array, **style: Any) -> Any:
        is_large = len(positions) > marks.MAX_VECTOR_POINTS
        for shift in self._shifts():
            dots = self.ax.scatter(*(positions + shift).T, **{"lw": 0, "zorder": 3, "rasterized": is_large} | style)
        return dots

    def _drawn_rows(self) -> tuple[Array, Array, Array]:
        """Return one row for each distinct point, its position, and its dot's area, which grows with its duplicates."""
        X = self.scene.X
        rows = np.resize(np.arange(len(X)), len(self.images))
        drawn = thinned(len(rows), marks.MAX_DRAWN_POINTS)
        _, point_of_row = find_duplicates(self.images[drawn], sort_by=self.space.unitless(self.images[drawn]))
        _, first, counts = np.unique(point_of_row, return_index=True, return_counts=True)
        area = marks.dot_area(len(X))
        areas = np.minimum(area * counts, area + (counts - 1) / counts.max() * MAX_DOT_AREA)
        return rows[drawn[first]], self.positions(self.images[drawn[first]]), areas

    def _surface(self) -> tuple[Array, Array, Array] | None:
        """Return the density on a grid over the view, if it has one."""
        limits = self.ax.get_xlim(), self.ax.get_ylim()
        x, y = np.meshgrid(*(np.linspace(low, high, GRID_POINTS) for low, high in limits))
        X = self.points_at(x.ravel(), y.ravel())
        if X is None or self.scene.estimate is None:
            return None
        return x, y, self.estimate.density(self.estimate.space.inward(X)).reshape(x.shape)

    def clusters(self) -> Figure:
        scene = self.scene
        labels, tints = scene.labels, scene.colours
        rows, positions, areas = self._drawn_rows()
        order = marks.background_first(labels[rows])
        self._scatter(positions[order], color=tints[labels[rows[order]]], s=areas[order])
        if surface := self._surface():
            levels, names = fields.region_levels(self.estimate, CONTOURED_SHARES)
            lines = self.ax.contour(*surface, levels, colors=CONTOUR_COLOUR, linewidths=0.5, zorder=3.5)
            for text in self.ax.clabel(lines, fontsize=5.5, fmt=dict(zip(levels, names, strict=True))):
                text.set_path_effects(HALO)

        if not scene.is_crowded:
            self._draw_regions()
        self.figure.figure.draw_without_rendering()  # the room for numbers depends on the whole figure's layout
        for image in self.space.images(scene.centres):
            positions = self.positions(image[:MAX_NUMBERED_ADAPTIVE_MODES])
            self._scatter(
                positions, color=tints[: len(positions)], edgecolor=INK, s=12, lw=0.6, zorder=5, path_effects=HALO
            )
            marks.number(self.ax, positions, size=5.5 if scene.is_crowded else 7.5)
        return self.figure

    def regions(self) -> list[Array]:
        """Return the outlines of the confidence regions, if the scene has any."""
        scene = self.scene
        return [] if scene.covariances is None else list(map(self._region, scene.centres, scene.covariances))

    def _region(self, centre: Array, covariance: Array) -> Array:
        """Return the outline of the 95% confidence ellipse of a mode's two coordinates."""
        turn = sphere.from_angles(np.linspace(0, 360, OUTLINE_POINTS))
        ends = self.space.exp_map(centre[None], LINEAR_SHARE * _square_root(covariance))
        half_axes = (self.positions(ends) - self.positions(centre[None])) / LINEAR_SHARE
        return self.positions(centre[None]) + ellipse_scale(2) * turn @ _square_root(half_axes.T @ half_axes)

    def is_too_wide(self, outline: Array) -> bool:
        size = np.ptp([self.ax.get_xlim(), self.ax.get_ylim()], axis=1)
        return bool((np.ptp(outline, axis=0) > MAX_REGION_SHARE * size).any())

    def _draw_regions(self) -> None:
        for outline in filterfalse(self.is_too_wide, self.regions()):
            for shift in self._shifts():
                self.ax.plot(*(outline + shift).T, color=INK, lw=0.8, zorder=4, path_effects=HALO)

    def density(self, shares: Sequence[float] | None = None, ridges: Ridges | None = None) -> Figure:
        if surface := self._surface():
            levels, names = fields.region_levels(self.estimate, shares) if shares else (None, None)
            levels = fields.contour_levels(surface[2].max()) if levels is None else levels
            fields.fill_contours(self.ax, surface, levels, names, "Density")
        else:
            rows, positions, areas = self._drawn_rows()
            heights = self.estimate.log_density(self.estimate.space.inward(self.scene.X[rows])) / np.log(10)
            order = np.argsort(heights)
            tints = DENSITY_COLOURS.from_list("rows", DENSITY_COLOURS(np.linspace(0.25, 1, 9)))
            dots = self._scatter(positions[order], c=heights[order], cmap=tints, s=areas[order])
            self.figure.colorbar(dots, ax=self.ax, label="log10 of the joint density", aspect=18, pad=0.02)
        if ridges is not None and ridges.converged.any():
            self._scatter(self.positions(ridges.points[ridges.converged]), color=ACCENT, s=3, zorder=4)
        return self.figure

    def _label(self, x: str, y: str) -> None:
        """The labels hold users' text."""
        self.ax.set_xlabel(x, parse_math=False)
        self.ax.set_ylabel(y, parse_math=False)

    def _tell_outside(self, count: int) -> None:
        text = f"{count:,} {'rows lie' if count > 1 else 'row lies'} outside"
        self.ax.set_title(text if count else "", loc="right", fontsize=6.5)

    def _fix_limits(self) -> None:
        """Fix the limits around the rows. A few outliers may lie outside, if they would flatten the rest."""
        positions = self.positions(self.images)
        low, high = np.quantile(positions, [OUTER_QUANTILE, 1 - OUTER_QUANTILE], axis=0, method="nearest")
        room = np.where(high > low, OUTLIER_RANGES * (high - low), np.inf)
        is_shown = ((positions >= low - room) & (positions <= high + room)).all(axis=1)
        self._tell_outside(int((~is_shown).sum()))
        self.ax.update_datalim(positions[is_shown])
        self.ax.margins(0.02, 0.04)
        self.ax.autoscale_view()
        self.ax.set_autoscale_on(False)


def _square_root(covariance: Array) -> Array:
    """Return rows whose outer products add up to the matrix. Its columns may have very different units."""
    deviations = np.sqrt(np.maximum(np.diag(covariance), np.finfo(float).tiny))
    variances, axes = np.linalg.eigh(covariance / deviations / deviations[:, None])
    return (axes * np.sqrt(np.maximum(variances, 0))).T * deviations


def _label_as_times(axis: Any, cycle: str, turn: float) -> None:
    """Mark an axis on which a day, a week or a year has the length `turn`."""
    if cycle == "day":
        low, high = np.sort(axis.get_view_interval()) * HOURS / turn
        hours = MaxNLocator(7, steps=[1, 2, 3, 6, 10]).tick_values(low, high)
        phases = hours[(hours >= low) & (hours <= high)] / HOURS
        axis.set_ticks(phases * turn, [format_phase(phase, cycle) for phase in phases])
        return
    low, high = axis.get_view_interval()
    names = CYCLE_TICKS[cycle]
    numbers = np.arange(np.ceil(low / turn * len(names)), high / turn * len(names), dtype=int)
    axis.set_ticks(numbers / len(names) * turn, [names[number % len(names)] for number in numbers])


class Ramachandran(FlatView):
    """Two angles of a torus on a square, which goes on past its edges."""

    def inches(self) -> tuple[float, float]:
        return 5.2, 5.0

    @property
    def angles(self) -> Sequence[Any]:
        return self.scene.convention.angles[self.number : self.number + 2]

    @property
    def turns(self) -> Array:
        return np.abs([angle.turns[0] for angle in self.angles])

    def _add_axes(self) -> list[Any]:
        ax = self.ax = self.figure.add_subplot(box_aspect=1)
        corner = -self.turns / 2 * [angle.signed for angle in self.angles]
        low, high = corner - WRAPPED_SHARE * self.turns, corner + (1 + WRAPPED_SHARE) * self.turns
        ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), autoscale_on=False)
        for axis, angle, start, turn in zip((ax.xaxis, ax.yaxis), self.angles, corner, self.turns, strict=True):
            ticks = start + turn * np.linspace(0, 1, 5)
            axis.set_ticks(ticks, [f"{tick:.3g}".replace("-", "−") for tick in ticks])
            if cycle := cycle_of(angle):
                _label_as_times(axis, cycle, turn)
        ax.spines[:].set_visible(False)
        ax.grid(lw=0.3, alpha=0.5)
        ax.add_patch(Rectangle(tuple(corner), *self.turns, fill=False, lw=0.7, edgecolor=INK, zorder=4.6))
        # A veil over the margins shows that they only repeat the square.
        for x, y in filter(any, self._shifts()):
            ax.add_patch(Rectangle(tuple(corner + (x, y)), *self.turns, fc="white", alpha=0.6, lw=0, zorder=4.5))
        names = [GREEK.get(angle.labels[0].lower(), angle.labels[0]) for angle in self.angles]
        units = [f" ({UNITS_OF_TURNS[turn]})" if turn in UNITS_OF_TURNS else "" for turn in self.turns]
        self._label(*(name + unit for name, unit in zip(names, units, strict=True)))
        return [ax]

    def _shifts(self) -> Array:
        return np.array(list(product((-1, 1, 0), repeat=2))) * self.turns

    def positions(self, X: Array) -> Array:
        pairs = np.hsplit(X[:, 2 * self.number : 2 * self.number + 4], 2)
        return np.column_stack([angle.coordinates(own)["angle"] for angle, own in zip(self.angles, pairs, strict=True)])

    def points_at(self, x: Array, y: Array) -> Array | None:
        return self.scene.convention.vectors([x, y]) if self.space.q == 2 else None


class Polar(FlatView):
    """A direction and a magnitude, as of the wind."""

    def inches(self) -> tuple[float, float]:
        return 5.6, 5.2

    def _add_axes(self) -> list[Any]:
        ax = dial_axes(self.figure, self.scene.convention)
        ax.set(ylim=(0, 1.04 * self.scene.X[:, 2].max()), autoscale_on=False, rlabel_position=100)
        ax.yaxis.set_major_locator(MaxNLocator(5))
        ax.tick_params(axis="y", labelsize=6.5, labelcolor=CONTOUR_COLOUR)
        ax.set_xlabel(f"Radius: {self.scene.convention.quantities[0].labels[0]}", parse_math=False)
        return [ax]

    def positions(self, X: Array) -> Array:
        return np.column_stack([sphere.to_angles(X[:, :2], 2 * np.pi), X[:, 2]])

    def points_at(self, x: Array, y: Array) -> Array:
        return np.column_stack([sphere.from_angles(x, 2 * np.pi), y])


class Timeline(FlatView):
    """One quantity, such as a time, against the coordinate of the directions that varies most."""

    def inches(self) -> tuple[float, float]:
        return 6.4, 3.0

    def _add_axes(self) -> list[Any]:
        convention = self.scene.convention
        self.quantity = convention.quantities[self.number]
        self.middle = self._middle_longitude()
        coordinates = self._coordinates(self.scene.X)
        self.key = max(list(coordinates)[:2], key=lambda key: float(np.std(coordinates[key])))
        self.ax = self.figure.add_subplot()
        self.shows_longitude = self.middle is not None and self.key == next(iter(coordinates))
        if self.shows_longitude:
            self.ax.yaxis.set_major_locator(MaxNLocator(7, steps=[1, 2, 3, 6, 10]))
            self.ax.yaxis.set_major_formatter(FuncFormatter(lambda value, _: self._as_written(value)))
        self._fix_limits()
        name = self.quantity.labels[0]
        if self.quantity.is_dated:
            locator = dates.AutoDateLocator()
            self.ax.xaxis.set(major_locator=locator, major_formatter=dates.ConciseDateFormatter(locator))
            name += " (UTC)" * (self.quantity.zone_minutes == 0)
        elif self.quantity.notation == "clock":
            _label_as_times(self.ax.xaxis, "day", HOURS)
        if cycle := cycle_of(convention):
            _label_as_times(self.ax.yaxis, cycle, abs(convention.turns[0]))
        self._label(name, f"Time of {cycle}" if cycle else AXIS_NAMES.get(self.key, self.key))
        return [self.ax]

    def _middle_longitude(self) -> float | None:
        """Return where to centre longitudes in degrees, so that they are cut where the map is."""
        scene = self.scene
        if scene.convention.form.subject not in ("globe", "sky") or scene.convention.turns[0] != 360:
            return None
        X = scene.X[:, :3]
        return central_longitude(X, scene.labels if len(scene.labels) else np.zeros(len(X), int), 0.0)

    def _as_written(self, longitude: float) -> str:
        return f"{wrapped(np.array(longitude % 360), 360, self.scene.convention.signed):g}".replace("-", "−")

    def _coordinates(self, X: Array) -> dict[str, Array]:
        convention = self.scene.convention
        found = convention.form.coordinates(convention.split(X)[0], convention)
        if self.middle is not None:
            first = next(iter(found))
            found[first] = wrapped_degrees(found[first] - self.middle) + self.middle
        return {key: values for key, values in found.items() if values.dtype.kind == "f"}

    def positions(self, X: Array) -> Array:
        values = self.scene.convention.split(X)[1 + self.number][:, 0]
        if self.quantity.is_dated:  # matplotlib's dates count days since 1970 too
            values = self.quantity.days_since_1970(values) + (self.quantity.zone_minutes or 0) / MINUTES_PER_DAY
        return np.column_stack([values, self._coordinates(X)[self.key]])


class Plane(FlatView):
    """The first two columns of a quantity, such as a proper motion."""

    def inches(self) -> tuple[float, float]:
        return 4.6, 5.0

    def _add_axes(self) -> list[Any]:
        ax = self.ax = self.figure.add_subplot(aspect="equal")
        self._show(self.scene.X[:0])
        self._label(*self.scene.convention.quantities[self.number].labels[:2])
        return [ax]

    def _show(self, modes: Array) -> None:
        """Set the limits around most rows, and all of these modes."""
        corners = np.quantile(self.positions(self.scene.X), [OUTSIDE_SHARE, 1 - OUTSIDE_SHARE], axis=0)
        shown = np.vstack([corners, self.positions(modes)])
        low, high = shown.min(axis=0), shown.max(axis=0)
        half_width = (0.5 + PLANE_MARGIN) * (high - low).max() or 1.0
        x, y = (low + high) / 2
        self.ax.set(xlim=(x - half_width, x + half_width), ylim=(y - half_width, y + half_width), autoscale_on=False)
        self._tell_outside(int((np.abs(self.positions(self.scene.X) - (x, y)) > half_width).any(axis=1).sum()))

    def show_large_clusters(self) -> None:
        labels, centres = self.scene.labels, self.scene.centres
        is_large = np.bincount(labels + 1, minlength=len(centres) + 1)[1:] >= MIN_SHOWN_ROWS
        self._show(centres[is_large])

    def clusters(self) -> Figure:
        self.show_large_clusters()
        return super().clusters()

    def positions(self, X: Array) -> Array:
        return self.scene.convention.split(X)[1 + self.number][:, :2]
