"""Figure 11."""

from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from dirshift import plot

from .common import WIDTH, letter, published_run


def draw(settings: dict[str, Any], inputs: list[Path]) -> Figure:
    figure, axes, titles = Figure(figsize=(WIDTH, 8.2)), [], []
    grid = figure.add_gridspec(4, 2)
    for place, h in enumerate(settings["bandwidths"]):
        run = published_run(inputs[1], h)
        axes.append(plot.points(run.X, plot.map_axes(figure=figure, position=grid[place]), labels=run.labels, s=4))
        plot.modes(run.modes, axes[-1], s=35 if len(run.modes) > 12 else 60)
        titles.append(f"h = {h:.2f}: {len(run.modes)} cluster{'s' * (len(run.modes) > 1)}, {len(run.path) - 1} steps")
    letter(axes, titles)
    return figure
