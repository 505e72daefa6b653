"""Figure 5."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from dirshift import plot

from ..files import Files
from .common import WIDTH, figure_task, letter, published_run, step_titles


@figure_task
def run(settings: dict[str, Any], inputs: Files) -> Figure:
    published = published_run(inputs.arrays)
    figure = Figure(figsize=(WIDTH, 7.0))
    steps = [*settings["steps"], len(published.path) - 1]
    density = published.estimate.density
    grid = figure.add_gridspec(3, 3, height_ratios=(0.8, 1, 1.1))
    spots = [*(grid[row, column] for row in range(2) for column in range(3)), grid[2, :2], grid[2, 2]]
    axes = [plot.circle_axes(figure=figure, position=spot, polar=i in (3, 4, 5, 7)) for i, spot in enumerate(spots)]
    for ax, step in zip(axes, [*steps, *steps, None, None], strict=True):
        plot.density(published.estimate, ax)
        polar = ax.name == "polar"
        Y = published.path[min(step or 0, steps[-1])]
        plot.points(Y, ax, labels=published.labels if step is None else None, heights=0 if polar else density(Y), s=14)
        if step is None:
            plot.modes(published.modes, ax, heights=density(published.modes), s=120)
        if polar:  # zero density is the circle itself
            ax.set(rorigin=-ax.get_ylim()[1], yticks=[], xticks=np.arange(4) * np.pi / 2)
    for ax in axes[1:3]:
        ax.set_ylabel("")
    letter(axes, [*step_titles(steps) * 2, "Clusters on the density", "Clusters on the circle"])
    return figure
