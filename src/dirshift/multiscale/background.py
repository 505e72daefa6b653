"""The level of the background around each cluster. Levels are log densities, and -inf means no background.

An observation stands for the volume 1 / density. So the levels of a basin, in descending order, give its profile:
the level against the log of the volume above it. For a Gaussian, a flat or a heavy-tailed cluster that is concave.
"""

import numpy as np

from .._base.checks import Array
from ..sphere import even_sequence
from .cluster_tree import ClusterTree, points_between
from .density import Density
from .tuning import Tuning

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
