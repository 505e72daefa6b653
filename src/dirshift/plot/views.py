"""Whole figures: one view for each kind of direction, and the choice among them."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import cartopy.crs as ccrs
import numpy as np
from cartopy.mpl.ticker import LongitudeLocator
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from .. import sphere
from .._base.bodies import Body
from .._base.checks import Array
from ..io.base import times
from ..io.convention import Convention
from ..kde.estimate import Estimate
from ..kde.ridges import Ridges
from ..spaces import Kind, Space
from . import fields, marks, planes
from .axes import circle_axes, label_graticule, map_axes, stereonet_axes
from .coasts import coastlines
from .projection import OFF_CENTRE, project
from .seam import central_longitude
from .style import ACCENT, DENSITY_COLOURS, HALO, INK, add_title, colours

# Data within this angle of its mean gets a zoomed map.
REGIONAL = np.radians(50)
# Minimum ratio of such a map's shorter side to its longer one.
MIN_ASPECT_RATIO = 0.6
# Its margin is a share of its size, plus a multiple of the bandwidth that is capped in radians.
MARGIN_SHARE = 0.1
MARGIN_BANDWIDTHS = 2.5
MAX_MARGIN_RADIANS = 0.2
METRES_PER_RADIAN = 6.4e6  # cartopy's maps are of the Earth's size, whatever they show
MAP_RESOLUTION = 600
# If this share of the rows fills less than this share of such a map's width, a second map shows them close up.
BULK_SHARE = 0.95
CLOSE_UP_WIDTH = 0.3
# A stray row lies farther from the middle than this multiple of the distance that holds this share.
STRAY_MULTIPLE = 3
FIELD_SHARE = 0.8
MAX_NUMBERED_ADAPTIVE_MODES = 100
OTHER_SKY_FRAMES = ("galactic", "ecliptic")
CYCLE_TICKS = {"day": [f"{hour:02}:00" for hour in range(0, 24, 3)], "week": times.WEEKDAYS, "year": times.MONTHS}
# Angles with these names run anticlockwise from the right. Others run as on a compass or a clock.
MATHEMATICAL_NAMES = ("angle", "theta", "phase")
ROSE_BINS = 36
CURVE_POINTS = 721
MAX_CURVE_HEIGHT = 1.5  # in highest bars, or a narrow component would dwarf them all
ROSE_HEADROOM = 1.12  # for the mark on the highest bar
# Keeps rounding from moving a value across the edge of a bin, or a horizontal line into the upper hemisphere.
ROUNDING = 1e-9
DOWNWARD = np.array([0.0, 0.0, 1.0])
NO_CLUSTERS = np.empty(0)


class Scene(NamedTuple):
    """Data, what is known about where it comes from, and the density or the clusters to show."""

    X: Array
    weights: Array | None
    space: Space
    convention: Convention
    body: Body
    title: str
    estimate: Estimate | None = None  # adaptive clusters have none
    labels: Array = NO_CLUSTERS
    centres: Array = NO_CLUSTERS
    covariances: Array | None = None  # of the first modes, to draw their confidence regions
    log_density: Callable[[Array], Array] | None = None  # of a fitted mixture

    @property
    def colours(self) -> Array:
        """The colour of each label. The directions decide it, so that all views of a product agree."""
        tints = colours(self.convention.split(self.X)[0], self.labels)
        # A mixture's last components may have no rows.
        return np.pad(tints, [(0, max(len(self.centres) + 1 - len(tints), 0)), (0, 0)], "edge")

    @property
    def is_crowded(self) -> bool:
        return len(self.centres) > marks.MAX_NUMBERED_MODES

    @property
    def is_sky(self) -> bool:
        return "sky" in (self.body.name, self.convention.form.subject)

    @property
    def radius_km(self) -> float | None:
        """The sphere's radius, if the points lie on a body whose size is known."""
        return self.body.radius_km if self.convention.kind == "globe" else None

    @property
    def has_coasts(self) -> bool:
        return self.convention.kind == "globe" and self.body.name == "earth"

    @property
    def needs_both_hemispheres(self) -> bool:
        return bool((self.space.nearest_image(self.X, DOWNWARD) @ DOWNWARD).min() < -ROUNDING)


