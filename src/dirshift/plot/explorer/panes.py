"""The views of the page. They take their coordinates, limits and names from the static figures."""

from functools import cache
from typing import Any

import numpy as np

from ... import sphere
from ..._base.checks import Array
from ...spaces import Kind
from .. import coasts
from ..choosing import directions_of, flat_kinds, shows_directions
from ..flat import FlatView, Plane, Polar, Ramachandran, Timeline
from ..views import OTHER_SKY_FRAMES, Map, PrincipalPlane, Rose, Scene, Stereonet, kind_for_directions
from . import dials, packing
from .pane import Pane, flat_pane, limits_around, region_fields, regions_on_sphere

COAST_RESOLUTIONS = coasts.CRUDE, coasts.LOW, coasts.INTERMEDIATE


def panes_of(scene: Scene, drawn: Array) -> list[Pane]:
    """Return the views that the static figure has. Only the `drawn` rows get a position."""
    if scene.space.kind is not Kind.PRODUCT:
        return [_of_directions(scene, drawn)]
    panes = [_of_flat_view(kind(scene, None, number), drawn) for kind, number in flat_kinds(scene)]
    if shows_directions(scene):
        panes.insert(0, _of_directions(directions_of(scene), drawn))
    return panes


def _of_directions(scene: Scene, drawn: Array) -> Pane:
    kind = kind_for_directions(scene)
    if kind is Map:
        return _globe(scene, drawn)
    if issubclass(kind, Stereonet):
        return dials.stereonet(scene, kind, drawn)
    if kind is Rose:
        return dials.rose(Rose(scene), drawn)
    view = PrincipalPlane(scene)
    points = view.positions(scene.X[drawn])
    axes = [{"name": view.axes[0].get_xlabel()}, {"name": view.axes[0].get_ylabel()}]
    pane = flat_pane("Principal components", points, view.positions(scene.centres), limits_around(points))
    return pane | {"axes": axes}


def _globe(scene: Scene, drawn: Array) -> Pane:
    return {
        "kind": "globe",
        "name": "Sky" if scene.is_sky else "Globe",
        "points": packing.coordinates(scene.space.all_images(scene.X[drawn])),
        "modes": scene.space.all_images(scene.centres).tolist(),
        **regions_on_sphere(scene, lambda outline: list(scene.space.images(outline))),
        "isSky": scene.is_sky,
        "caption": scene.convention.form.description.capitalize() * (scene.convention.kind in OTHER_SKY_FRAMES),
        "isSigned": scene.convention.signed and not scene.is_sky,
        "radiusKm": scene.radius_km,
        "coasts": _coasts() if scene.has_coasts else [],
    }


def _coasts() -> list[dict[str, Any]]:
    return [*map(_packed_coasts, COAST_RESOLUTIONS)] if all(map(coasts.shores, COAST_RESOLUTIONS)) else []


@cache
def _packed_coasts(resolution: str) -> dict[str, Any]:
    lines = coasts.shores(resolution)
    return packing.coasts(*sphere.to_lonlat(np.vstack(lines)), np.array([len(line) for line in lines]))


def _of_flat_view(view: FlatView, drawn: Array) -> Pane:
    if isinstance(view, Plane):
        view.show_large_clusters()
    points, modes = (view.positions(view.space.all_images(X)) for X in (view.scene.X[drawn], view.scene.centres))
    outlines = view.regions()
    is_wide = list(map(view.is_too_wide, outlines))
    if isinstance(view, Polar):
        return dials.polar(view, points, modes, outlines, is_wide)
    pane = flat_pane(type(view).__name__, points, modes, [view.ax.get_xlim(), view.ax.get_ylim()])
    pane |= region_fields([[outline] for outline in outlines], is_wide)
    return pane | {"axes": _axes(view), "isEqual": isinstance(view, Plane)}


def _axes(view: FlatView) -> list[dict[str, Any]]:
    """An axis of angles is written from its `start` through one `period`. If it `repeats`, so do the rows."""
    axes: list[dict[str, Any]] = [{"name": view.ax.get_xlabel()}, {"name": view.ax.get_ylabel()}]
    if isinstance(view, Ramachandran):
        for axis, turn, angle in zip(axes, view.turns.tolist(), view.angles, strict=True):
            axis |= {"period": turn, "start": -turn / 2 * angle.signed, "repeats": True}
    if isinstance(view, Timeline):
        axes[0]["isDate"] = view.quantity.is_dated
        if view.shows_longitude:
            axes[1] |= {"period": 360, "start": -180 * view.scene.convention.signed}
    return axes
