"""The views of the page, as plain data. They take their coordinates, limits and names from the static figures.

A pane is a globe, whose places are unit vectors, or flat. Its `points` hold each image of the drawn rows in turn.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from ... import sphere
from ..._base.checks import Array
from ...cluster.confidence import confidence_outlines
from ...spaces import Kind
from .. import coasts, planes
from ..choosing import directions_of, flat_kinds, shows_directions
from ..flat import FlatView, Plane, Polar, Ramachandran, Timeline
from ..views import DOWNWARD, OTHER_SKY_FRAMES, Map, Planes, PrincipalPlane, Rose, Scene, Stereonet, kind_for_directions
from . import packing
from .findings import Findings

Pane = dict[str, Any]

RING = sphere.from_angles(np.linspace(0, 360, 181))
# A round view has the radius 1, and shows so much around it. A second hemisphere lies so far to the right.
DIAL_REACH = 1.2
SECOND_NET = 2.5
NAME_RADIUS = 1.09
# The rows of a rose lie in a band around its bars.
ROSE_BAND = 0.88, 0.99
ROSE_MODE_RADIUS = 0.85
# A line that jumps farther has gone from one side of a net to the other.
LONGEST_STEP = 0.5


def panes_of(scene: Scene, findings: Findings, drawn: Array, radius_km: float | None) -> list[Pane]:
    """Return the views that the static figure has. Only the `drawn` rows get a place."""
    if scene.space.kind is not Kind.PRODUCT:
        return [_of_directions(scene, findings, drawn, radius_km)]
    panes = [_of_flat_view(kind(scene, None, number), findings, drawn) for kind, number in flat_kinds(scene)]
    if shows_directions(scene):
        own = scene.space.blocks[0]
        covariances = None if findings.covariances is None else findings.covariances[:, own, own]
        marginal = findings._replace(centres=findings.centres[:, own], covariances=covariances)
        panes.insert(0, _of_directions(directions_of(scene), marginal, drawn, radius_km))
    return panes


def flat_pane(name: str, points: Array, modes: Array, limits: Any, **more: Any) -> Pane:
    """Return a pane with equal scales and no axes, unless `more` says otherwise. `limits` is by axis, then by end."""
    places = {"points": packing.coordinates(points), "modes": modes.tolist(), "limits": np.asarray(limits).tolist()}
    return {"kind": "flat", "name": name, "isEqual": True, "regions": [], "guides": [], "names": []} | places | more


def _of_directions(scene: Scene, findings: Findings, drawn: Array, radius_km: float | None) -> Pane:
    kind = kind_for_directions(scene)
    if kind is Map:
        return _globe(scene, findings, drawn, radius_km)
    if issubclass(kind, Stereonet):
        return _stereonet(scene, kind, findings, drawn)
    if kind is Rose:
        return _rose(Rose(scene), findings, drawn)
    view = PrincipalPlane(scene)
    points = view.places(scene.X[drawn])
    axes = [{"name": view.axes[0].get_xlabel()}, {"name": view.axes[0].get_ylabel()}]
    return flat_pane("Principal components", points, view.places(findings.centres), limits_around(points), axes=axes)


def limits_around(points: Array, margin: float = 0.05) -> Array:
    room = margin * (np.ptp(points, axis=0).max() or 1.0)
    return np.column_stack([points.min(axis=0) - room, points.max(axis=0) + room])


def _outlines(scene: Scene, findings: Findings) -> Array:
    if findings.covariances is None:
        return np.empty((0, 1, scene.space.columns))
    return confidence_outlines(scene.space, findings.centres[: len(findings.covariances)], findings.covariances)


def _globe(scene: Scene, findings: Findings, drawn: Array, radius_km: float | None) -> Pane:
    return {
        "kind": "globe",
        "name": "Sky" if scene.is_sky else "Globe",
        "points": packing.coordinates(scene.space.all_images(scene.X[drawn])),
        "modes": scene.space.all_images(findings.centres).tolist(),
        "regions": [[own.tolist() for own in scene.space.images(line)] for line in _outlines(scene, findings)],
        "isSky": scene.is_sky,
        "caption": scene.convention.form.description.capitalize() * (scene.convention.kind in OTHER_SKY_FRAMES),
        "isSigned": scene.convention.signed and not scene.is_sky,
        "radiusKm": radius_km,
        "coasts": [_coasts(coasts.CRUDE), _coasts(coasts.INTERMEDIATE)] if scene.has_coasts else [],
    }


@cache
def _coasts(resolution: str) -> dict[str, Any]:
    lines = coasts.shores(resolution)
    return packing.coasts(*sphere.to_lonlat(np.vstack(lines)), np.array([len(line) for line in lines]))


def _stereonet(scene: Scene, kind: type[Stereonet], findings: Findings, drawn: Array) -> Pane:
    has_both = scene.needs_both_hemispheres

    def places(X: Array) -> Array:
        """Lambert's equal-area projection of (north, east, down)."""
        X = scene.space.nearest_image(X, DOWNWARD)
        on_net = X[:, [1, 0]] / np.sqrt(1 + np.abs(X[:, [2]]))
        return on_net + np.outer(has_both & (X[:, 2] < 0), [SECOND_NET, 0])

    guides, names = [], []
    radii = np.sqrt(1 - np.sin(np.radians([0, 30, 60])))
    for middle, caption in zip(np.array([[0, 0], [SECOND_NET, 0]])[: 1 + has_both], kind.captions, strict=False):
        guides += [(line + middle).tolist() for line in _dial(radii, sphere.from_angles(np.arange(0, 360, 30)))]
        names += _names("ENWS", middle + NAME_RADIUS * sphere.from_angles([0, 90, 180, 270]))
        names += _names([f"{caption}, equal area"], np.array([middle]) + [0, -DIAL_REACH])
    limits = [[-DIAL_REACH, DIAL_REACH + SECOND_NET * has_both], [-DIAL_REACH - 0.08, DIAL_REACH]]
    regions = [_pieces(places(line)) for line in _outlines(scene, findings)]
    pane = flat_pane("Stereonet", places(scene.X[drawn]), places(findings.centres), limits, regions=regions)
    if kind is Planes:
        poles = findings.centres[: planes.MOST_GREAT_CIRCLES]
        pane["curves"] = [_pieces(places(planes.lower_half_circle(pole))) for pole in poles]
    return pane | {"guides": guides, "names": names}


