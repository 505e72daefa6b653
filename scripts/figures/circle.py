"""Figure 5."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from dirshift import plot

from .common import WIDTH, letter, published_run, step_titles


def draw(settings: dict[str, Any], inputs: list[Path]) -> Figure:
    run, figure = published_run(inputs[1]), Figure(figsize=(WIDTH, 7.0))
    steps, density = [*settings["steps"], len(run.path) - 1], run.estimate.density
    grid = figure.add_gridspec(3, 3, height_ratios=(0.8, 1, 1.1))
    spots = [*(grid[row, column] for row in range(2) for column in range(3)), grid[2, :2], grid[2, 2]]
    axes = [plot.circle_axes(figure=figure, position=spot, polar=i in (3, 4, 5, 7)) for i, spot in enumerate(spots)]
    for ax, step in zip(axes, [*steps, *steps, None, None], strict=True):
        plot.density(run.estimate, ax)
        polar, Y = ax.name == "polar", run.path[min(step or 0, steps[-1])]
        plot.points(Y, ax, labels=run.labels if step is None else None, heights=0 if polar else density(Y), s=14)
        if step is None:
            plot.modes(run.modes, ax, heights=density(run.modes), s=120)
        if polar:  # zero density is the circle itself
            ax.set(rorigin=-ax.get_ylim()[1], yticks=[], xticks=np.arange(4) * np.pi / 2)
    for ax in axes[1:3]:
        ax.set_ylabel("")
    letter(axes, [*step_titles(steps) * 2, "Clusters on the density", "Clusters on the circle"])
    return figure