class View(ABC):
    """An empty figure, on which one of the drawing methods is then called. `canvas` is part of a larger figure."""

    def __init__(self, scene: Scene, canvas: Any = None) -> None:
        self.scene = scene
        self.space = scene.space
        self.images = self.space.all_images(scene.X)  # an axis is drawn at both of its ends
        self.figure = canvas or Figure(figsize=self.inches())
        self.axes = self._add_axes()
        if scene.title:
            add_title(self.figure, scene.title)

    @property
    def estimate(self) -> Estimate:
        assert self.scene.estimate is not None
        return self.scene.estimate

    def inches(self) -> tuple[float, float]:
        return 5.6, 4.6

    @abstractmethod
    def _add_axes(self) -> list[Any]: ...

    @abstractmethod
    def clusters(self) -> Figure:
        """Draw the rows in their clusters' colours, and the modes with any confidence regions."""

    @abstractmethod
    def density(self, shares: Sequence[float] | None = None, ridges: Ridges | None = None) -> Figure:
        """Draw the density, or the regions that hold these shares of the data, and any ridges."""

    def _mark_modes(self, ax: Any, heights: Any = 0.0) -> None:
        for image in self.space.images(self.scene.centres):
            marks.modes(image, ax, covariances=self.scene.covariances, numbered=True, heights=heights)

    def _mark_ridges(self, ax: Any, ridges: Ridges | None) -> None:
        if ridges is not None and ridges.lines:
            marks.points(self.images, ax, color=INK, s=0.8, alpha=0.5)
            marks.ridges(ridges, ax)
        elif ridges is not None and ridges.converged.any():
            marks.points(ridges.points[ridges.converged], ax)


def cycle_of(convention: Convention) -> str:
    """Return "day", "week" or "year" if the angles are times, and otherwise ""."""
    turn = abs(convention.turns[0])
    # Camera traps give the time as a fraction of the day.
    is_fraction_of_day = turn == 1 and "time" in "".join(convention.labels).lower()
    return "day" if is_fraction_of_day else times.CYCLES.get(turn, "") if convention.kind == "circle" else ""


def dial_axes(figure: Any, convention: Convention) -> Any:
    """Add polar axes that run as the angles do: on a compass, a clock or a calendar, or as in mathematics."""
    ax = circle_axes(figure=figure, period=abs(convention.turns[0]))
    if convention.labels and not convention.labels[0].lower().startswith(MATHEMATICAL_NAMES):
        ax.set(theta_zero_location="N", theta_direction=-1)
    if names := CYCLE_TICKS.get(cycle_of(convention)):
        ax.set_xticks(np.linspace(0, 2 * np.pi, len(names), endpoint=False), names)
        ax.tick_params(axis="x", pad=7)
        ax.set(theta_zero_location="N", theta_direction=-1)
    return ax


