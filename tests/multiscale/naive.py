"""The method of docs/adaptive-method.md, written from that page alone: slow, plain and independent of dirshift.

It takes a few hundred distinct unit vectors without weights. The numbered sections are those of the page.
"""

from collections import Counter
from dataclasses import dataclass
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np
from scipy.spatial.distance import cdist
from scipy.special import betainc, digamma

DENSITY_NEIGHBOURS = 16
SMOOTHING_ROUNDS = 2
TIE_BREAK = 0.001
GRAPH_NEIGHBOURS = 32
MIN_COMPONENT = 5

DIMENSION_NEIGHBOURS = 256
MIN_DIMENSION_RANK = 5
BALL_COUNTS = (1, 2, 4, 8, 16)
SUMMIT_SIZES = (5, 9, 17, 33, 65, 129, 257, 513)
SUMMIT_RANKS = (1, 2, 4, 8, 16, 32)
MAX_WINDOW_TESTS = 500
WINDOW_NEIGHBOURHOOD = 6
MIN_NEIGHBOURHOOD = 32
MIN_OF_EACH_SIDE = 3
SPACING_RANK = 8
MAX_BEND = 0.25
BEND_PER_SPACING = 0.7
WINDOW_COVERAGE = 0.9
VALLEY_CENTRES = (0.4, 0.5, 0.6)
WINDOW_WIDTHS = (0.1, 0.2, 0.4)
WINDOW_ERROR = 0.03
CONTRAST_COUNT = 5
CONTRAST_FACTOR = 1.3
CONTRAST_ALLOWANCE = 0.5
SMALL_SAMPLE = 400
RIDGE_MULTIPLICITY = 220
PLANE_MULTIPLICITY = 3
WINDOW_MULTIPLICITY = 90

DISCOVERIES_PER_ERROR = 3
HEIGHT_QUANTILE = 0.875

MAX_GAP = 2
SHELF_PENALTY = 0.15
FIRST_SHELF_POINT = 6
MIN_SHELF_DEPTH = 1.1
MIN_FIELD_VOLUME = 1.75
PROBES = 1000
PLASTIC_NUMBER = 1.324717957244746  # g³ = g + 1
PROBE_SHARE = 0.4
PROBE_VOLUME = 4
MAX_SPREAD = 0.65
FLAT_SPREAD = 0.42
MIN_RISE = 0.1
MIN_ROUGHNESS = 0.035

MAX_HOST_SHARE = 1 / 3
REPRESENTATIVES = 64
KERNEL_RANK = 8
NEAREST_REPRESENTATIVES = 16


def ball_share(chord, q):
    """V, the share of the sphere within a chord of a point."""
    return betainc(q / 2, q / 2, np.minimum(np.square(chord) / 4, 1))


def level_of(radius, q):
    return -np.log(ball_share(radius, q))


def between(x, y, share):
    mix = (1 - share) * x + share * y
    return mix / np.linalg.norm(mix, axis=-1, keepdims=True)


def tangent_coordinates(points, origin):
    """The logarithmic map, which keeps each point's direction and geodesic distance from the origin."""
    across = points - np.outer(points @ origin, origin)
    lengths = np.linalg.norm(across, axis=1)
    return across * (np.arctan2(lengths, points @ origin) / np.maximum(lengths, 1e-300))[:, None]


# 1. The density


