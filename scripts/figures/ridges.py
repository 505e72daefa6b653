"""The earthquakes' ridges, over their highest density regions."""

from typing import Any

import cartopy.crs as ccrs
import numpy as np
from matplotlib.figure import Figure

from dirshift import DirectionalKDE, plot
from dirshift.plot.axes import label_graticule
from dirshift.plot.style import INK

from ..files import Files
from .common import WIDTH, figure_task


@figure_task
def run(settings: dict[str, Any], inputs: Files) -> Figure:
    X = np.load(inputs.arrays)["X"]
    figure = Figure(figsize=(WIDTH, 3.9))
    kde = DirectionalKDE(settings["bandwidth"]).fit(X)
    ax = plot.map_axes(ccrs.Robinson(-160), figure=figure, earth=True)
    label_graticule(ax)
    plot.density(kde, ax, shares=settings["shares"], resolution=700)
    plot.points(X, ax, color=INK, s=1.5, label="Earthquakes")
    plot.ridges(kde.ridges(), ax, label=f"Ridges, h = {kde.bandwidth_:g}")
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, -0.05), ncols=2, markerscale=2)
    return figure