class Rose(View):
    """A circular histogram under the density's curve."""

    def _add_axes(self) -> list[Any]:
        ax = dial_axes(self.figure, self.scene.convention)
        ax.yaxis.set_major_locator(MaxNLocator(4))
        ax.tick_params(axis="y", labelsize=6, labelcolor="#555555")
        ax.set_xlabel("Radius: density (per radian)")
        return [ax]

    def clusters(self) -> Figure:
        bars = self._histogram(self.scene.colours[self.scene.labels])
        if self.scene.log_density is not None:
            angles = np.linspace(0, 2 * np.pi, CURVE_POINTS)
            curve = np.exp(self.scene.log_density(sphere.from_angles(angles, 2 * np.pi)))
            self.axes[0].plot(angles, curve, color=INK, lw=1)
            top = min(max(curve.max(), bars.max()), MAX_CURVE_HEIGHT * bars.max())
            heights = np.minimum(np.exp(self.scene.log_density(self.scene.centres)), top)
            self.axes[0].set_ylim(0, ROSE_HEADROOM * top)
        elif self.scene.estimate is None:
            heights = bars[self.bins(self.scene.centres)]
            self.axes[0].set_ylim(0, ROSE_HEADROOM * bars.max())
        else:
            fields.density(self.estimate, self.axes[0], filled=False)
            heights = self.estimate.density(self.scene.centres)
        self._mark_modes(self.axes[0], heights)
        return self.figure

    def density(self, shares: Sequence[float] | None = None, ridges: Ridges | None = None) -> Figure:
        if not shares:
            self._histogram(DENSITY_COLOURS(0.6))
        fields.density(self.estimate, self.axes[0], shares=shares, filled=False)
        self._mark_ridges(self.axes[0], ridges)
        return self.figure

    @property
    def bin_count(self) -> int:
        return times.HOURS if abs(self.scene.convention.turns[0]) == times.HOURS else ROSE_BINS

    @property
    def image_weights(self) -> Array:
        return np.resize(1.0 if self.scene.weights is None else self.scene.weights, len(self.images))

    def bins(self, X: Array) -> Array:
        """Bins are centred on round angles."""
        return np.floor(sphere.to_angles(X, self.bin_count) + 0.5 + ROUNDING).astype(int) % self.bin_count

    def _histogram(self, row_colours: Any) -> Array:
        """Draw bars on the density's scale, stacked by colour. Return their heights."""
        count = self.bin_count
        width = 2 * np.pi / count
        bins = self.bins(self.images)
        weights = self.image_weights
        tints, tint_of_row = np.unique(np.resize(row_colours, (len(bins), 4)), axis=0, return_inverse=True)
        bottoms = np.zeros(count)
        for number, tint in enumerate(tints):
            heights = np.bincount(bins, weights * (tint_of_row.ravel() == number), count) / width / weights.sum()
            style = {"color": tint, "edgecolor": "white", "lw": 0.4, "alpha": 0.85}
            self.axes[0].bar(np.arange(count) * width, heights, width, bottoms, **style)
            bottoms += heights
        return bottoms


class _OnMaps(View):
    """A view of the sphere on one or more cartopy maps."""

    def clusters(self) -> Figure:
        for ax in self.axes:
            marks.points(self.images, ax, labels=np.resize(self.scene.labels, len(self.images)))
            if self.scene.estimate is None:
                self._mark_adaptive_modes(ax)
            else:
                self._mark_modes(ax)
        return self.figure

    def _mark_adaptive_modes(self, ax: Any) -> None:
        """A cluster may be far smaller than its mark, so the mark has its colour."""
        self.figure.figure.draw_without_rendering()  # the room for numbers depends on the whole figure's layout
        scene = self.scene
        tints = scene.colours[: len(scene.centres)]
        regions = None if scene.is_crowded else scene.covariances
        for image in self.space.images(scene.centres):
            marks.modes(image, ax, covariances=regions, color=tints, edgecolor=INK, marker="o", s=11, lw=0.5)
            marks.number(ax, project(ax, image[:MAX_NUMBERED_ADAPTIVE_MODES]), size=5.5 if scene.is_crowded else 7.5)

    def density(self, shares: Sequence[float] | None = None, ridges: Ridges | None = None) -> Figure:
        levels = None
        if len(self.axes) > 1:  # they share one scale
            levels = fields.contour_levels(1.05 * np.exp(self.estimate.log_density_at_data.max()))
        for ax in self.axes:
            is_last = ax is self.axes[-1]
            fields.density(self.estimate, ax, shares=shares, levels=levels, colorbar=is_last, resolution=MAP_RESOLUTION)
            self._mark_ridges(ax, ridges)
        return self.figure


class Stereonet(_OnMaps):
    """Lines on the lower hemisphere, and on the upper one too if any point upwards."""

    captions = ("Lower hemisphere", "Upper hemisphere")

    def inches(self) -> tuple[float, float]:
        return 7.2 if self.scene.needs_both_hemispheres else 5.2, 4.2

    def _add_axes(self) -> list[Any]:
        if self.scene.needs_both_hemispheres:
            near, far = self.captions
            return [stereonet_axes(self.figure, 121, 1, near), stereonet_axes(self.figure, 122, -1, far)]
        return [stereonet_axes(self.figure, 111, 1, self.captions[0])]


class Horizon(Stereonet):
    """Azimuths and elevations, with the zenith in the middle."""

    captions = ("Above the horizon", "Below the horizon")


