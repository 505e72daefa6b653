"""Figure 2."""

from typing import Any

import cartopy.crs as ccrs
from matplotlib.figure import Figure

from dirshift import plot
from dirshift.vmf import Mixture

from ..files import Files
from .common import WIDTH, figure_task, letter


@figure_task
def run(settings: dict[str, Any], inputs: Files) -> Figure:
    figure = Figure(figsize=(WIDTH, 3.0))
    axes = [plot.map_axes(ccrs.Orthographic(*settings["centre"]), figure=figure, position=spot) for spot in (121, 122)]
    plot.density(Mixture([[0, 0, 1]], 4), axes[0])
    plot.density(Mixture([[0, 0, 1], [1, 0, 0]], 5, [0.4, 0.6]), axes[1])
    letter(axes, ["vMF($e_3$, 4)", "0.4 vMF($e_3$, 5) + 0.6 vMF($e_1$, 5)"])
    return figure
