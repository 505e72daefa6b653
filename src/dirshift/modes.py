"""Finding modes by Newton's method, verifying them, and sizing the regions that they attract."""

from typing import NamedTuple

import numpy as np

from . import sphere
from .checks import Array
from .density import unscaled_hessian
from .engines import Engine, Sums
from .traps import Traps, representatives

# Curvature below this, in units of the kernel's own, cannot be told from none.
FLAT = 1e-7
# Radii, in bandwidths, of the rings on which a trap is tested before it grows.
RINGS = (0.15, 0.3, 0.5, 0.8, 1.15, 1.5)


class Shape(NamedTuple):
    """The density near m points, scaled so that one kernel's peak has curvature -1."""

    slope: Array  # (m, d): the gradient, which is the mean shift step to first order
    curvatures: Array  # (m, d): the Hessian's eigenvalues, ascending; the first is a dummy for the normal
    axes: Array  # (m, d, d): its eigenvectors, in columns
    sums: Sums


def shape_at(engine: Engine, Y: Array) -> Shape:
    sums = engine.sums(Y, 2, precise=True)
    total = np.where(sums.slope > 0, sums.slope, 1.0)[:, None]
    hessian = unscaled_hessian(sums, Y, engine.h) / total[:, None] - 2 * Y[:, :, None] * Y[:, None, :]
    return Shape(sphere.tangent_projection(Y, sums.first) / total, *np.linalg.eigh(hessian), sums)


def _trap_radii(engine: Engine, sums: Sums, Y: Array, margins: Array) -> Array:
    """Return radii within which the mean shift map contracts towards each mode.

    For exp(-r), the map's derivative is the local covariance. Over a distance s it grows by at most
    exp(s D), where D (all in bandwidths) is the distance of the farthest data that matters.
    """
    h = engine.h
    if engine.kernel.kinked:
        return np.full(len(Y), 1e-7 * h + 1e-14)
    if not engine.kernel.gaussian:
        return margins * min(h, 1.0) / 100
    radial = 1 + sphere.dot(Y, sums.first) / sums.slope
    rates = np.clip(1 - margins / radial, 1e-300, 1)
    farthest = np.minimum(2 / h, 3 + np.sqrt(2 * np.abs(sums.log_value)))
    return np.minimum(-np.log(rates) / farthest * h, min(0.5 * h, 0.25))


def _obvious_modes(engine: Engine, Y: Array) -> tuple[Array, Traps]:
    """Verify lone points without a Hessian: its trace, which first-order sums give, is already small."""
    sums = engine.sums(Y, precise=True)
    inward = -sphere.dot(Y, sums.first) / sums.slope
    margins = 1 - inward * (1 + 2 / engine.h**2)
    obvious = (margins > 0.5) & (sphere.norm(sphere.tangent_projection(Y, sums.first)) < 1e-9 * engine.h * sums.slope)
    radii = _trap_radii(engine, sums, Y, margins)
    return obvious, Traps(Y, radii, np.zeros(len(Y), bool)).take(obvious)


def _nudged(engine: Engine, Y: Array) -> tuple[Array, Array]:
    """Test fixed points of a kinked kernel. Return where a nudge sends each, and whether it came back."""
    size = 1e-9 * engine.h + 1e-14 / engine.h
    heading = sphere.tangent_projection(Y, sphere.generic_direction(Y.shape[1]))
    ends = [engine.shift(sphere.unit(Y + sign * size * heading))[0] for sign in (1, -1)]
    back = [sphere.norm(end - Y) < 1e-7 * engine.h + 1e-14 for end in ends]
    return np.where(back[0][:, None], ends[1], ends[0]), back[0] & back[1]


