"""Whole figures: the view that suits a data set."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import cartopy.crs as ccrs
import numpy as np
from matplotlib.figure import Figure
from matplotlib.path import Path
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter

from .. import sphere
from ..checks import Array
from ..density import Estimate
from ..io.convention import Convention
from ..scan import Scan
from . import layers
from .axes import circle_axes, coastlines, graticule, label_graticule, map_axes, project
from .style import ACCENT, DENSITY_COLOURS, INK, PALETTE, colours

# Data within this angle of its mean gets a zoomed map.
REGIONAL = np.radians(50)
_MATHEMATICAL = ("angle", "theta", "phase")


@dataclass
class View:
    """Data, and what is known about where it comes from."""

    X: Array
    weights: Array | None
    estimate: Estimate
    convention: Convention
    body: str = "earth"
    title: str = ""
    canvas: Any = None  # part of a figure to draw on, rather than a new one

    def figure(self) -> tuple[Figure, list[Any]]:
        """Return an empty figure with one view, or two for the hemispheres of a stereonet."""
        kind, q = "sky" if self.body.lower() == "sky" else self.convention.kind, self.estimate.q
        figure = self.canvas or Figure(figsize=(7.2, 4.0) if q == 2 else (5.6, 4.6))
        if q == 1:
            axes = [self._rose(figure)]
        elif q > 2:
            axes = [figure.add_subplot(aspect="equal")]
        elif kind == "lines":
            both = not self.estimate.sample.axial and self.X[:, 2].min() < -1e-9
            self._resize(figure, 7.2 if both else 5.2, 4.2)
            axes = [_stereonet(figure, sign, spot) for sign, spot in (((1, 121), (-1, 122)) if both else ((1, 111),))]
        else:
            axes = [self._map(figure, kind == "sky")]
            if kind == "globe" and self.body.lower() == "earth":
                coastlines(axes[0])
        figure.suptitle(self.title, fontsize=9, parse_math=False, wrap=False)
        return figure, axes

    def _resize(self, figure: Figure, width: float, height: float) -> None:
        if self.canvas is None:
            figure.set_size_inches(width, height)

    def shown(self, X: Array) -> Array:
        """Return points as drawn: an axis appears at both of its ends."""
        return np.vstack([X, -X]) if self.estimate.sample.axial else X

    def _rose(self, figure: Figure) -> Any:
        ax = circle_axes(figure=figure, period=abs(self.convention.turns[0]))
        if not "".join(self.convention.labels or _MATHEMATICAL).lower().startswith(_MATHEMATICAL):
            ax.set(theta_zero_location="N", theta_direction=-1)  # as on a compass or a clock
        ax.yaxis.set_major_locator(MaxNLocator(4))
        ax.tick_params(axis="y", labelsize=6, labelcolor="#555555")
        ax.set_xlabel("Radius: density (per radian)")
        return ax

    def _map(self, figure: Figure, sky: bool) -> Any:
        X = self.shown(self.X[:: len(self.X) // 50_000 + 1])
        centre = sphere.unit(X.mean(axis=0) + 1e-12)
        if sphere.distance(self.X, centre).max() > REGIONAL or self.estimate.sample.axial:
            ax = map_axes(ccrs.Hammer(180) if sky else ccrs.Robinson(), figure=figure)
            label_graticule(ax, sky)
        else:
            self._resize(figure, 6.4, 5.0)
            ax = figure.add_subplot(projection=ccrs.LambertAzimuthalEqualArea(*map(float, sphere.to_lonlat(centre))))
            places = project(ax, self.X)
            middle, half = (places.max(axis=0) + places.min(axis=0)) / 2, np.ptp(places, axis=0) / 2
            half = np.maximum(half, 0.6 * half.max()) * 1.1 + 6.4e6 * min(2.5 * self.estimate.h, 0.2)
            ax.set(xlim=(middle[0] - half[0], middle[0] + half[0]), ylim=(middle[1] - half[1], middle[1] + half[1]))
            plain = {
                "xformatter": FuncFormatter(lambda v, _: f"{v % 360:g}°"),
                "yformatter": FuncFormatter(lambda v, _: f"{v:+g}°"),
            }
            ax.gridlines(
                draw_labels={"bottom": "x", "left": "y"}, lw=0.3, alpha=0.6, x_inline=False, y_inline=False,
                rotate_labels=False, xlabel_style={"size": 7}, ylabel_style={"size": 7}, **(plain if sky else {}),
            )  # fmt: skip
        if sky:
            ax.invert_xaxis()  # seen from inside, east is to the left
        return ax

    def clusters(self, labels: Array, centres: Array, covariances: Array | None = None) -> Figure:
        figure, axes = self.figure()
        copies, palette = 1 + self.estimate.sample.axial, colours(self.X, labels)
        if self.estimate.q > 2:
            place = _principal_plane(axes[0], self.estimate.sample.aligned(), self.estimate.sample.axial)
            axes[0].scatter(*place(self.X).T, color=palette[labels], s=np.clip(250 / len(labels) ** 0.5, 1, 18), lw=0)
            tops = place(centres[:20])
            axes[0].scatter(*tops.T, marker="*", s=60, color=INK, edgecolor="white", lw=0.35)
            for label, top in enumerate(tops):
                axes[0].annotate(str(label), top, (4, 3), textcoords="offset points", path_effects=layers.HALO)
            return figure
        heights = 0.0 if self.estimate.q == 2 else self.estimate.density(centres)
        for ax in axes:
            if self.estimate.q == 1:
                self._petals(ax, palette[labels])
                layers.density(self.estimate, ax, filled=False)
            else:
                layers.points(self.shown(self.X), ax, labels=np.tile(labels, copies))
            for sign in (1, -1)[:copies]:
                layers.modes(sign * centres, ax, covariances=covariances, numbered=True, heights=heights)
        return figure

    def _petals(self, ax: Any, row_colours: Any) -> None:
        """Draw a histogram on the density's scale, stacked by cluster. Bins are centred on round angles."""
        count = 24 if abs(self.convention.turns[0]) == 24 else 36
        X = self.shown(self.X)
        weights = np.resize(1.0 if self.weights is None else self.weights, len(X))
        bins = np.floor(sphere.to_angles(X, count) + 0.5 + 1e-9).astype(int) % count
        stacked, width = np.zeros(count), 2 * np.pi / count
        tints, groups = np.unique(np.resize(row_colours, (len(X), 4)), axis=0, return_inverse=True)
        for group, tint in enumerate(tints):
            heights = np.bincount(bins, weights * (groups.ravel() == group), count) / width / weights.sum()
            ax.bar(np.arange(count) * width, heights, width, stacked, color=tint, edgecolor="white", lw=0.4, alpha=0.85)
            stacked += heights

    def density(self, shares: Sequence[float] | None = None, ridges: Any = None) -> Figure:
        figure, axes = self.figure()
        if self.estimate.q > 2:
            place = _principal_plane(axes[0], self.estimate.sample.aligned(), self.estimate.sample.axial)
            logs = self.estimate.log_density(self.X) / np.log(10)
            figure.colorbar(axes[0].scatter(*place(self.X).T, c=logs, s=6, lw=0), label="log10 of the density")
            if ridges is not None and ridges.converged.any():
                axes[0].scatter(*place(ridges.points[ridges.converged]).T, s=4, color=ACCENT, lw=0)
            return figure
        if self.estimate.q == 1 and not shares:
            self._petals(axes[0], DENSITY_COLOURS(0.6))
        common = None
        if len(axes) > 1:
            common = MaxNLocator(9).tick_values(0, 1.05 * np.exp(self.estimate.log_density_at_data.max()))
        for ax in axes:
            filled = self.estimate.q == 2
            layers.density(
                self.estimate, ax, shares=shares, levels=common, filled=filled, colorbar=ax is axes[-1], resolution=600
            )
            if ridges is not None and ridges.lines:
                layers.points(self.shown(self.X), ax, color=INK, s=0.8, alpha=0.5)
                layers.ridges(ridges, ax)
            elif ridges is not None and ridges.converged.any():
                layers.points(ridges.points[ridges.converged], ax)
        return figure


