"""Figure 1."""

from typing import Any

import cartopy.crs as ccrs
from matplotlib.figure import Figure

from dirshift import plot

from ..files import Files
from .common import figure_task, letter, published_run


@figure_task
def run(settings: dict[str, Any], inputs: Files) -> Figure:
    published = published_run(inputs.arrays)
    figure = Figure(figsize=(7.2, 2.1))
    before, after = (
        plot.map_axes(ccrs.Hammer(settings["central_longitude"]), figure=figure, position=spot) for spot in (121, 122)
    )
    plot.points(published.X, before, color="#555555")
    plot.modes(published.modes, plot.points(published.X, after, labels=published.labels), s=90)
    letter([before, after], ["The sample", "Its clusters and modes"])
    return figure
