"""The views of the page. They take their coordinates, limits and names from the static figures."""

from functools import cache
from typing import Any

import numpy as np

from ... import sphere
from ..._base.checks import Array
from ...spaces import Kind
from .. import coasts
from ..choosing import directions_of, flat_kinds, shows_directions
from ..flat import FlatView, Plane, Polar
from ..views import OTHER_SKY_FRAMES, Map, PrincipalPlane, Rose, Scene, Stereonet, kind_for_directions
from . import charts, dials, packing
from .pane import Pane, duplicate_offsets, flat_pane, limits_around, region_fields, regions_on_sphere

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
    points = scene.space.all_images(scene.X[drawn])
    return {
        "kind": "globe",
        "name": "Sky" if scene.is_sky else "Globe",
        "points": packing.coordinates(points),
        "duplicateOffsets": packing.integers(duplicate_offsets(points, scene.space.image_count)),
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
    return charts.chart(view, points, modes) | region_fields([[outline] for outline in outlines], is_wide)
