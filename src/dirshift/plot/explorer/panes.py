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
from .findings import Findings
from .pane import Pane, flat_pane, limits_around, outlines_on_sphere, region_fields

COAST_RESOLUTIONS = coasts.CRUDE, coasts.LOW, coasts.INTERMEDIATE


def panes_of(scene: Scene, findings: Findings, drawn: Array, radius_km: float | None) -> list[Pane]:
    """Return the views that the static figure has. Only the `drawn` rows get a position."""
    if scene.space.kind is not Kind.PRODUCT:
        return [_of_directions(scene, findings, drawn, radius_km)]
    panes = [_of_flat_view(kind(scene, None, number), findings, drawn) for kind, number in flat_kinds(scene)]
    if shows_directions(scene):
        own = scene.space.blocks[0]
        covariances = None if findings.covariances is None else findings.covariances[:, own, own]
        marginal = findings._replace(centres=findings.centres[:, own], covariances=covariances)
        panes.insert(0, _of_directions(directions_of(scene), marginal, drawn, radius_km))
    return panes


def _of_directions(scene: Scene, findings: Findings, drawn: Array, radius_km: float | None) -> Pane:
    kind = kind_for_directions(scene)
    if kind is Map:
        return _globe(scene, findings, drawn, radius_km)
    if issubclass(kind, Stereonet):
        return dials.stereonet(scene, kind, findings, drawn)
    if kind is Rose:
        return dials.rose(Rose(scene), findings, drawn)
    view = PrincipalPlane(scene)
    points = view.positions(scene.X[drawn])
    axes = [{"name": view.axes[0].get_xlabel()}, {"name": view.axes[0].get_ylabel()}]
    return flat_pane("Principal components", points, view.positions(findings.centres), limits_around(points)) | {
        "axes": axes
    }


def _globe(scene: Scene, findings: Findings, drawn: Array, radius_km: float | None) -> Pane:
    outlines, is_wide = outlines_on_sphere(scene.space, findings)
    return {
        "kind": "globe",
        "name": "Sky" if scene.is_sky else "Globe",
        "points": packing.coordinates(scene.space.all_images(scene.X[drawn])),
        "modes": scene.space.all_images(findings.centres).tolist(),
        **region_fields([list(scene.space.images(outline)) for outline in outlines], is_wide),
        "isSky": scene.is_sky,
        "caption": scene.convention.form.description.capitalize() * (scene.convention.kind in OTHER_SKY_FRAMES),
        "isSigned": scene.convention.signed and not scene.is_sky,
        "radiusKm": radius_km,
        "coasts": _coasts() if scene.has_coasts else [],
    }


def _coasts() -> list[dict[str, Any]]:
    return [*map(_packed_coasts, COAST_RESOLUTIONS)] if all(map(coasts.shores, COAST_RESOLUTIONS)) else []


@cache
def _packed_coasts(resolution: str) -> dict[str, Any]:
    lines = coasts.shores(resolution)
    return packing.coasts(*sphere.to_lonlat(np.vstack(lines)), np.array([len(line) for line in lines]))


def _of_flat_view(view: FlatView, findings: Findings, drawn: Array) -> Pane:
    if isinstance(view, Plane):
        view.take_in(findings.labels, findings.centres)
    points, modes = (view.positions(view.space.all_images(X)) for X in (view.scene.X[drawn], findings.centres))
    outlines = list(map(view.region, findings.centres, () if findings.covariances is None else findings.covariances))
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
