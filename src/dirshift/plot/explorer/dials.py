"""The round panes: the stereonet, the rose and the polar plot."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ... import sphere
from ..._base.checks import Array
from .. import planes
from ..flat import Polar
from ..views import DOWNWARD, Planes, Rose, Scene, Stereonet
from .pane import Pane, flat_pane, region_fields, regions_on_sphere

RING = sphere.from_angles(np.linspace(0, 360, 181))
# A dial has the radius 1. These are the half-width of its view, and the x of a second hemisphere's centre.
HALF_WIDTH = 1.2
SECOND_NET_X = 2.5
LIMITS = [[-HALF_WIDTH, HALF_WIDTH]] * 2
NAME_RADIUS = 1.09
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

    guides, names = [], []
    radii = np.sqrt(1 - np.sin(np.radians([0, 30, 60])))
    for middle, caption in zip(np.array([[0, 0], [SECOND_NET_X, 0]])[: 1 + has_both], kind.captions, strict=False):
        guides += [(line + middle).tolist() for line in _dial(radii, sphere.from_angles(np.arange(0, 360, 30)))]
        names += _names("ENWS", middle + NAME_RADIUS * sphere.from_angles([0, 90, 180, 270]))
        names += _names([f"{caption}, equal area"], np.array([middle]) + [0, -HALF_WIDTH])
    limits = [[-HALF_WIDTH, HALF_WIDTH + SECOND_NET_X * has_both], [-HALF_WIDTH - 0.08, HALF_WIDTH]]
    pane = flat_pane("Stereonet", positions(scene.X[drawn]), positions(scene.centres), limits)
    pane |= regions_on_sphere(scene, lambda outline: _pieces(positions(outline)))
    if kind is Planes:
        poles = scene.centres[: planes.MAX_GREAT_CIRCLES]
        pane["curves"] = [
            [piece.tolist() for piece in _pieces(positions(planes.lower_half_circle(pole)))] for pole in poles
        ]
    return pane | {"guides": guides, "names": names}


def _pieces(line: Array) -> list[Array]:
    jumps = np.flatnonzero(sphere.norm(np.diff(line, axis=0)) > MAX_SEGMENT_LENGTH)
    return np.split(line, jumps + 1)


def _dial(radii: Array, spokes: Array) -> list[Array]:
    return [radius * RING for radius in radii] + [np.array([0 * spoke, spoke]) for spoke in spokes]


def _names(texts: Any, positions: Array) -> list[dict[str, Any]]:
    return [{"text": text, "position": position} for text, position in zip(texts, positions.tolist(), strict=True)]


def _dial_of(ax: Any, radii: Array) -> tuple[Callable[[Array], Array], Pane]:
    """Return the direction on the page of any angles on polar axes, and the lines and names of those axes."""

    def directions(radians: Array) -> Array:
        return sphere.from_angles(ax.get_theta_offset() + ax.get_theta_direction() * radians, 2 * np.pi)

    spokes = directions(ax.get_xticks())
    names = _names([label.get_text() for label in ax.get_xticklabels()], NAME_RADIUS * spokes)
    return directions, {"guides": [line.tolist() for line in _dial(radii, spokes)], "names": names}


def rose(view: Rose, drawn: Array) -> Pane:
    scene, space = view.scene, view.space
    directions, dial = _dial_of(view.axes[0], np.array([1.0]))

    def positions(X: Array, radii: Any = ROSE_MODE_RADIUS) -> Array:
        return directions(sphere.to_angles(space.all_images(X), 2 * np.pi)) * radii

    radii = np.random.default_rng(0).uniform(*ROSE_BAND, (space.image_count * len(drawn), 1))
    pane = flat_pane("Rose", positions(scene.X[drawn], radii), positions(scene.centres), LIMITS)
    pane |= regions_on_sphere(scene, lambda outline: np.split(positions(outline), space.image_count))
    bin_directions = directions(2 * np.pi * np.arange(view.bin_count) / view.bin_count)
    pane["bars"] = {"directions": bin_directions.tolist(), "parts": _bar_parts(view).tolist()}
    pane["caption"] = "The length of a bar is its share of the data. The rows lie around the rim."
    return pane | dial


def _bar_parts(view: Rose) -> Array:
    """Return a row for each part of a bar: its cluster, its bin and its weight. These count undrawn rows too."""
    labels = np.resize(view.scene.labels, len(view.images))
    parts, part_of_row = np.unique((labels + 1) * view.bin_count + view.bins(view.images), return_inverse=True)
    weights = np.bincount(part_of_row, view.image_weights)
    return np.column_stack([parts // view.bin_count - 1, parts % view.bin_count, weights])


def polar(view: Polar, points: Array, modes: Array, outlines: list[Array], is_wide: list[bool]) -> Pane:
    """Positions are given as angles and magnitudes."""
    largest = view.ax.get_ylim()[1]
    ticks = np.array([tick for tick in view.ax.get_yticks() if 0 < tick < largest])
    directions, dial = _dial_of(view.ax, np.append(ticks / largest, 1))

    def on_page(positions: Array) -> Array:
        return directions(positions[:, 0]) * positions[:, [1]] / largest

    beside_a_spoke = np.full(len(ticks), np.radians(view.ax.get_rlabel_position()))
    dial["names"] += _names([f"{tick:g}" for tick in ticks], on_page(np.column_stack([beside_a_spoke, ticks])))
    pane = flat_pane("Polar plot", on_page(points), on_page(modes), LIMITS)
    pane |= region_fields([[on_page(outline)] for outline in outlines], is_wide)
    return pane | dial | {"caption": view.ax.get_xlabel()}