def _stereonet(figure: Figure, sign: int, position: int) -> Any:
    """Add an equal-area net of the lower (sign 1) or upper hemisphere, with north up and east to the right."""
    ax = figure.add_subplot(position, projection=ccrs.LambertAzimuthalEqualArea(180 * (sign > 0), 90 * sign))
    radius = float(sphere.norm(project(ax, np.array([[1.0, 0, 0]]))[0])) * 1.002
    ax.set_boundary(Path(radius * sphere.from_angles(np.arange(361))), transform=ax.transData)
    ax.set(xlim=(sign * radius, -sign * radius), ylim=(-radius, radius))
    graticule(ax, range(0, 360, 30), (30 * sign, 60 * sign))
    for name, (x, y) in zip("ENWS", sphere.from_angles([0, 90, 180, 270]), strict=True):
        ax.text(0.5 + 0.535 * x, 0.5 + 0.535 * y, name, transform=ax.transAxes, ha="center", va="center")
    ax.text(
        0.5,
        -0.1,
        f"{'Lower' if sign > 0 else 'Upper'} hemisphere, equal area",
        transform=ax.transAxes,
        ha="center",
        va="top",
    )
    return ax


def _principal_plane(ax: Any, X: Array, axial: bool) -> Any:
    """Label the axes as the data's first two principal components, and return the projection onto them."""
    mean = X.mean(axis=0)
    variances, axes = np.linalg.eigh((X - mean).T @ (X - mean))
    shares = variances[::-1] / max(variances.sum(), 1e-300)
    ax.set_xlabel(f"Principal component 1 of {len(mean)} ({shares[0]:.0%} of the variance)")
    ax.set_ylabel(f"Principal component 2 ({shares[1]:.0%})")
    return lambda Y: (np.where((axial & (Y @ mean < 0))[:, None], -Y, Y) - mean) @ axes[:, :-3:-1]


