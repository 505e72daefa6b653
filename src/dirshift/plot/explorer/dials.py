"""The round panes: the stereonet, the rose and the polar plot.

Each has one or two `dials`, from which the page draws the spokes and rings that are in view. A dial's `zero` is the
angle on the page of its first spoke, and its `direction` is 1 if the others follow anticlockwise.
"""

from typing import Any

import numpy as np

from ... import sphere
from ..._base.checks import Array
from ...io.convention import Convention
from .. import planes
from ..flat import Polar
from ..views import DOWNWARD, Horizon, Planes, Rose, Scene, Stereonet
from .pane import Pane, cycle_name, first_duplicates, flat_pane, region_fields, regions_on_sphere

Dial = dict[str, Any]

# A dial has the radius 1. These are the half-width of its view, and the x of a second hemisphere's centre.
HALF_WIDTH = 1.2
SECOND_NET_X = 2.5
LIMITS = [[-HALF_WIDTH, HALF_WIDTH]] * 2
BEARINGS = ["N", "030°", "060°", "E", "120°", "150°", "S", "210°", "240°", "W", "300°", "330°"]
RING_NAMES = {Planes: "plunge of the pole", Horizon: "elevation"}
# The rows of a rose lie in a band around its bars.
ROSE_BAND = 0.88, 0.99
ROSE_MODE_RADIUS = 0.85
# A longer segment has jumped from one side of a net to the other.
MAX_SEGMENT_LENGTH = 0.5


def stereonet(scene: Scene, kind: type[Stereonet], drawn: Array) -> Pane:
    has_both = scene.needs_both_hemispheres

    def positions(X: Array) -> Array:
        """Lambert's equal-area projection of (north, east, down)."""
        X = scene.space.nearest_image(X, DOWNWARD)
        on_net = X[:, [1, 0]] / np.sqrt(1 + np.abs(X[:, [2]]))
        return on_net + np.outer(has_both & (X[:, 2] < 0), [SECOND_NET_X, 0])

    limits = [[-HALF_WIDTH, HALF_WIDTH + SECOND_NET_X * has_both], [-HALF_WIDTH - 0.08, HALF_WIDTH]]
    pane = flat_pane("Stereonet", positions(scene.X[drawn]), positions(scene.centres), limits)
    pane |= regions_on_sphere(scene, lambda outline: _pieces(positions(outline)))
    if kind is Planes:
        poles = scene.centres[: planes.MAX_GREAT_CIRCLES]
        pane["curves"] = [
            [piece.tolist() for piece in _pieces(positions(planes.lower_half_circle(pole)))] for pole in poles
        ]
    return pane | {"dials": [_net(kind, number) for number in range(1 + has_both)]}


def _pieces(line: Array) -> list[Array]:
    jumps = np.flatnonzero(sphere.norm(np.diff(line, axis=0)) > MAX_SEGMENT_LENGTH)
    return np.split(line, jumps + 1)


def _net(kind: type[Stereonet], number: int) -> Dial:
    """Return the dial of the first hemisphere, or of the second, whose inclinations are negative."""
    name = RING_NAMES.get(kind, "plunge")
    return {
        "centre": [number * SECOND_NET_X, 0],
        "zero": np.pi / 2,
        "direction": -1,
        "period": 360,
        "names": BEARINGS,
        "rings": {"name": name, "sign": -1 if number else 1},
        "title": [kind.captions[number], f"Equal area; rings: {name}"],
    }


def _dial_of(ax: Any, convention: Convention) -> Dial:
    """Return the dial of polar axes."""
    return {
        "centre": [0, 0],
        "zero": float(ax.get_theta_offset()),
        "direction": int(ax.get_theta_direction()),
        "period": float(abs(convention.turns[0])),
        "cycle": cycle_name(convention),
        "names": [label.get_text() for label in ax.get_xticklabels()],
        "title": [],
    }


def _directions(dial: Dial, radians: Array) -> Array:
    """Return the directions on the page of a dial's angles."""
    return sphere.from_angles(dial["zero"] + dial["direction"] * radians, 2 * np.pi)


def rose(view: Rose, drawn: Array) -> Pane:
    scene, space = view.scene, view.space
    dial = _dial_of(view.axes[0], scene.convention)

    def positions(X: Array, radii: Any = ROSE_MODE_RADIUS) -> Array:
        return _directions(dial, sphere.to_angles(space.all_images(X), 2 * np.pi)) * radii

    # Rows are spread across the band, but those of one direction and one cluster share a dot.
    places = np.column_stack([space.all_images(scene.X[drawn]), np.tile(scene.labels[drawn], space.image_count)])
    radii = np.random.default_rng(0).uniform(*ROSE_BAND, len(drawn))[first_duplicates(places, space.image_count)]
    points = positions(scene.X[drawn], np.tile(radii, space.image_count)[:, None])
    pane = flat_pane("Rose", points, positions(scene.centres), LIMITS, places, space.image_count)
    pane |= regions_on_sphere(scene, lambda outline: np.split(positions(outline), space.image_count))
    bin_directions = _directions(dial, 2 * np.pi * np.arange(view.bin_count) / view.bin_count)
    pane["bars"] = {"directions": bin_directions.tolist(), "parts": _bar_parts(view).tolist()}
    pane["caption"] = "The length of a bar is its share of the data. The rows lie around the rim."
    return pane | {"dials": [dial]}


def _bar_parts(view: Rose) -> Array:
    """Return a row for each part of a bar: its cluster, its bin and its weight. These count undrawn rows too."""
    labels = np.resize(view.scene.labels, len(view.images))
    parts, part_of_row = np.unique((labels + 1) * view.bin_count + view.bins(view.images), return_inverse=True)
    weights = np.bincount(part_of_row, view.image_weights)
    return np.column_stack([parts // view.bin_count - 1, parts % view.bin_count, weights])


def polar(view: Polar, points: Array, modes: Array, outlines: list[Array], is_wide: list[bool]) -> Pane:
    """Positions are given as angles and magnitudes."""
    largest = view.ax.get_ylim()[1]
    convention = view.scene.convention
    rings = {"name": convention.quantities[0].labels[0], "largest": float(largest)}
    dial = _dial_of(view.ax, convention) | {"rings": rings}

    def on_page(positions: Array) -> Array:
        return _directions(dial, positions[:, 0]) * positions[:, [1]] / largest

    pane = flat_pane("Polar plot", on_page(points), on_page(modes), LIMITS, images=view.space.image_count)
    pane |= region_fields([[on_page(outline)] for outline in outlines], is_wide)
    return pane | {"dials": [dial], "caption": view.ax.get_xlabel()}