class Planes(Stereonet):
    """The poles of planes under their contours, and the great circle of each set."""

    captions = ("Poles on the lower hemisphere", "")

    def inches(self) -> tuple[float, float]:
        return 6.2, 4.4

    def clusters(self) -> Figure:
        scene, ax = self.scene, self.axes[0]
        source = "Poles" if scene.log_density is None else "Poles, not the mixture,"
        planes.contours(scene.estimate or planes.kamb_estimate(scene.X, scene.weights, scene.space), ax, source)
        planes.great_circles(scene.centres, scene.colours, ax)
        ax.legend(loc="upper left", bbox_to_anchor=(1.02, 1.0), frameon=False, fontsize=7)
        return super().clusters()


class Map(_OnMaps):
    """A body or the sky: whole, or zoomed in on regional data. With no density, it is laid out for the clusters."""

    def __init__(self, scene: Scene, canvas: Any = None) -> None:
        images = scene.space.all_images(scene.X)
        self.centre = sphere.unit(images.mean(axis=0) + OFF_CENTRE)
        self.is_regional = sphere.distance(images, self.centre).max() <= REGIONAL
        clustered = self._bulk(scene) if self.is_regional and scene.estimate is None else None
        self.close_up = _without_strays(images) if clustered is None else clustered
        self.close_up_title = "Close-up" if clustered is None else "The clusters"
        super().__init__(scene, canvas)

    def _bulk(self, scene: Scene) -> Array | None:
        """Return the clustered rows, if a few outliers would leave them too little of the map."""
        members = scene.X[scene.labels >= 0]
        is_small = len(members) and np.ptp(members, axis=0).max() < CLOSE_UP_WIDTH * np.ptp(scene.X, axis=0).max()
        return members if is_small and len(members) >= BULK_SHARE * len(scene.X) else None

    def inches(self) -> tuple[float, float]:
        if self.is_regional:
            return (6.4, 5.0) if self.close_up is None else (8.4, 5.0)
        if self.close_up is not None:
            return 10.0, 4.2
        return (9.0, 4.9) if self.scene.estimate is None else (7.2, 4.0)

    def _add_axes(self) -> list[Any]:
        position = 111 if self.close_up is None else 121
        axes = [self._regional_map(self.scene.X, position) if self.is_regional else self._world_map(position)]
        if self.close_up is not None:
            axes.append(self._regional_map(self.close_up, 122))
            axes[0].set_title("All rows")
            if not self.is_regional:  # where the field may be smaller than a pixel
                middle = project(axes[0], sphere.unit(self.close_up.mean(axis=0))[None])
                axes[0].scatter(*middle.T, marker="s", s=120, facecolor="none", edgecolor=INK, lw=0.6, zorder=6)
            axes[1].set_title(self.close_up_title)
        for ax in axes:
            if self.scene.convention.kind in OTHER_SKY_FRAMES:
                caption = self.scene.convention.form.description.capitalize()
                ax.annotate(caption, (0.5, 0), (0, -16), "axes fraction", "offset points", ha="center", va="top")
            if self.scene.is_sky:
                ax.invert_xaxis()  # seen from inside, east is to the left
            elif self.scene.has_coasts:
                coastlines(ax)
        return axes

    def _world_map(self, position: int) -> Any:
        kind = self.scene.convention.kind
        centre = 180.0 if self.scene.is_sky and kind != "galactic" else 0.0
        if self.scene.estimate is None:
            centre = central_longitude(self.scene.X, self.scene.labels, centre)
        ax = map_axes(
            ccrs.Hammer(centre) if self.scene.is_sky else ccrs.Robinson(centre), figure=self.figure, position=position
        )
        label_graticule(ax, self.scene.is_sky, in_hours=kind not in OTHER_SKY_FRAMES)
        return ax

    def _regional_map(self, X: Array, position: int) -> Any:
        centre = sphere.unit(X.mean(axis=0) + OFF_CENTRE)
        projection = ccrs.LambertAzimuthalEqualArea(*map(float, sphere.to_lonlat(centre)))
        ax = self.figure.add_subplot(position, projection=projection)
        positions = project(ax, X)
        middle = (positions.max(axis=0) + positions.min(axis=0)) / 2
        half_size = np.ptp(positions, axis=0) / 2
        half_size = np.maximum(half_size, MIN_ASPECT_RATIO * half_size.max()) * (1 + MARGIN_SHARE)
        if self.scene.estimate is not None:
            half_size += METRES_PER_RADIAN * min(MARGIN_BANDWIDTHS * self.estimate.h, MAX_MARGIN_RADIANS)
        x_limits, y_limits = np.column_stack([middle - half_size, middle + half_size])
        ax.set(xlim=x_limits, ylim=y_limits)
        labels: dict[str, Any] = {"xlabel_style": {"size": 7}, "ylabel_style": {"size": 7}, "rotate_labels": False}
        if self.scene.is_sky:
            labels["xformatter"] = FuncFormatter(lambda value, _: f"{value % 360:g}°")
            labels["yformatter"] = FuncFormatter(lambda value, _: f"{value:+g}°")
        if self.close_up is not None:  # two maps leave less room
            labels["xlocs"] = LongitudeLocator(3)
        edges = {"bottom": "x", "left": "y"}
        ax.gridlines(draw_labels=edges, lw=0.3, alpha=0.6, x_inline=False, y_inline=False, **labels)
        return ax


