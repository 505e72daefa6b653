"""Drawing on maps and on the circle. Each function takes matplotlib axes and returns them, except `explore`.

A map is any cartopy GeoAxes. The circle is polar axes, or ordinary axes with the angle in radians along x.
"""

from .axes import circle_axes, map_axes
from .coasts import coastlines
from .explorer import explore
from .fields import basins, density
from .marks import modes, paths, points, ridges
from .style import STYLE, colours

__all__ = [
    "STYLE",
    "basins",
    "circle_axes",
    "coastlines",
    "colours",
    "density",
    "explore",
    "map_axes",
    "modes",
    "paths",
    "points",
    "ridges",
]
