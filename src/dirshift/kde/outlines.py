"""Where the density is above a level: arcs on the circle, and polygons on the sphere."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from .. import sphere
from .._base.checks import Array
from ..spaces import Kind
from .estimate import Estimate

# Outlines interpolate the log density, which is nearly quadratic. This floor below the level keeps it finite.
MIN_EXCESS = -10.0
# Steps around the circle: about 20 to a bandwidth, within these limits.
STEPS_AT_UNIT_BANDWIDTH = 120
MIN_STEPS = 3600
MAX_STEPS = 4_000_000
# Contours on the sphere are traced on a grid of cells, which is cut into square tiles.
CELLS_PER_WIDTH = 6
WIDEST_CELL_DEGREES = 0.5
TILE_SIDE = 24  # in cells
TILES_PER_BATCH = 1000
# Tracing starts at the data whose log density is at most this far below the level.
START_MARGIN = 1.0

Tile = tuple[int, int]  # counted east from longitude -180, and north from the south pole


def _excess(estimate: Estimate, Y: Array, log_level: float) -> Array:
    return np.maximum(estimate.log_density(Y) - log_level, MIN_EXCESS)


def arcs(estimate: Estimate, log_level: float) -> tuple[Array, float]:
    """Return the first and last angle of each arc in degrees, and their total length in radians."""
    steps = int(np.clip(STEPS_AT_UNIT_BANDWIDTH / estimate.h, MIN_STEPS, MAX_STEPS))
    angles, spacing = np.linspace(0, 360, steps + 1, retstep=True)
    excess = _excess(estimate, sphere.from_angles(angles), log_level)
    excess[-1] = excess[0]
    inside = excess >= 0
    before_edge = np.flatnonzero(inside[:-1] != inside[1:])
    if not len(before_edge):
        return (np.array([[0.0, 360.0]]), 2 * np.pi) if inside[0] else (np.empty((0, 2)), 0.0)
    edges = angles[before_edge] + spacing * excess[before_edge] / (excess[before_edge] - excess[before_edge + 1])
    # If angle 0 is inside, the first edge ends the last arc.
    ends = np.roll(edges, -int(inside[0])).reshape(-1, 2)
    return ends, float(np.radians((ends[:, 1] - ends[:, 0]) % 360).sum())


def polygons(estimate: Estimate, log_level: float) -> tuple[Any, float]:
    """Return a multipolygon in degrees of longitude and latitude, and its area in steradians."""
    import shapely

    pieces = np.array(list(_pieces(estimate, log_level)), dtype=object)
    parts = shapely.get_parts(shapely.union_all(shapely.make_valid(pieces)))
    shape = shapely.MultiPolygon([shapely.geometry.polygon.orient(part) for part in parts if part.area > 0])
    return shape, shapely.transform(shape, _lambert_cylindrical).area


def _lambert_cylindrical(lonlat: Array) -> Array:
    """A projection that keeps areas."""
    lon, lat = np.radians(lonlat).T
    return np.column_stack([lon, np.sin(lat)])


def _pieces(estimate: Estimate, log_level: float) -> Iterator[Any]:
    """Trace tile by tile, spreading out from the data, so that the work follows the region's size."""
    width_degrees = np.degrees(estimate.h * estimate.kernel.width(estimate.space))
    cell_degrees = min(width_degrees / CELLS_PER_WIDTH, WIDEST_CELL_DEGREES)
    bands = int(np.ceil(180 / (TILE_SIDE * cell_degrees)))
    dense = estimate.sample.points[estimate.log_density_at_data >= log_level - START_MARGIN]
    waiting = _tiles_holding(estimate.space.all_images(dense), bands)
    seen = set(waiting)
    while waiting:
        batch = waiting[:TILES_PER_BATCH]
        del waiting[:TILES_PER_BATCH]
        degrees = (np.array(batch)[..., None] * TILE_SIDE + np.arange(TILE_SIDE + 1)) / (bands * TILE_SIDE) * 180
        lons = degrees[:, 0] - 180
        lats = degrees[:, 1] - 90
        nodes = sphere.from_lonlat(*np.broadcast_arrays(lons[:, None], lats[:, :, None]))
        excesses = _excess(estimate, nodes.reshape(-1, 3), log_level).reshape(nodes.shape[:3])
        for tile, lon, lat, excess in zip(batch, lons, lats, excesses, strict=True):
            yield from _polygons_in_tile(lon, lat, excess)
            reached = [other for other in _tiles_reached(tile, excess, bands) if other not in seen]
            seen.update(reached)
            waiting += reached


def _tiles_holding(X: Array, bands: int) -> list[Tile]:
    lon, lat = sphere.to_lonlat(X)
    columns = ((lon + 180) / 180 * bands).astype(int) % (2 * bands)
    rows = np.minimum(((lat + 90) / 180 * bands).astype(int), bands - 1)
    return [divmod(number, bands) for number in np.unique(columns * bands + rows).tolist()]


def _tiles_reached(tile: Tile, excess: Array, bands: int) -> Iterator[Tile]:
    """Yield the neighbours into which the region goes on."""
    column, row = tile
    for edge, east, north in ((excess[:, 0], -1, 0), (excess[:, -1], 1, 0), (excess[0], 0, -1), (excess[-1], 0, 1)):
        if edge.max() >= 0 and 0 <= row + north < bands:
            yield (column + east) % (2 * bands), row + north


def _polygons_in_tile(lon: Array, lat: Array, excess: Array) -> Iterator[Any]:
    import shapely
    from contourpy import contour_generator

    filled: Any = contour_generator(lon, lat, excess, fill_type="OuterOffset").filled(0, np.inf)
    for corners, ring_starts in zip(*filled, strict=True):
        outer_ring, *holes = np.split(corners, ring_starts[1:-1])
        yield shapely.Polygon(outer_ring, holes)


OUTLINERS = {Kind.CIRCLE: arcs, Kind.SPHERE: polygons}