def polish(engine: Engine, Y: Array, known: Traps, patient: bool) -> tuple[Array, Traps]:
    """Move points uphill by Newton steps until each is in a trap. Return the end points and the new traps.

    A scout leaps far and soon gives up: it only discovers modes. A `patient` point follows its own path in
    short leaps, slides off saddles, and marks the place if it ends on a flat top.
    """
    h, Y, new = engine.h, Y.copy(), Traps.none(engine.q)
    flat_radius, active = min(h, 1.0) / 4, np.flatnonzero(known.find(Y) < 0)
    if engine.q > 2 and engine.kernel.gaussian and len(active):
        obvious, new = _obvious_modes(engine, Y[active])
        active = active[~obvious]
    reach, last = np.full(len(Y), min(h, 1.0) * (0.03 if patient else 0.5)), np.zeros_like(Y)
    for _ in range(1000 if patient else 8):
        if not len(active):
            break
        here = Y[active]
        shape = shape_at(engine, here)
        margins, still = -shape.curvatures[:, -1], sphere.norm(shape.slope) <= engine.noise
        leap = _leap(shape, reach[active], still)
        length = sphere.norm(leap)
        there = sphere.unit(here + leap)
        # The leap must also be short beside the region where the curvature keeps its sign.
        settled = (margins > FLAT) & (still | (length < 1e-6 * h * margins)) & (length < 0.01 * margins * h)
        if engine.kernel.kinked:
            there[settled], settled[settled.copy()] = _nudged(engine, there[settled])
        flat = still & ~settled & (np.abs(margins) < 10 * FLAT**0.5) & (margins > -FLAT) & patient
        radii = np.where(flat, flat_radius, _trap_radii(engine, shape.sums, here, np.maximum(margins, 0)))
        there[flat] = here[flat]
        new = new.join(Traps(there, radii, flat).take(settled | flat))
        reach[active[sphere.dot(leap, last[active]) < 0]] /= 2
        Y[active], last[active] = there, leap
        going = ~(settled | flat) & (patient | (margins > 0))
        active = active[going & (known.join(new).find(there) < 0)]
    if patient:
        new = new.join(Traps(Y[active], np.full(len(active), flat_radius), np.ones(len(active), bool)))
    peaks, flats = new.take(~new.flat), new.take(new.flat)
    peaks = peaks.take(peaks.firsts() & (known.find(peaks.centres) < 0))
    # A cell's diagonal is within the radius, so one flat trap covers the others in its cell.
    flats = flats.take(representatives(flats.centres, flat_radius / np.sqrt(engine.q + 2))[0])
    return Y, _widened(engine, peaks).join(flats)


def _leap(shape: Shape, reach: Array, still: Array) -> Array:
    """Return Newton's step, damped to `reach` so that it follows the path, or a push off a saddle."""
    along = np.einsum("mij,mi->mj", shape.axes, shape.slope)
    steepest = np.maximum(shape.curvatures[:, -1:], 0)
    stiffness = steepest - shape.curvatures
    near = sphere.norm(along / np.maximum(stiffness, 1e-100)) <= reach
    damping = np.where(near, 0.0, sphere.norm(along) / reach)[:, None]
    along = along / np.maximum(stiffness + damping, 1e-100)
    tilt = shape.axes[:, :, -1] @ sphere.generic_direction(along.shape[1])
    saddle = still & (steepest[:, 0] > FLAT)
    along[saddle] = 0.0
    along[saddle, -1] = np.copysign(reach, tilt)[saddle]
    return np.einsum("mij,mj->mi", shape.axes, along)


def _widened(engine: Engine, traps: Traps) -> Traps:
    """Grow the traps of busy modes for as long as the map still contracts on rings of test points."""
    if engine.q > 2 or not engine.kernel.gaussian or not len(traps.radii):
        return traps
    radii = traps.radii.copy()
    busy = engine.sums(traps.centres, 0).value * len(engine.points) > 4
    growing = np.flatnonzero(busy)
    if not len(growing):
        return traps
    limits = np.ones(len(radii))
    limits[growing] = 0.8 + 0.2 * _contraction(engine, traps.centres[growing])
    headings = sphere.even_points(1, 12) if engine.q == 2 else np.array([[1.0], [-1.0]])
    spokes = headings @ sphere.tangent_basis(traps.centres)
    for radius in np.array(RINGS) * min(engine.h, 0.35):
        probes = sphere.unit(traps.centres[growing, None] + radius * spokes[growing]).reshape(-1, engine.q + 1)
        growing = growing[_contraction(engine, probes).reshape(len(growing), -1).max(axis=1) < limits[growing]]
        if not len(growing):
            break
        radii[growing] = np.maximum(radii[growing], 0.9 * radius)
    return traps._replace(radii=radii)


def _contraction(engine: Engine, Y: Array) -> Array:
    """Return the largest stretch of the von Mises mean shift map, for q <= 2."""
    sums = engine.sums(Y, 2)
    mean = sums.first / sums.value[:, None]
    spread = sphere.project_matrices(Y, sums.second / sums.value[:, None, None] - mean[:, :, None] * mean[:, None])
    trace, squares = np.einsum("mii->m", spread), np.einsum("mij,mij->m", spread, spread)
    largest = (trace + np.sqrt(np.maximum(2 * squares - trace**2, 0))) / 2
    return largest / (engine.h**2 * np.maximum(sphere.norm(Y + mean), 1e-100))
