"""Figures 6, 8, 9 and 10: steps in two views, and then the clusters."""

from typing import Any

import cartopy.crs as ccrs
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from dirshift import plot
from dirshift.plot.axes import label_graticule

from ..files import Files
from .common import WIDTH, Run, figure_task, letter, published_run, stacked, step_titles


def _last_panels(figure: Any, published: Run, kind: str) -> tuple[list[Any], list[str]]:
    projection = {"hammer": ccrs.Hammer(), "cylindrical": ccrs.PlateCarree(), "world": ccrs.Robinson(-160)}[kind]
    axes = [
        plot.map_axes(projection, figure=figure, position=spot, earth=kind == "world")
        for spot in ((211, 212) if kind == "world" else (111,))
    ]
    for ax in axes:
        plot.modes(published.modes, ax, s=110)
        if kind != "cylindrical":
            label_graticule(ax)
    plot.points(published.X, axes[-1], labels=published.labels)
    titles = [f"{len(published.modes)} clusters and their modes, h = {published.estimate.h:.3f}"]
    if kind == "world":
        plot.density(published.estimate, axes[0], filled=False, levels=[0.02, 0.06, 0.14, 0.28])
        titles.insert(0, "Modes, and contours of the density (per steradian)")
    return axes, titles


@figure_task
def run(settings: dict[str, Any], inputs: Files) -> Figure:
    published = published_run(inputs.arrays)
    world = settings["last"] == "world"
    steps = [*settings["steps"], len(published.path) - 1]
    figure = Figure(figsize=(WIDTH, 9.6 if world else 6.9))
    top, bottom = stacked(figure, 3.7, 5.9 if world else 3.2)
    grid = top.add_gridspec(2, 3, height_ratios=(1, 1.75))
    axes = []
    levels = MaxNLocator(9).tick_values(0, 1.001 * published.estimate.density(published.modes).max())
    for row, projection in enumerate((ccrs.PlateCarree(), ccrs.Orthographic(*settings["centre"]))):
        for column, step in enumerate(steps):
            axes.append(ax := plot.map_axes(projection, figure=top, position=grid[row, column], earth=world))
            plot.density(published.estimate, ax, levels=levels, colorbar=False, resolution=200)
            plot.points(published.path[min(step, steps[-1])], ax, s=(1.3, 4, 14)[column])
            ax.tick_params(labelleft=column == 0)
    top.colorbar(axes[0].collections[0], ax=axes, label="Density (per steradian)", shrink=0.8, aspect=28, pad=0.02)
    last, titles = _last_panels(bottom, published, settings["last"])
    letter(axes + last, step_titles(steps) * 2 + titles)
    return figure