def mode_tree(scan: Scan, choices: dict[str, float], title: str = "") -> Figure:
    """Draw how modes merge as h grows, above their number, with each selector's choice marked."""
    figure = Figure(figsize=(7.2, 5.2))
    tree, counts = figure.subplots(2, 1, sharex=True, height_ratios=(2.2, 1))
    rows, hs = scan.rows(), scan.bandwidths
    for level, parents in enumerate(scan.parents):
        for mode in np.flatnonzero(parents >= 0):
            ends = rows[level][mode], rows[level + 1][parents[mode]]
            width = 0.35 + 4 * np.sqrt(scan.shares[level][mode])
            tree.plot(hs[level : level + 2], ends, color=PALETTE[0], lw=width, solid_capstyle="round")
    tree.set(yticks=[], ylabel="Modes (thicker: more of the data)", title="(a) Mode tree")
    tree.spines["left"].set_visible(False)
    counts.plot(hs, [len(shares) for shares in scan.shares], color=INK, marker="o", ms=2.5)
    counts.set(xscale="log", yscale="log", xlabel="Bandwidth h", ylabel="Clusters", title="(b) Number of clusters")
    for axis in (counts.xaxis, counts.yaxis):
        plain_log_ticks(axis)
    for (name, h), colour, dashes in zip(choices.items(), PALETTE[1:], ["--", ":", "-."] * 3, strict=False):
        if hs[0] <= h <= hs[-1]:
            tree.axvline(h, color=colour, ls=dashes, lw=1.2, label=f"{name}: {h:.3g}")
            counts.axvline(h, color=colour, ls=dashes, lw=1.2)
        else:
            side, height = int(h > hs[-1]), 0.08 + 0.12 * list(choices).index(name)
            counts.plot(
                side,
                height,
                "<>"[side],
                color=colour,
                transform=counts.transAxes,
                clip_on=False,
                label=f"{name}: {h:.3g}",
            )
    if choices:
        figure.legend(loc="outside right center", title="Selectors")
    figure.suptitle(title, fontsize=9, parse_math=False)
    return figure


def plain_log_ticks(axis: Any) -> None:
    """Label a logarithmic axis with plain numbers."""
    from matplotlib.ticker import LogLocator

    low, high = axis.get_view_interval()
    axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high / low < 500 else (1,)))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_formatter(NullFormatter())
