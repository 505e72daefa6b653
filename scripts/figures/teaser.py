"""Figure 1."""

from pathlib import Path
from typing import Any

import cartopy.crs as ccrs
from matplotlib.figure import Figure

from dirshift import plot

from .common import letter, published_run


def draw(settings: dict[str, Any], inputs: list[Path]) -> Figure:
    run, figure = published_run(inputs[1]), Figure(figsize=(6.2, 3.2))
    before, after = (
        plot.map_axes(ccrs.Orthographic(*settings["centre"]), figure=figure, position=spot) for spot in (121, 122)
    )
    plot.points(run.X, before, color="#555555")
    plot.modes(run.modes, plot.points(run.X, after, labels=run.labels), s=150)
    letter([before, after], ["The sample", "Its clusters and modes"])
    return figure
