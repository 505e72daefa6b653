"""What a stereonet of planes shows beside their poles: contours, and the great circle of each set."""

import math
from typing import Any

import numpy as np
from matplotlib.lines import Line2D

from .. import sphere
from .._base.checks import Array
from ..kde.estimate import Estimate
from ..kde.sample import prepare
from ..spaces import Space
from .fields import contour_levels, density_on_map
from .projection import draw_lines

MAX_GREAT_CIRCLES = 12
CIRCLE_POINTS = 361
RESOLUTION = 200
CONTOUR_COLOUR = "#666666"
# Kamb's k: under uniformity, the count in his circle has a mean of k standard deviations.
KAMB_DEVIATIONS = 3
MIN_BANDWIDTH = 0.06


def kamb_estimate(X: Array, weights: Array | None, space: Space) -> Estimate:
    """Return the density that structural geologists contour: Kamb's, with Vollmer's (1995) exponential weights."""
    concentration = 2 * (1 + len(X) / KAMB_DEVIATIONS**2)
    h = max(1 / math.sqrt(concentration), MIN_BANDWIDTH)
    return Estimate(prepare(X, weights, space=space).sample, h, "von_mises")


def contours(estimate: Estimate, ax: Any, source: str = "Poles") -> None:
    """Draw the density of the poles, in multiples of the uniform density."""
    x, y, densities = density_on_map(estimate, ax, RESOLUTION)
    multiples = densities * math.exp(sphere.log_area(2))
    levels = contour_levels(multiples.max())[1::2]
    ax.contour(x, y, multiples, levels, colors=CONTOUR_COLOUR, linewidths=0.5, zorder=2.2)
    label = f"{source} at {', '.join(f'{level:g}' for level in levels)}\ntimes uniform density"
    ax.add_line(Line2D([], [], color=CONTOUR_COLOUR, lw=0.5, label=label))


def lower_half_circle(pole: Array) -> Array:
    """Return the directions in a plane that point downwards."""
    (strike,), (dip,) = sphere.to_strike_dip(pole[None])
    along, down_dip = sphere.from_lonlat([strike, strike + 90], [0, dip])
    half_turn = np.linspace(0, np.pi, CIRCLE_POINTS)[:, None]
    return np.cos(half_turn) * along + np.sin(half_turn) * down_dip


def great_circles(poles: Array, tints: Array, ax: Any) -> None:
    """Draw the plane of each of the first poles, and name it by its strike and dip."""
    planes = zip(*sphere.to_strike_dip(poles[:MAX_GREAT_CIRCLES]), tints, strict=False)
    for number, (strike, dip, tint) in enumerate(planes):
        label = f"Set {number}: strike {round(strike) % 360:03d}, dip {dip:.0f}"
        draw_lines(ax, [lower_half_circle(poles[number])], color=tint, lw=1.3, zorder=2.6, label=label)
