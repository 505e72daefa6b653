"""One view of the page, as plain data.

A pane is a globe, whose positions are unit vectors, or flat. Its `points` hold each image of the drawn rows in turn,
and so do its `modes`.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..._base.checks import Array
from ...io.convention import Convention
from ...meanshift.confidence import confidence_outlines
from ...neighbours import find_duplicates
from ..views import Scene, cycle_of
from . import packing

Pane = dict[str, Any]

# Radius, in radians, above which a confidence region on a sphere counts as wide.
WIDE_REGION = 0.5
MARGIN_SHARE = 0.05
# Rows share a dot if they differ by less than about this share of each coordinate's range, which no zoom shows.
PLACE_RESOLUTION = 2.0**-32


def flat_pane(
    name: str, points: Array, modes: Array, limits: Any, places: Array | None = None, images: int = 1
) -> Pane:
    """Return a pane with equal scales and no axes.

    `limits` are those of the first view, by axis and then by end. `places` tell which rows share a dot, if the `points`
    themselves do not.
    """
    limits = np.asarray(limits, float)
    return {
        "kind": "flat",
        "name": name,
        "points": packing.coordinates(points),
        "duplicateOffsets": packing.integers(duplicate_offsets(points if places is None else places, images)),
        "modes": modes.tolist(),
        "limits": limits.tolist(),
        "wholeLimits": _widened(limits, points).tolist(),
        "isEqual": True,
        **region_fields([], []),
    }


def first_duplicates(places: Array, images: int = 1) -> Array:
    """Return for each row the first one at the same place. `places` has each image of the rows in turn."""
    steps = PLACE_RESOLUTION * np.ptp(places, axis=0)
    _, place_of_image = find_duplicates(np.rint(places / np.where(steps > 0, steps, 1)))
    # Two rows may have the same images in another order, as x and -x have.
    return first_of_group(place_of_image.reshape(images, -1).min(axis=0))


def first_of_group(groups: Array) -> Array:
    _, firsts, inverse = np.unique(groups, return_index=True, return_inverse=True)
    return firsts[inverse]


def duplicate_offsets(places: Array, images: int = 1) -> Array:
    """Return how many rows before each one is the first at its place. Most are 0, which packs well."""
    firsts = first_duplicates(places, images)
    return np.arange(len(firsts)) - firsts


def _widened(limits: Array, points: Array) -> Array:
    """Return the limits, moved outwards wherever a point lies beyond them."""
    lows, highs = points.min(axis=0), points.max(axis=0)
    room = MARGIN_SHARE * (np.maximum(highs, limits[:, 1]) - np.minimum(lows, limits[:, 0]))
    lows = np.where(lows < limits[:, 0], lows - room, limits[:, 0])
    highs = np.where(highs > limits[:, 1], highs + room, limits[:, 1])
    return np.column_stack([lows, highs])


def cycle_name(convention: Convention) -> str | None:
    """Return "day", "week" or "year" if the angles are times in that cycle."""
    return cycle_of(convention) or None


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
