"""The panes with two axes: the Ramachandran square, the timeline and the plane."""

from typing import Any

import numpy as np

from ... import sphere
from ..._base.checks import Array
from ...io.convention import Convention
from ...io.conventions.pairs import AnglePair
from ..flat import FlatView, Plane, Ramachandran, Timeline
from .pane import MARGIN_SHARE, Pane, cycle_name, flat_pane

Axis = dict[str, Any]


def chart(view: FlatView, points: Array, modes: Array) -> Pane:
    """Return the pane of a static view. An axis of angles runs from its `start` through one `period`, and repeats."""
    axes = _axes(view)
    limits = [view.ax.get_xlim(), view.ax.get_ylim()]
    if isinstance(view, Timeline) and "period" in axes[1]:
        limits[1] = _shortest_arc(points[:, 1], axes[1])
    if isinstance(view, Ramachandran):  # one turn, so that no cluster shows twice at first
        limits = [(axis["start"], axis["start"] + axis["period"]) for axis in axes]
    places = np.column_stack([_as_place(values, axis) for values, axis in zip(points.T, axes, strict=True)])
    pane = flat_pane(type(view).__name__, points, modes, limits, places, view.space.image_count)
    for number, axis in enumerate(axes):
        if "period" in axis:  # these limits have every row already, in one turn or another
            pane["wholeLimits"][number] = pane["limits"][number]
    return pane | {"axes": axes, "isEqual": isinstance(view, Plane), "zoomsAxesApart": isinstance(view, Timeline)}


def _axes(view: FlatView) -> list[Axis]:
    across: Axis = {"name": view.ax.get_xlabel()}
    upwards: Axis = {"name": view.ax.get_ylabel()}
    if isinstance(view, Ramachandran):
        across |= _turn_of(view.angles[0])
        upwards |= _turn_of(view.angles[1])
    if isinstance(view, Timeline):
        across |= {"isDate": view.quantity.is_dated, "isClock": view.quantity.notation == "clock"}
        upwards |= _turn_of_coordinate(view.scene.convention, view.key)
    return [across, upwards]


def _turn_of(convention: Convention) -> Axis:
    """Return the period, the start and the cycle of a convention's first angle."""
    turn = float(abs(convention.turns[0]))
    return {"period": turn, "start": -turn / 2 if convention.signed else 0.0, "cycle": cycle_name(convention)}


def _turn_of_coordinate(convention: Convention, key: str) -> Axis:
    """Return the same for a named coordinate, if it wraps around, as a bearing does and a latitude does not."""
    if convention.angles:
        return _turn_of(convention.angles[convention.keys.index(key)])
    form = convention.form
    wraps = convention.kind == "circle" or (isinstance(form, AnglePair) and key == form.keys[0])
    return _turn_of(convention) if wraps else {}


def _shortest_arc(angles: Array, axis: Axis) -> tuple[float, float]:
    """Return limits around all the angles, which leave out the widest gap between them if that is wide."""
    period, start = axis["period"], axis["start"]
    ascending = np.sort((angles - start) % period) + start
    gaps = np.diff(ascending, append=ascending[0] + period)
    widest = gaps.argmax()
    low, length = ascending[(widest + 1) % len(gaps)], period - gaps[widest]
    if gaps[widest] < 2 * MARGIN_SHARE * period:
        low, length = start, period
    margin = MARGIN_SHARE * (length or period)
    return float(low - margin), float(low + length + margin)


def _as_place(values: Array, axis: Axis) -> Array:
    """Return coordinates in which angles that differ by a whole turn are equal."""
    return sphere.from_angles(values, axis["period"]) if "period" in axis else values[:, None]
