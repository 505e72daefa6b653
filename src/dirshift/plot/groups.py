"""Groups in one picture, of the kind that their field uses: activity curves, roses, a stereonet or a map."""

from itertools import cycle, product
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from .. import sphere
from .._base.checks import Array
from ..io.base import times
from ..spaces import Kind
from ..stats._groups import Group
from . import marks
from .projection import draw_lines, project
from .style import HALO, INK, PALETTE, UNASSIGNED, add_title
from .views import CURVE_POINTS, CYCLE_TICKS, PrincipalPlane, Rose, Scene, cycle_of, kind_for_directions

CONE_POINTS = 181
# These tell groups apart once the colours repeat.
MARKERS = "os^Dv"
DASHES = ("-", "--", ":", "-.")
# The groups take so many turns to draw their rows, so that the last hides none.
LAYERS = 20
MAX_GROUPS_IN_LEGEND = 24
MAX_NAME_LENGTH = 28
LEGEND_INCHES = 1.5
# Each group's rug takes this share of the curves' height, and shows at most so many rows.
RUG_SHARE = 0.025
MAX_RUG_ROWS = 2000
# The means of a rose lie beyond its longest bar, each this share farther out.
MEAN_SPACING = 0.06


def groups_figure(scene: Scene, groups: list[Group]) -> Figure:
    """Draw each group in its colour, with its mean and the 95% cone of that."""
    X = np.vstack([group.data.vectors for group in groups])
    labels = np.repeat(np.arange(len(groups)), [len(group.data.vectors) for group in groups])
    scene = scene._replace(X=X, weights=None, labels=labels)
    is_circle = scene.space.kind is Kind.CIRCLE
    cycle_name = cycle_of(scene.convention) if is_circle else None
    if cycle_name:
        figure = _activity_curves(scene, groups, cycle_name)
    else:
        figure = _roses(scene, groups) if is_circle else _points_and_cones(scene, groups)
    has_cones = scene.space.kind is Kind.SPHERE
    _add_legend(figure, groups, is_circle, has_cones, has_means=has_cones or (is_circle and not cycle_name))
    return figure


