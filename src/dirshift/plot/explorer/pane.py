"""One view of the page, as plain data.

A pane is a globe, whose places are unit vectors, or flat. Its `points` hold each image of the drawn rows in turn,
and so do its `modes`.
"""

from typing import Any

import numpy as np

from ..._base.checks import Array
from ...meanshift.confidence import confidence_outlines
from ...spaces import Space
from . import packing
from .findings import Findings

Pane = dict[str, Any]

# A confidence region on a sphere is wide if it reaches so many radians from its mode.
WIDE_REGION = 0.5
MARGIN_SHARE = 0.05
# Dots come in so many sizes, as in static/dots.js.
PILE_SIZES = 4


def flat_pane(name: str, points: Array, modes: Array, limits: Any) -> Pane:
    """Return a pane with equal scales and no axes. `limits` is by axis, and then by end."""
    return {
        "kind": "flat",
        "name": name,
        "points": packing.coordinates(points),
        "pileSizes": packing.integers(pile_sizes(points)),
        "modes": modes.tolist(),
        "limits": np.asarray(limits).tolist(),
        "isEqual": True,
        "guides": [],
        "names": [],
        **region_fields([], []),
    }


def pile_sizes(points: Array) -> Array:
    """Return the size of each dot, from 0, which grows with the number of rows at its very place."""
    _, place_of_point, counts = np.unique(points @ [1, 1j], return_inverse=True, return_counts=True)
    sizes = PILE_SIZES * np.sqrt((counts - 1) / max(counts.max(), PILE_SIZES**2))
    return sizes.astype(int)[place_of_point]


def limits_around(points: Array) -> Array:
    room = MARGIN_SHARE * (np.ptp(points, axis=0).max() or 1.0)
    return np.column_stack([points.min(axis=0) - room, points.max(axis=0) + room])


def region_fields(regions: list[list[Array]], is_wide: list[bool]) -> Pane:
    """Each mode's region is one or more lines. A wide one would hide the rows, and shows only when it is selected."""
    return {"regions": [[line.tolist() for line in lines] for lines in regions], "isWide": is_wide}


def outlines_on_sphere(space: Space, findings: Findings) -> tuple[list[Array], list[bool]]:
    """Return the outline of each confidence region, and which are wide."""
    if findings.covariances is None:
        return [], []
    modes = findings.centres[: len(findings.covariances)]
    outlines = list(confidence_outlines(space, modes, findings.covariances))
    reaches = [space.distance(outline, mode).max() for outline, mode in zip(outlines, modes, strict=True)]
    return outlines, [bool(reach > WIDE_REGION) for reach in reaches]