def _pieces(line: Array) -> list[Any]:
    jumps = np.flatnonzero(sphere.norm(np.diff(line, axis=0)) > LONGEST_STEP)
    return [piece.tolist() for piece in np.split(line, jumps + 1)]


def _dial(radii: Array, spokes: Array) -> list[Array]:
    return [radius * RING for radius in radii] + [np.array([0 * spoke, spoke]) for spoke in spokes]


def _names(texts: Any, places: Array) -> list[dict[str, Any]]:
    return [{"text": text, "place": place} for text, place in zip(texts, places.tolist(), strict=True)]


def _dial_of(ax: Any, radii: Array) -> tuple[Callable[[Array], Array], Pane]:
    """Return the direction on the page of any angles on polar axes, and the lines and names of those axes."""

    def directions(radians: Array) -> Array:
        return sphere.from_angles(ax.get_theta_offset() + ax.get_theta_direction() * radians, 2 * np.pi)

    spokes = directions(ax.get_xticks())
    names = _names([label.get_text() for label in ax.get_xticklabels()], NAME_RADIUS * spokes)
    return directions, {"guides": [line.tolist() for line in _dial(radii, spokes)], "names": names}


def _rose(view: Rose, findings: Findings, drawn: Array) -> Pane:
    scene = view.scene
    directions, dial = _dial_of(view.axes[0], np.array([1.0]))

    def places(X: Array, radii: Any) -> Array:
        return directions(sphere.to_angles(scene.space.all_images(X), 2 * np.pi)) * radii

    radii = np.random.default_rng(0).uniform(*ROSE_BAND, (scene.space.image_count * len(drawn), 1))
    # The bars count all rows, also those that are not drawn.
    labels = np.resize(findings.labels, len(view.images))
    weights = np.resize(1.0 if scene.weights is None else scene.weights, len(labels))
    parts, part_of_row = np.unique((labels + 1) * view.bin_count + view.bins(view.images), return_inverse=True)
    bars = {
        "directions": directions(2 * np.pi * np.arange(view.bin_count) / view.bin_count).tolist(),
        "parts": np.column_stack(
            [parts // view.bin_count - 1, parts % view.bin_count, np.bincount(part_of_row, weights)]
        ).tolist(),
    }
    regions = [
        [arc.tolist() for arc in np.split(places(line, ROSE_MODE_RADIUS), scene.space.image_count)]
        for line in _outlines(scene, findings)
    ]
    points, modes = places(scene.X[drawn], radii), places(findings.centres, ROSE_MODE_RADIUS)
    caption = "The length of a bar is its share of the data. The rows lie around the rim."
    return (
        flat_pane("Rose", points, modes, [[-DIAL_REACH, DIAL_REACH]] * 2, bars=bars, regions=regions, caption=caption)
        | dial
    )


def _of_flat_view(view: FlatView, findings: Findings, drawn: Array) -> Pane:
    if isinstance(view, Plane):
        view.take_in(findings.labels, findings.centres)
    ax = view.ax
    points, modes = (view.places(view.space.all_images(X)) for X in (view.scene.X[drawn], findings.centres))
    outlines = map(view.region, findings.centres, () if findings.covariances is None else findings.covariances)
    regions = [[] if view.is_too_wide(outline) else [outline] for outline in outlines]
    if isinstance(view, Polar):
        return _polar(view, points, modes, regions)
    axes: list[dict[str, Any]] = [{"name": ax.get_xlabel()}, {"name": ax.get_ylabel()}]
    if isinstance(view, Ramachandran):
        for axis, turn, angle in zip(axes, view.turns.tolist(), view.angles, strict=True):
            axis |= {"period": turn, "start": -turn / 2 * angle.signed, "repeats": True}
    if isinstance(view, Timeline):
        axes[0]["isDate"] = view.quantity.is_dated
        if view.shows_longitude:
            axes[1] |= {"period": 360, "start": -180 * view.scene.convention.signed}
    more = {
        "axes": axes,
        "isEqual": isinstance(view, Plane) or (isinstance(view, Ramachandran) and not np.ptp(view.turns)),
    }
    outlines_as_lists = [[line.tolist() for line in own] for own in regions]
    return (
        flat_pane(type(view).__name__, points, modes, [ax.get_xlim(), ax.get_ylim()], regions=outlines_as_lists) | more
    )


def _polar(view: Polar, points: Array, modes: Array, regions: list[list[Array]]) -> Pane:
    largest = view.ax.get_ylim()[1]
    ticks = np.array([tick for tick in view.ax.get_yticks() if 0 < tick < largest])
    directions, dial = _dial_of(view.ax, np.append(ticks / largest, 1))

    def on_page(places: Array) -> Array:
        return directions(places[:, 0]) * places[:, [1]] / largest

    beside_a_spoke = np.full(len(ticks), np.radians(view.ax.get_rlabel_position()))
    dial["names"] += _names([f"{tick:g}" for tick in ticks], on_page(np.column_stack([beside_a_spoke, ticks])))
    more = {"regions": [[on_page(line).tolist() for line in own] for own in regions], "caption": view.ax.get_xlabel()}
    return flat_pane("Polar plot", on_page(points), on_page(modes), [[-DIAL_REACH, DIAL_REACH]] * 2, **more) | dial