def _styles(groups: list[Group]) -> list[tuple[Group, str, str, str]]:
    """Return each group with its colour, marker and dashes."""
    rounds = [number // len(PALETTE) for number in range(len(groups))]
    markers, dashes = ([choices[own % len(choices)] for own in rounds] for choices in (MARKERS, DASHES))
    return list(zip(groups, cycle(PALETTE), markers, dashes, strict=False))


def _add_legend(figure: Figure, groups: list[Group], has_lines: bool, has_cones: bool, has_means: bool) -> None:
    shown = _styles(groups)[:MAX_GROUPS_IN_LEGEND]
    handles = [
        Line2D([], [], color=colour, ls=dashes)
        if has_lines
        else Line2D([], [], color=colour, ls="", marker=marker, ms=4)
        for _, colour, marker, dashes in shown
    ]
    title = f"The first {len(shown)} of {len(groups)}" if len(shown) < len(groups) else None
    labels = ["name"] * len(handles)
    if has_cones:
        handles.append(Line2D([], [], ls="", marker="*", ms=8, color="white", mec=INK, mew=0.5))
        labels.append("Mean, in its 95% cone")
    legend = figure.axes[-1].legend(handles, labels, loc="upper left", bbox_to_anchor=(1.05, 1), title=title)
    # Names are set afterwards, since a legend would read $ as mathematics, and drop any that starts with _.
    for text, (group, *_) in zip(legend.get_texts(), shown, strict=False):
        name = "".join(c if c.isprintable() else "?" for c in group.name)
        name = name if len(name) <= MAX_NAME_LENGTH else name[: MAX_NAME_LENGTH - 1] + "…"
        remark = ", no mean" if has_means and np.isnan(group.summary.alpha95) else ""
        text.set(text=f"{name} (n = {len(group.data.vectors):,}{remark})", parse_math=False)
    figure.set_figwidth(figure.get_figwidth() + LEGEND_INCHES)


def _activity_curves(scene: Scene, groups: list[Group], cycle_name: str) -> Figure:
    figure = Figure(figsize=(5.6, 3.2))
    add_title(figure, scene.title)
    ax = figure.add_subplot()
    turns = np.linspace(0, 1, CURVE_POINTS)
    unit, length = ("hour", times.HOURS) if cycle_name == "day" else ("day", times.PERIODS[cycle_name])
    curves = {}
    for group, colour, _, dashes in _styles(groups):
        if group.estimate:
            curves[group.name] = group.estimate.density(sphere.from_angles(turns, 1)) * 2 * np.pi / length
            ax.plot(turns, curves[group.name], color=colour, ls=dashes)
    if len(curves) == 2:
        ax.fill_between(turns, np.minimum(*curves.values()), color=UNASSIGNED, alpha=0.5, lw=0)
    rug_height = RUG_SHARE * max((curve.max() for curve in curves.values()), default=1.0)
    for number, (group, colour, *_) in enumerate(_styles(groups)):
        positions = sphere.to_angles(group.data.vectors[:: len(group.data.vectors) // MAX_RUG_ROWS + 1], 1) % 1
        ax.vlines(positions, -(number + 0.3) * rug_height, -(number + 1.1) * rug_height, color=colour, lw=0.4)
    names = CYCLE_TICKS[cycle_name]
    ax.set_xticks(np.linspace(0, 1, len(names), endpoint=False), names)
    ax.set_yticks([tick for tick in ax.get_yticks() if 0 <= tick <= ax.get_ylim()[1]])
    ax.set(xlim=(0, 1), xlabel=f"Time of {cycle_name}", ylabel=f"Density (per {unit})")
    return figure


def _roses(scene: Scene, groups: list[Group]) -> Figure:
    view = Rose(scene)
    ax = view.axes[0]
    width = 2 * np.pi / view.bin_count
    heights_of_groups = []
    for group in groups:
        images = scene.space.all_images(group.data.vectors)
        weights = scene.space.image_weights(group.data.weights / group.data.weights.sum())
        heights = np.bincount(view.bins(images), weights, view.bin_count) / width
        heights_of_groups.append(heights)
    # A group of a few rows, or of one value, is one spike. It would shrink all other roses to a dot.
    spread_out = [heights for heights, group in zip(heights_of_groups, groups, strict=True) if group.estimate]
    longest = np.max(spread_out or heights_of_groups)
    for heights, (_, colour, _, dashes) in zip(heights_of_groups, _styles(groups), strict=True):
        style = {"facecolor": (colour, 0.25), "edgecolor": colour, "lw": 0.7, "ls": dashes}
        ax.bar(np.arange(view.bin_count) * width, np.minimum(heights, longest), width, **style)
    for number, (group, colour, marker, _) in enumerate(_styles(groups), start=1):
        radius = longest * (1 + MEAN_SPACING * number)
        for mean in _ends_of_mean(scene, group):
            angle = np.arctan2(mean[1], mean[0])
            arc = angle + group.summary.alpha95 * np.linspace(-1, 1, CONE_POINTS)
            ax.plot(arc, np.full(CONE_POINTS, radius), color=colour)
            ax.plot(angle, radius, marker=marker, ms=3.5, color=colour)
    ax.set_ylim(0, longest * (1 + MEAN_SPACING * (len(groups) + 1)))
    ax.set_xlabel("Radius: density (per radian). Arcs: means, with their 95% intervals")
    return view.figure


def _points_and_cones(scene: Scene, groups: list[Group]) -> Figure:
    view: Any = kind_for_directions(scene)(scene)
    area = marks.dot_area(len(scene.X))
    for ax in view.axes:
        for layer, (group, colour, marker, _) in product(range(LAYERS), _styles(groups)):
            X = group.data.vectors[layer::LAYERS]
            dots: dict[str, Any] = {"color": colour, "marker": marker, "s": area, "lw": 0}
            if len(X) and isinstance(view, PrincipalPlane):
                ax.scatter(*view.positions(X).T, **dots)
            elif len(X):
                marks.points(scene.space.all_images(X), ax, **dots)
        if not isinstance(view, PrincipalPlane):
            _draw_means(ax, scene, groups)
    return view.figure


def _draw_means(ax: Any, scene: Scene, groups: list[Group]) -> None:
    for group, colour, *_ in _styles(groups):
        for mean in _ends_of_mean(scene, group):
            ax.scatter(*project(ax, mean[None]).T, color=colour, marker="*", s=70, edgecolor=INK, lw=0.5, zorder=5)
            draw_lines(ax, [_cone(mean, group.summary.alpha95)], color=colour, lw=1, zorder=4, path_effects=HALO)


def _ends_of_mean(scene: Scene, group: Group) -> list[Array]:
    return scene.space.images(group.summary.mean) if np.isfinite(group.summary.alpha95) else []


def _cone(mean: Array, angle: float) -> Array:
    headings = sphere.from_angles(np.linspace(0, 360, CONE_POINTS)) @ sphere.tangent_basis([mean])[0]
    return sphere.exp_map(mean, angle * headings)
