"""Figure 11."""

from typing import Any

from matplotlib.figure import Figure

from dirshift import plot

from ..files import Files
from .common import WIDTH, figure_task, letter, published_run


@figure_task
def run(settings: dict[str, Any], inputs: Files) -> Figure:
    figure = Figure(figsize=(WIDTH, 8.2))
    axes = []
    titles = []
    grid = figure.add_gridspec(4, 2)
    for index, h in enumerate(settings["bandwidths"]):
        published = published_run(inputs.arrays, h)
        count = len(published.modes)
        ax = plot.map_axes(figure=figure, position=grid[index])
        plot.points(published.X, ax, labels=published.labels, s=4)
        plot.modes(published.modes, ax, s=35 if count > 12 else 60)
        axes.append(ax)
        titles.append(f"h = {h:.2f}: {count} cluster{'s' * (count > 1)}, {len(published.path) - 1} steps")
    letter(axes, titles)
    return figure