class Observations:
    def __init__(self, X):
        self.X = np.asarray(X, dtype=float)
        self.n, self.q = len(self.X), self.X.shape[1] - 1
        self.k = min(DENSITY_NEIGHBOURS, max(self.n // 4, 2))
        self.distances = cdist(self.X, self.X)
        self.neighbours = np.argsort(self.distances, axis=1)[:, 1:]  # Column j - 1 is the j-th neighbour.
        self.neighbour_distances = np.take_along_axis(self.distances, self.neighbours, axis=1)
        self.radii = smoothed_radii(self.neighbours[:, : self.k], self.neighbour_distances[:, : self.k])
        self.levels = level_of(self.radii, self.q)


def smoothed_radii(neighbours, distances):
    is_near = np.eye(len(neighbours), dtype=bool)
    np.put_along_axis(is_near, neighbours, True, axis=1)
    self_and_mutual = is_near & is_near.T
    values = start = np.log(distances).mean(axis=1)
    for _ in range(SMOOTHING_ROUNDS):
        values = np.array([values[row].mean() for row in self_and_mutual])
    return np.exp((1 - TIE_BREAK) * values + TIE_BREAK * start)


# 2. The cluster tree


class Edge(NamedTuple):
    """Edges sort as Kruskal's algorithm takes them."""

    radius: float
    distance: float
    ends: tuple


@dataclass(eq=False)
class Side:
    rows: list
    false_peaks: float = np.inf  # E

    def __post_init__(self):
        self.row_set = frozenset(self.rows)

    def holds(self, other):
        return other.row_set <= self.row_set


@dataclass(eq=False)
class Saddle:
    edge: Edge
    sides: tuple
    place: np.ndarray
    level: float
    dimension: float = 1


class Tree(NamedTuple):
    edges: list
    saddles: list
    leaf_order: np.ndarray


def graph_edges(data):
    pairs = {(min(i, j), max(i, j)) for i in range(data.n) for j in data.neighbours[i, :GRAPH_NEIGHBOURS].tolist()}
    parts = np.arange(data.n)
    for i, j in pairs:
        if parts[i] != parts[j]:
            parts[parts == parts[j]] = parts[i]
    while np.any(parts != parts[0]):
        between_parts = np.where(parts[:, None] != parts, data.distances, np.inf)
        i, j = divmod(int(between_parts.argmin()), data.n)
        pairs.add((i, j))
        parts[parts == parts[j]] = parts[i]
    return [
        Edge(max(data.radii[i], data.radii[j], data.distances[i, j]), data.distances[i, j], (i, j)) for i, j in pairs
    ]


def cluster_tree(data):
    list_of = [[i] for i in range(data.n)]
    edges, saddles = [], []
    for edge in sorted(graph_edges(data)):
        i, j = edge.ends
        if list_of[i] is list_of[j]:
            continue
        side_0, side_1 = sorted([list_of[i], list_of[j]], key=lambda rows: (-len(rows), data.radii[rows[0]]))
        edges.append(edge)
        if len(side_1) >= MIN_COMPONENT:
            place = between(data.X[i], data.X[j], 0.5)
            saddles.append(Saddle(edge, (Side(side_0), Side(side_1)), place, level_of(edge.radius, data.q)))
        merged = side_0 + side_1
        for row in merged:
            list_of[row] = merged
    return Tree(edges, saddles, np.array(list_of[0]))


# 3. The tests


def rate(log_ratio, count, n2, overdispersion=1):
    n1, n2 = count / overdispersion, n2 / overdispersion
    log_ratio = max(log_ratio, 0)
    x = np.exp(-log_ratio)
    m = (n1 + n2 * x) / (n1 + n2)
    G = (n1 + n2) * np.log(m) + n2 * log_ratio
    z = np.sqrt(n1 * n2 / (n1 + n2)) * (1 - x) / m
    return np.exp(-G) / max(np.sqrt(2 * np.pi) * z, 1) / np.sqrt(count)


def dimension_at_saddle(data, sorted_distances):
    K = min(DIMENSION_NEIGHBOURS, data.n // 4)
    ranks = [rank for rank in (K // 16, K // 4, K) if rank >= MIN_DIMENSION_RANK]
    estimates = [np.log(b / a) / np.log(sorted_distances[b - 1] / sorted_distances[a - 1]) for a, b in pairwise(ranks)]
    return np.clip(min(estimates, default=1), 1, data.q)


def log_count_at_peak(data, summit, radius):
    ranks = np.array([j for j in SUMMIT_RANKS if j < len(summit)])
    averages = np.log(data.neighbour_distances[np.ix_(summit, ranks - 1)]).mean(axis=0)
    return np.interp(np.log(radius), averages, np.log(ranks - 0.5)) + max(np.log(radius) - averages[-1], 0)


def ball_rate(data, side, sorted_distances):
    rates = [1]
    for n1, size in product(BALL_COUNTS, SUMMIT_SIZES):
        summit = side.rows[:size]
        log_ratio = log_count_at_peak(data, summit, sorted_distances[n1 - 1]) - np.log(n1)
        rates.append(rate(log_ratio, n1, len(summit)))
    return min(rates)


def neighbourhoods(saddle, by_distance):
    size_0, size_1 = (len(side.rows) for side in saddle.sides)
    S = size_1 if size_0 > WINDOW_NEIGHBOURHOOD * size_1 else size_0
    rows = by_distance[: WINDOW_NEIGHBOURHOOD * S]
    while len(rows) >= MIN_NEIGHBOURHOOD:
        yield rows
        rows = rows[: len(rows) // 2]


def line_coordinates(points, on_side):
    """L, then t, a and a′ of each point, and the distance from the line to the saddle, which is the origin."""
    start, end = (points[mask].mean(axis=0) for mask in on_side)
    L = np.linalg.norm(end - start)
    direction = (end - start) / L
    t = (points - start) @ direction / L
    offsets = (points - start) / L - np.outer(t, direction)
    saddle_offset = (-start + (start @ direction) * direction) / L
    a, a_saddle = np.linalg.norm(offsets, axis=1), np.linalg.norm(offsets - saddle_offset, axis=1)
    return L, t, a, a_saddle, np.linalg.norm(saddle_offset)


def window_radius(t, a_saddle):
    middle = np.abs(t - 0.5) < 0.25
    return max(np.quantile(a_saddle[middle], WINDOW_COVERAGE), MAX_BEND) if middle.any() else np.inf


class Window(NamedTuple):
    count: int
    width: float
    mean_log_u: float

    @classmethod
    def of(cls, u, width):
        return cls(len(u), width, np.log(u).mean())


def window_log_ratio(valley, crest, dimension):
    log_ratio = np.log(crest.count / crest.width) - np.log(valley.count / valley.width)
    if valley.count < CONTRAST_COUNT:
        return log_ratio
    contrast = CONTRAST_FACTOR * dimension * (valley.mean_log_u - crest.mean_log_u)
    return min(log_ratio, contrast + CONTRAST_ALLOWANCE / np.sqrt(valley.count))


def window_rates(data, saddle, rows, dimension):
    """The rates of both sides in one neighbourhood."""
    on_side = [np.isin(rows, side.rows) for side in saddle.sides]
    if min(mask.sum() for mask in on_side) < MIN_OF_EACH_SIDE:
        return [1, 1]
    L, t, a, a_saddle, bend = line_coordinates(tangent_coordinates(data.X[rows], saddle.place), on_side)
    u = data.neighbour_distances[rows, SPACING_RANK - 1]
    u_saddle = np.sqrt(data.neighbour_distances[list(saddle.edge.ends), SPACING_RANK - 1].prod())
    if bend > np.hypot(MAX_BEND, BEND_PER_SPACING * u_saddle / L):
        return [1, 1]
    R = window_radius(t, a_saddle)
    valleys = [
        Window.of(np.append(u[(np.minimum(a, a_saddle) <= R) & (np.abs(t - centre) < width / 2)], u_saddle), width)
        for centre, width in product(VALLEY_CENTRES, WINDOW_WIDTHS)
    ]
    foreign = ~on_side[0] & ~on_side[1] & (data.radii[rows] < saddle.edge.radius)
    rates = [1, 1]
    for i, width in product((0, 1), WINDOW_WIDTHS):
        inside = (a <= R) & (np.abs(t - i) < width / 2) & ~foreign
        if inside.any():
            crest = Window.of(u[inside], width)
            for valley in valleys:
                log_ratio = window_log_ratio(valley, crest, dimension)
                overdispersion = 1 + WINDOW_ERROR**2 * valley.count
                rates[i] = min(rates[i], rate(log_ratio, valley.count, crest.count, overdispersion))
    return rates


def ball_multiplicity(dimension):
    return np.exp(np.interp(dimension, [1, 2], np.log([RIDGE_MULTIPLICITY, PLANE_MULTIPLICITY])))


def set_false_peaks(data, saddles):
    """Give every side its E."""
    scale = len(saddles) * min(data.n / SMALL_SAMPLE, 1)
    for rank, saddle in enumerate(sorted(saddles, key=lambda saddle: -len(saddle.sides[1].rows))):
        distances = np.linalg.norm(data.X - saddle.place, axis=1)
        by_distance = np.argsort(distances)
        saddle.dimension = dimension = dimension_at_saddle(data, distances[by_distance])
        by_window = np.ones(2)
        if rank < MAX_WINDOW_TESTS:
            for rows in neighbourhoods(saddle, by_distance):
                by_window = np.minimum(by_window, window_rates(data, saddle, rows, dimension))
        for side, window in zip(saddle.sides, by_window, strict=True):
            ball = ball_rate(data, side, distances[by_distance])
            side.false_peaks = scale * min(ball_multiplicity(dimension) * ball, WINDOW_MULTIPLICITY * window)


# 4. The clusters


class Split(NamedTuple):
    saddle: Saddle
    value: float
    p_value: float


@dataclass(eq=False)
class Cluster:
    component: Side
    own_level: float  # That of its own split. A lone cluster has none, and no level exceeds infinity.
    core: Side | None
    peak: int
    height: float
    background: float = -np.inf

    @property
    def threshold(self):
        return min(self.background + np.log(2), (self.background + self.height) / 2, self.height)


def sides_within(outer, saddles):
    """The side itself too, if it is a saddle's."""
    return [side for saddle in saddles for side in saddle.sides if outer.holds(side)]


def strength(side, saddles):
    return min(inner.false_peaks for inner in sides_within(side, saddles))


def find_splits(saddles, significance):
    values = {saddle: max(strength(side, saddles) for side in saddle.sides) for saddle in saddles}
    ascending = sorted(saddles, key=lambda saddle: (values[saddle], -len(saddle.sides[1].rows)))
    splits, largest = [], 0
    for j, saddle in enumerate(ascending, start=1):
        largest = max(largest, values[saddle] * (1 - (j - 1) / len(saddles)) / max(j / DISCOVERIES_PER_ERROR, 1))
        p_value = -np.expm1(-largest)
        if p_value <= significance:
            splits.append(Split(saddle, values[saddle], p_value))
    return splits


def find_components(tree, splits):
    """Each component, with the level of its own split."""
    if not splits:
        return [(Side(tree.leaf_order.tolist()), np.inf)]
    saddles = [split.saddle for split in splits]
    return [(side, own.level) for own in saddles for side in own.sides if sides_within(side, saddles) == [side]]


def find_core(tree, component, limit):
    position = np.argsort(tree.leaf_order)
    candidates = [side for side in sides_within(component, tree.saddles) if side.false_peaks <= limit]
    return min(candidates, key=lambda side: (len(side.rows), position[side.rows[0]]), default=None)


def find_clusters(data, tree, splits, significance):
    limit = max(significance, splits[-1].value) if splits else significance
    clusters = []
    for component, own_level in find_components(tree, splits):
        core = find_core(tree, component, limit)
        rows = (core or component).rows
        peak = rows[np.argmax(data.levels[rows])]
        clusters.append(Cluster(component, own_level, core, peak, np.quantile(data.levels[rows], HEIGHT_QUANTILE)))
    return clusters


def basins_and_connected_levels(data, tree, splits, clusters):
    """Walk out from each peak along the spanning tree, and never across a split."""
    links = [[] for _ in range(data.n)]
    for edge in set(tree.edges) - {split.saddle.edge for split in splits}:
        for i, j in (edge.ends, edge.ends[::-1]):
            links[i].append((j, level_of(edge.radius, data.q)))
    basins, connected = np.full(data.n, -1), np.empty(data.n)
    for index, found in enumerate(clusters):
        pending = [(found.peak, np.inf)]
        while pending:
            row, lowest = pending.pop()
            basins[row], connected[row] = index, min(data.levels[row], lowest)
            pending += [(other, min(lowest, level)) for other, level in links[row] if basins[other] < 0]
    return basins, connected


# 5. The background


def majorant_vertices(x, y):
    """The indices of the vertices of the least concave majorant, for ascending x."""
    vertices = []
    for i in range(len(x)):
        while len(vertices) >= 2:
            a, b = vertices[-2:]
            if (y[b] - y[a]) * (x[i] - x[a]) > (y[i] - y[a]) * (x[b] - x[a]):
                break
            vertices.pop()
        vertices.append(i)
    return vertices


def shelf(data, rows, connected, own_level):
    levels = np.sort(np.minimum(data.levels[rows], connected[rows] + data.q * np.log(MAX_GAP)))[::-1]
    log_volumes = np.log(np.cumsum(np.exp(-levels)))
    vertices = majorant_vertices(log_volumes, levels)
    majorant = np.interp(log_volumes, log_volumes[vertices], levels[vertices])
    depths = majorant - levels - SHELF_PENALTY * np.maximum(levels - own_level, 0)
    for first in range(FIRST_SHELF_POINT - 1, len(levels)):
        if depths[first] > MIN_SHELF_DEPTH:
            next_vertex = min(vertex for vertex in vertices if vertex > first)
            return levels[first + np.argmax(depths[first:next_vertex])]
    return -np.inf


def probe_levels(data, outside, in_core):
    volumes = np.exp(-data.levels[outside])
    running_share = np.cumsum(volumes) / volumes.sum()
    i = np.arange(1, PROBES + 1)
    first, second = (outside[np.searchsorted(running_share, (0.5 + i / PLASTIC_NUMBER**p) % 1)] for p in (1, 2))
    distances = cdist(between(data.X[first], data.X[second], PROBE_SHARE), data.X)
    nearest = distances.argmin(axis=1)
    e = PROBE_VOLUME ** (1 / data.q) * distances.min(axis=1)
    dropped = in_core[nearest] & (e < data.radii[nearest])
    return level_of(np.maximum(e, data.radii[nearest]), data.q)[~dropped]


def even_field(data, tree, clusters):
    in_core = np.isin(np.arange(data.n), [row for found in clusters if found.core for row in found.core.rows])
    volumes = np.exp(-data.levels)
    if not in_core.any() or volumes[~in_core].sum() <= MIN_FIELD_VOLUME * volumes[in_core].sum():
        return -np.inf
    levels = probe_levels(data, tree.leaf_order[~in_core[tree.leaf_order]], in_core)
    lower, median, upper = np.quantile(levels, [0.25, 0.5, 0.75])
    spread = upper - lower
    return median - max(spread - FLAT_SPREAD, 0) / (MAX_SPREAD - spread) if spread < MAX_SPREAD else -np.inf


def clumpy_fields(data, tree, clusters, basins, connected):
    if len(clusters) == 1:
        return [-np.inf]
    D = np.median([saddle.dimension for saddle in tree.saddles])
    low = [row for row in range(data.n) if connected[row] < clusters[basins[row]].height - data.q / 2]
    minor_peaks = Counter(connected[row] for row in low if data.levels[row] > connected[row] + MIN_RISE)
    counts = {c: min(count, data.k) for c, count in minor_peaks.items()}
    s = sum(counts.values()) / (len(low) + SMALL_SAMPLE / 2) * min(D - 1, 1)
    if s <= MIN_ROUGHNESS:
        return [-np.inf] * len(clusters)
    mean = sum(c * count for c, count in counts.items()) / sum(counts.values())
    lowering = max(2 * MIN_ROUGHNESS - s, 0) / (s - MIN_ROUGHNESS)
    return [min(mean - np.log(2), found.own_level) - lowering for found in clusters]


def set_backgrounds(data, tree, clusters, basins, connected):
    field = even_field(data, tree, clusters)
    clumpy = clumpy_fields(data, tree, clusters, basins, connected)
    for index, found in enumerate(clusters):
        found.background = max(shelf(data, basins == index, connected, found.own_level), field, clumpy[index])


# 6. The members


def hand_over(splits, thresholds, basins, connected):
    """The basins after each tight cluster has made its offer to its neighbour."""
    after = basins.copy()
    for own in range(len(thresholds)) if splits else ():
        bordering = [split.saddle.edge for split in splits if own in basins[list(split.saddle.edge.ends)]]
        (neighbour,) = set(basins[list(min(bordering).ends)]) - {own}
        in_range = (thresholds[neighbour] <= connected) & (connected < thresholds[own])
        offered = in_range & (basins == own)
        if np.sum(in_range & (basins == neighbour)) > offered.sum():
            after[offered] = neighbour
    return after


def find_hosts(data, receivers, labels):
    filled = ball_share(data.radii, data.q) / np.exp(digamma(np.arange(1, data.k + 1)).mean())
    return [index for index in receivers if filled[labels == index].sum() > MAX_HOST_SHARE]


def representatives_and_kernels(data, members):
    """One cluster's representatives, and the log of each one's kernel (columns) at every observation (rows)."""
    N = len(members)
    ranks = np.unique(np.ceil((np.arange(1, REPRESENTATIVES + 1) - 0.5) * N / REPRESENTATIVES)).astype(int)
    chosen = members[ranks - 1]
    chords = np.sort(data.distances[np.ix_(chosen, chosen)], axis=1)[:, min(KERNEL_RANK, len(chosen) - 1)]
    r = np.maximum(chords, data.radii[chosen])
    return chosen, np.log(N / len(chosen)) - data.q * data.distances[:, chosen] ** 2 / (2 * r**2) + level_of(r, data.q)


def shares_and_rivals(data, tree, labels):
    groups = [tree.leaf_order[labels[tree.leaf_order] == index] for index in np.unique(labels[labels >= 0])]
    chosen, log_kernels = map(np.hstack, zip(*(representatives_and_kernels(data, g) for g in groups), strict=True))
    owners = labels[chosen]
    shares, rivals = np.ones(data.n), labels.copy()
    for row in np.flatnonzero(labels >= 0):
        by_distance = np.argsort(data.distances[row, chosen])
        nearest = by_distance[:NEAREST_REPRESENTATIVES]
        others = nearest[owners[nearest] != labels[row]]
        if len(others):
            rivals[row] = owners[others[np.argmax(log_kernels[row, others])]]
            own = by_distance[owners[by_distance] == labels[row]][:NEAREST_REPRESENTATIVES]
            log_own = np.logaddexp.reduce(log_kernels[row, own])
            log_rival = np.logaddexp.reduce(log_kernels[row, others[owners[others] == rivals[row]]])
            shares[row] = np.exp(log_own - np.logaddexp(log_own, log_rival))
    return shares, rivals


def move_borders(clusters, labels, connected, shares, rivals):
    """The labels and the shares after the moves."""
    labels, shares = labels.copy(), shares.copy()
    for row in np.flatnonzero(shares < 0.5):
        own, rival = clusters[labels[row]], clusters[rivals[row]]
        if row != own.peak and rival.threshold <= connected[row] <= own.own_level:
            labels[row], shares[row] = rivals[row], 1 - shares[row]
    return labels, shares


class Result(NamedTuple):
    labels: np.ndarray
    basins: np.ndarray
    probabilities: np.ndarray
    p_values: np.ndarray


def cluster(X, significance=0.05):
    """The labels (-1 for background), basins and probabilities of the rows, and the sorted p-values of the splits."""
    data = Observations(X)
    tree = cluster_tree(data)
    set_false_peaks(data, tree.saddles)
    while True:
        splits = find_splits(tree.saddles, significance)
        clusters = find_clusters(data, tree, splits, significance)
        first_basins, connected = basins_and_connected_levels(data, tree, splits, clusters)
        set_backgrounds(data, tree, clusters, first_basins, connected)
        thresholds = np.array([found.threshold for found in clusters])
        basins = hand_over(splits, thresholds, first_basins, connected)
        labels = np.where(connected >= thresholds[basins], basins, -1)
        hosts = find_hosts(data, np.unique(basins[basins != first_basins]), labels)
        if not hosts:
            break
        for host in hosts:
            for side in sides_within(clusters[host].component, tree.saddles):
                side.false_peaks = np.inf
    labels, shares = move_borders(clusters, labels, connected, *shares_and_rivals(data, tree, labels))
    basins = np.where(labels >= 0, labels, basins)
    backgrounds = np.array([found.background for found in clusters])[basins]
    probabilities = np.where(labels >= 0, shares * np.maximum(1 - np.exp(backgrounds - connected), 0), 0)
    return Result(labels, basins, probabilities, np.sort([split.p_value for split in splits]))
