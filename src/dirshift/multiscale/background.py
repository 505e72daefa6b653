"""The level of the background around each cluster. Levels are log densities, and -inf means no background.

An observation stands for the volume 1 / density. So the levels of a basin, in descending order, give its profile:
the level against the log of the volume above it. For a Gaussian, a flat or a heavy-tailed cluster that is concave.
"""

import math

import numpy as np

from .._base.checks import Array
from ..sphere import even_sequence
from .cluster_tree import ClusterTree, points_between
from .density import Density
from .tuning import Tuning

# Above twice the background's density, the cluster's part of the density is the larger.
LOG_TWO = math.log(2)
PROBES = 1000
# A probe lies at this share of the way between two observations. At the midpoint, both would be equally near.
PROBE_SHARE = 0.4
# A probe is no denser than an observation whose ball has this multiple of the volume that is empty around the probe.
EMPTY_BALL_FACTOR = 4
QUARTILES = (0.25, 0.5, 0.75)


def shelf_level(levels: Array, saddle_level: float, tuning: Tuning) -> float:
    """Return the level at the bottom of the first deep dent in a basin's profile, below its least concave majorant.

    A cluster ends there, and a shelf of background begins, which may be uneven. A shelf far above the saddle to the
    next cluster is more likely the cluster's own halo, so it must be deeper.
    """
    from scipy.optimize import isotonic_regression

    if len(levels) <= tuning.min_component:
        return -np.inf
    descending = np.sort(levels)[::-1]
    steps = np.diff(np.logaddexp.accumulate(-descending))
    majorant = isotonic_regression(np.diff(descending) / steps, weights=steps, increasing=False)
    depths = descending[0] + np.cumsum(majorant.x * steps) - descending[1:]
    depths -= tuning.shelf_penalty * np.maximum(descending[1:] - saddle_level, 0)
    depths[: tuning.min_component - 1] = 0
    is_deep = depths > tuning.min_shelf_depth
    if not is_deep.any():
        return -np.inf
    start = is_deep.argmax()
    stop = majorant.blocks[np.searchsorted(majorant.blocks, start, side="right")]
    return descending[1 + start + depths[start:stop].argmax()]


def field_level(density: Density, tree: ClusterTree, is_core: Array, tuning: Tuning) -> float:
    """Return the level of an even field that surrounds the cores, lowered the more uneven it is.

    The field is probed between pairs of observations, which are drawn by their volumes. Data that does
    not fill a convex region leaves probes in empty space, and so counts as uneven.
    """
    levels = density.level_of(density.radii)
    volumes = np.exp(levels.min() - levels) * density.weights
    if not is_core.any() or volumes[~is_core].sum() <= tuning.min_field_volume * volumes[is_core].sum():
        return -np.inf
    outside = tree.leaves[~is_core[tree.leaves]]
    totals = np.cumsum(volumes[outside])
    pairs = outside[np.searchsorted(totals, even_sequence(PROBES, 2) * totals[-1])]
    probes = points_between(density, pairs, PROBE_SHARE)
    nearest, distances = (found[:, 0] for found in density.search.around(probes, 1))
    empty_radii = distances * density.stretches[nearest] * EMPTY_BALL_FACTOR ** (1 / density.space.q)
    is_in_core = is_core[nearest] & (empty_radii < density.radii[nearest])
    radii = np.maximum(density.radii[nearest], empty_radii)[~is_in_core]
    if not len(radii):
        return -np.inf
    lower, median, upper = np.quantile(density.level_of(radii), QUARTILES)
    spread = upper - lower
    if spread >= tuning.max_spread:
        return -np.inf
    return float(median - max(spread - tuning.flat_spread, 0) / (tuning.max_spread - spread))


def clumpy_level(
    density: Density, connected_levels: Array, peak_heights: Array, dimensions: Array, tuning: Tuning
) -> tuple[float, float]:
    """Return the level of a clumpy field, such as galaxies form, and by how much to lower it if it is in doubt.

    A cluster's tail falls steadily, however much it overlaps another. A field has minor peaks all over.
    `peak_heights` are those of each observation's basin, and `dimensions` those at the saddles.
    """
    is_low = connected_levels < peak_heights - density.space.q / 2
    is_on_minor_peak = is_low & (density.level_of(density.radii) > connected_levels + tuning.min_rise)
    # The observations of a minor peak share the level of its saddle. One large peak is no field, so sizes are capped.
    minor_saddles, sizes = np.unique(connected_levels[is_on_minor_peak], return_counts=True)
    sizes = np.minimum(sizes, density.k)
    share = sizes.sum() / (is_low.sum() + tuning.small_sample / 2)
    # Along a curve, chance alone makes as many minor peaks.
    roughness = share * min(np.median(dimensions) - 1, 1)
    if roughness <= tuning.min_roughness:
        return -np.inf, 0.0
    lowering = max(2 * tuning.min_roughness - roughness, 0) / (roughness - tuning.min_roughness)
    return np.average(minor_saddles, weights=sizes) - LOG_TWO, lowering
