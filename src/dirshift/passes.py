"""The passes between basins, and which pass each mode must go down to before it can climb a higher one."""

from typing import NamedTuple

import numpy as np

from . import sphere
from .checks import Array
from .clustering import Clusters
from .density import Estimate

# Borders between basins are sought among this many points, for q <= 2 and above.
MOST_POINTS, MOST_POINTS_HIGH_Q = 50_000, 3_000


class Passes(NamedTuple):
    """Places at which two clusters can be joined without going any lower."""

    pairs: Array  # (m, 2) cluster labels
    places: Array
    log_densities: Array


def _neighbours(points: Array, count: int, axial: bool) -> tuple[Array, Array]:
    """Return edges from each point to its nearest others. Index j + n stands for the mirror image of j."""
    targets = np.vstack([points, -points]) if axial else points
    count = min(count + 1, len(targets))
    if points.shape[1] > 8:
        blocks = np.array_split(points, len(points) // 256 + 1)
        nearest = np.vstack([np.argpartition(-block @ targets.T, count - 1)[:, :count] for block in blocks])
    else:
        from scipy.spatial import KDTree

        nearest = KDTree(targets).query(points, range(1, count + 1))[1]
    return np.repeat(np.arange(len(points)), count), nearest.ravel()


def _crossings(estimate: Estimate, points: Array, labels: Array, count: int) -> tuple[Array, Array, Array]:
    """Return, for each pair of adjacent clusters, the ends of the highest edges between them."""
    n = len(points)
    i, j = _neighbours(points, count, estimate.sample.axial)
    i, j = i[labels[i] != labels[j % n]], j[labels[i] != labels[j % n]]
    starts, ends = points[i], points[j % n] * np.where(j < n, 1, -1)[:, None]
    ends = sphere.unit(ends + 1e-9 * sphere.generic_direction(points.shape[1]))  # antipodes have no one arc
    pairs = np.column_stack([labels[i], labels[j % n]])
    order = np.argsort(-estimate.log_density(sphere.unit(starts + ends)), kind="stable")
    best = order[np.unique(pairs[order] @ [labels.max() + 1, 1], return_index=True)[1]]
    return pairs[best], starts[best], ends[best]


def _lowest_on_arcs(estimate: Estimate, starts: Array, ends: Array) -> tuple[Array, Array]:
    """Return the lowest point of each arc, and the arc's heading there."""
    arcs, low, high = sphere.log_map(starts, ends), np.zeros(len(starts)), np.ones(len(starts))
    # The first look must be fine enough to see every dip; later ones close in on the deepest.
    counts = np.clip(4 * sphere.norm(arcs) / estimate.h, 9, 150).astype(int)
    for _ in range(4):
        owners, firsts, steps = (
            np.repeat(np.arange(len(arcs)), counts),
            np.cumsum(counts) - counts,
            (high - low) / (counts - 1),
        )
        shares = low[owners] + steps[owners] * (np.arange(len(owners)) - firsts[owners])
        trial = sphere.exp_map(starts[owners], shares[:, None] * arcs[owners])
        lowest = np.lexsort((estimate.log_density(trial), owners))[firsts]
        low, high, counts = (
            np.maximum(shares[lowest] - steps, 0),
            np.minimum(shares[lowest] + steps, 1),
            np.full(len(arcs), 7),
        )
    places = trial[lowest]
    return places, sphere.unit(sphere.tangent_projection(places, ends - starts + 1e-12 * arcs))


def _saddles(estimate: Estimate, places: Array, headings: Array) -> tuple[Array, Array]:
    """Return the saddles near `places`, with their downhill axes, by the dimer method.

    Two close points step together. Their gap turns towards the axis that mean shift stretches most. Along
    it the pair goes down, and across it up.
    """
    h = min(estimate.h, 1.0)
    half, places, headings = 0.02 * h, places.copy(), headings.copy()
    active, found = np.arange(len(places)), np.zeros(len(places), bool)
    for _ in range(80):
        here, axis = places[active], headings[active]
        ahead, behind = np.split(
            estimate.engine.shift(sphere.unit(np.vstack([here + half * axis, here - half * axis])))[0], 2
        )
        step, gap = (
            sphere.tangent_projection(here, (ahead + behind) / 2),
            sphere.tangent_projection(here, ahead - behind),
        )
        stretch = sphere.norm(gap) / (2 * half)
        axis = sphere.unit(gap + 1e-100 * axis)
        along = sphere.dot(step, axis)
        down = np.clip(-along / np.maximum(stretch - 1, 0.02), -0.15 * h, 0.15 * h)
        move = 1.6 * (step - along[:, None] * axis) + down[:, None] * axis
        places[active], headings[active] = sphere.unit(here + move), axis
        found[active] = (sphere.norm(move) < 1e-3 * h) & (stretch > 1)
        active = active[~found[active]]
        if not len(active):
            break
    return places[found], headings[found]


def find_passes(estimate: Estimate, clusters: Clusters) -> Passes:
    """Return passes between clusters: the low points of arcs across their borders, and the saddles near them."""
    points, labels, count = estimate.sample.points, clusters.labels, len(clusters.centres)
    if count == 1:
        return Passes(np.empty((0, 2), int), points[:0], np.empty(0))
    stride = len(points) // (MOST_POINTS if estimate.q <= 2 else MOST_POINTS_HIGH_Q) + 1
    parts = [
        _crossings(estimate, points[::stride], labels[::stride], 8),
        _crossings(estimate, clusters.centres, np.arange(count), 5),
    ]
    pairs, starts, ends = (np.concatenate(part) for part in zip(*parts, strict=True))
    places, headings = _lowest_on_arcs(estimate, starts, ends)
    if estimate.q > 1 and not estimate.engine.kernel.kinked:
        saddles, axes = _saddles(estimate, places, headings)
        if len(saddles):
            sides = [sphere.unit(saddles + sign * 0.1 * min(estimate.h, 1.0) * axes) for sign in (1, -1)]
            joined = clusters.predict(estimate, np.vstack(sides)).reshape(2, -1).T
            real = joined.min(axis=1) >= 0
            pairs, places = np.vstack([pairs, joined[real]]), np.vstack([places, saddles[real]])
    return Passes(pairs, places, estimate.log_density(places))


def key_passes(clusters: Clusters, passes: Passes) -> tuple[Array, Array]:
    """Return each mode's highest pass to a higher mode, and the cluster across it; -1 where there is none.

    As a flood recedes, islands join at passes, and the lower of their two summits ends there.
    """
    count = len(clusters.centres)
    summit, keys, across = list(range(count)), np.full(count, -1), np.full(count, -1)
    heights = list(zip(clusters.log_densities.round(9), -np.arange(count), strict=True))

    def top(cluster: int) -> int:
        while summit[cluster] != cluster:
            summit[cluster] = summit[summit[cluster]]
            cluster = summit[cluster]
        return cluster

    for index in np.argsort(-passes.log_densities, kind="stable"):
        lower, higher = sorted(passes.pairs[index], key=lambda cluster: heights[top(cluster)])
        if (ended := top(lower)) != top(higher):
            keys[ended], across[ended], summit[ended] = index, higher, top(higher)
    return keys, across
