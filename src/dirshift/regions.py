"""Highest density regions: their levels in any dimension, and their outlines on the circle and the sphere."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import sphere
from .checks import Array, as_share
from .density import Estimate

# Outlines are traced on square tiles of this many cells a side.
TILE = 24


class Region(NamedTuple):
    """Where the density is at least `level`.

    Attributes
    ----------
    share : float
        Of the data.
    level : float
    area : float
        In steradians, or in radians on the circle.
    shape : shapely.MultiPolygon or ndarray of shape (arcs, 2)
        In degrees of longitude and latitude, cut at longitude 180. On the circle, each arc runs
        anticlockwise from its first angle to its second, in degrees.
    """

    share: float
    level: float
    area: float
    shape: Any


def level(estimate: Estimate, share: ArrayLike) -> Array:
    """Return the logarithm of the highest density that at least each share of the data reaches."""
    shares = np.reshape([as_share(value, "share") for value in np.ravel(share)], np.shape(share))
    logs = estimate.log_density_at_data
    order = np.argsort(-logs)
    reached = np.searchsorted(np.cumsum(estimate.sample.weights[order]), shares - 1e-12)
    return logs[order[np.minimum(reached, len(order) - 1)]]


def region(estimate: Estimate, share: float) -> Region:
    if estimate.q > 2:
        raise ValueError(f"regions can be outlined on the circle and the sphere only, not for q = {estimate.q}")
    log_level = float(level(estimate, share))
    shape, area = (_arcs if estimate.q == 1 else _polygons)(estimate, log_level)
    return Region(share, float(np.exp(log_level)), area, shape)


def _excess(estimate: Estimate, Y: Array, log_level: float) -> Array:
    """The log density is nearly quadratic, so it interpolates well. The floor keeps it finite."""
    return np.maximum(estimate.log_density(Y) - log_level, -10.0)


def _arcs(estimate: Estimate, log_level: float) -> tuple[Array, float]:
    angles = np.linspace(0, 360, int(np.clip(120 / estimate.h, 3600, 4e6)) + 1)
    excess = _excess(estimate, sphere.from_angles(angles), log_level)
    excess[-1] = excess[0]
    cuts = np.flatnonzero((excess[:-1] >= 0) != (excess[1:] >= 0))
    if not len(cuts):
        return (np.array([[0.0, 360.0]]), 2 * np.pi) if excess[0] >= 0 else (np.empty((0, 2)), 0.0)
    ends = angles[cuts] + angles[1] * excess[cuts] / (excess[cuts] - excess[cuts + 1])
    arcs = np.roll(ends, -int(excess[0] >= 0)).reshape(-1, 2)
    return arcs, float(np.radians((arcs[:, 1] - arcs[:, 0]) % 360).sum())


def _polygons(estimate: Estimate, log_level: float) -> tuple[Any, float]:
    """Trace tile by tile, spreading out from the data, so that the work follows the region's size."""
    import shapely
    from contourpy import contour_generator

    width = np.degrees(estimate.h * estimate.engine.kernel.width(2))
    bands = int(np.ceil(180 / (TILE * min(width / 6, 0.5))))
    dense = np.tile(estimate.log_density_at_data, 1 + estimate.sample.axial) >= log_level - 1
    lon, lat = sphere.to_lonlat(estimate.sample.mirrored()[0][dense])
    columns, rows = (((lon + 180) / 180 * bands).astype(int) % (2 * bands), ((lat + 90) / 180 * bands).astype(int))
    waiting = [divmod(key, bands) for key in np.unique(columns * bands + np.minimum(rows, bands - 1)).tolist()]
    seen, pieces = set(waiting), []
    while waiting:
        batch, waiting = waiting[:1000], waiting[1000:]
        steps = (np.array(batch)[..., None] * TILE + np.arange(TILE + 1)) / (bands * TILE) * 180
        lons, lats = steps[:, 0] - 180, steps[:, 1] - 90
        grid = sphere.from_lonlat(*np.broadcast_arrays(lons[:, None], lats[:, :, None]))
        heights = _excess(estimate, grid.reshape(-1, 3), log_level).reshape(grid.shape[:3])
        for (column, row), x, y, z in zip(batch, lons, lats, heights, strict=True):
            for corners, breaks in zip(
                *contour_generator(x, y, z, fill_type="OuterOffset").filled(0, np.inf), strict=True
            ):
                rings = np.split(corners, breaks[1:-1])
                pieces.append(shapely.Polygon(rings[0], rings[1:]))
            for edge, east, north in ((z[:, 0], -1, 0), (z[:, -1], 1, 0), (z[0], 0, -1), (z[-1], 0, 1)):
                beside = ((column + east) % (2 * bands), row + north)
                if edge.max() >= 0 and 0 <= beside[1] < bands and beside not in seen:
                    seen.add(beside)
                    waiting.append(beside)
    parts = shapely.get_parts(shapely.union_all(shapely.make_valid(np.array(pieces, dtype=object))))
    shape = shapely.MultiPolygon([shapely.geometry.polygon.orient(part) for part in parts if part.area > 0])
    equal_area = shapely.transform(shape, lambda p: np.column_stack([np.radians(p[:, 0]), np.sin(np.radians(p[:, 1]))]))
    return shape, equal_area.area
