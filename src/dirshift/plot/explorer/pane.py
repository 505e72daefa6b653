"""One view of the page, as plain data.

A pane is a globe, whose positions are unit vectors, or flat. Its `points` hold each image of the drawn rows in turn,
and so do its `modes`.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..._base.checks import Array
from ...meanshift.confidence import confidence_outlines
from ...neighbours import find_duplicates
from ..views import Scene
from . import packing

Pane = dict[str, Any]

# Radius, in radians, above which a confidence region on a sphere counts as wide.
WIDE_REGION = 0.5
MARGIN_SHARE = 0.05
# Number of sizes of dots, as in static/dots.js.
DOT_SIZES = 4


def flat_pane(name: str, points: Array, modes: Array, limits: Any) -> Pane:
    """Return a pane with equal scales and no axes. `limits` is by axis, and then by end."""
    return {
        "kind": "flat",
        "name": name,
        "points": packing.coordinates(points),
        "dotSizes": packing.integers(dot_sizes(points)),
        "modes": modes.tolist(),
        "limits": np.asarray(limits).tolist(),
        "isEqual": True,
        "guides": [],
        "names": [],
        **region_fields([], []),
    }


def dot_sizes(points: Array) -> Array:
    """Return the size of each dot, from 0, which grows with the number of its duplicates."""
    _, duplicate_group = find_duplicates(points)
    counts = np.bincount(duplicate_group)
    sizes = DOT_SIZES * np.sqrt((counts - 1) / max(counts.max(), DOT_SIZES**2))
    return sizes.astype(int)[duplicate_group]


def limits_around(points: Array) -> Array:
    room = MARGIN_SHARE * (np.ptp(points, axis=0).max() or 1.0)
    return np.column_stack([points.min(axis=0) - room, points.max(axis=0) + room])


def region_fields(regions: list[list[Array]], is_wide: list[bool]) -> Pane:
    """Each mode's region is one or more lines. A wide one would hide the rows, and shows only when it is selected."""
    return {"regions": [[line.tolist() for line in lines] for lines in regions], "isWide": is_wide}


def regions_on_sphere(scene: Scene, as_lines: Callable[[Array], list[Array]]) -> Pane:
    """Return the fields of the confidence regions. `as_lines` carries an outline of unit vectors onto the pane."""
    if scene.covariances is None:
        return region_fields([], [])
    modes = scene.centres[: len(scene.covariances)]
    outlines = confidence_outlines(scene.space, modes, scene.covariances)
    radii = [scene.space.distance(outline, mode).max() for outline, mode in zip(outlines, modes, strict=True)]
    return region_fields(list(map(as_lines, outlines)), [bool(radius > WIDE_REGION) for radius in radii])