def _without_strays(X: Array) -> Array | None:
    """Return the rows of a small field, if a few others would leave it too little of the map."""
    distances = sphere.distance(X, sphere.unit(np.median(X, axis=0) + OFF_CENTRE))
    is_near = distances <= STRAY_MULTIPLE * np.quantile(distances, FIELD_SHARE, method="lower")
    is_small = distances[is_near].max() < min(REGIONAL, CLOSE_UP_WIDTH * distances.max())
    return X[is_near] if is_small and np.ptp(X[is_near], axis=0).any() else None


class PrincipalPlane(View):
    """Data of high dimension, on its first two principal components."""

    def _add_axes(self) -> list[Any]:
        X = self.space.aligned(self.scene.X, np.ones(len(self.scene.X)))
        self.mean = X.mean(axis=0)
        variances, axes = np.linalg.eigh((X - self.mean).T @ (X - self.mean))
        self.components = axes[:, [-1, -2]]
        shares = variances[::-1] / max(variances.sum(), sphere.TINY)
        ax = self.figure.add_subplot(aspect="equal")
        ax.set_xlabel(f"Principal component 1 of {len(self.mean)} ({shares[0]:.0%} of the variance)")
        ax.set_ylabel(f"Principal component 2 ({shares[1]:.0%})")
        return [ax]

    def positions(self, X: Array) -> Array:
        return (self.space.nearest_image(X, self.mean) - self.mean) @ self.components

    def clusters(self) -> Figure:
        scene, ax = self.scene, self.axes[0]
        order = marks.background_first(scene.labels)
        tints = scene.colours[scene.labels[order]]
        ax.scatter(*self.positions(scene.X[order]).T, color=tints, s=marks.dot_area(len(order)), lw=0)
        positions = self.positions(scene.centres[: marks.MAX_NUMBERED_MODES])
        ax.scatter(*positions.T, marker="*", s=60, color=INK, edgecolor="white", lw=0.35)
        for label, position in enumerate(positions):
            ax.annotate(str(label), position, (4, 3), textcoords="offset points", path_effects=HALO)
        return self.figure

    def density(self, shares: Sequence[float] | None = None, ridges: Ridges | None = None) -> Figure:
        ax = self.axes[0]
        heights = self.estimate.log_density(self.scene.X) / np.log(10)
        dots = ax.scatter(*self.positions(self.scene.X).T, c=heights, s=6, lw=0)
        self.figure.colorbar(dots, label="log10 of the density")
        if ridges is not None and ridges.converged.any():
            ax.scatter(*self.positions(ridges.points[ridges.converged]).T, s=4, color=ACCENT, lw=0)
        return self.figure


def kind_for_directions(scene: Scene) -> type[View]:
    """Return the view that suits data on one sphere."""
    nets = {"lines": Stereonet, "horizon": Horizon, "planes": Planes}
    if scene.convention.form.subject in nets and scene.body.name != "sky":
        return nets[scene.convention.form.subject]
    views: dict[Kind, Any] = {Kind.CIRCLE: Rose, Kind.SPHERE: Map, Kind.HYPERSPHERE: PrincipalPlane}
    return views[scene.space.kind]
