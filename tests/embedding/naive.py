"""The method of docs/embeddings-method.md, written from that page alone: slow, plain and independent of dirshift.

It takes a few hundred distinct unit vectors without weights. The numbered sections are those of the page.
"""

from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy.spatial.distance import cdist

COMPONENTS = 128
WHITENING_POWER = 0.3
MAX_LINKS = 80
DECAY = 2
BLURRING_LINKS_PER_ROOT = 0.2
MIN_BLURRING_LINKS = 6
MAX_BLURRING_LINKS = 15
GAP_LINKS = 3
OUTLIER_DEVIATIONS = 2.5
OUTLIER_SHARE = 0.85

ROUNDS = 16
SORTED_LINKS = 30
MIN_LENGTH = 1e-7
MIN_PROMINENCE = 0.5

CONTACT_LINKS = (20, 40, 80)
MAX_RANDOM_SHARE = 0.08
LINKS_PER_SIZE = 0.4
MIN_CONTACT = 0.055

SURE_PROMINENCE = 3.5
AMPLE_NODES = 200
MIN_CONDUCTANCE = 0.1
GAUSSIAN_POINTS = 2000
MAX_SAMPLES = 8
PERSISTENCE_MULTIPLE = 1.5
PERSISTENCE_MARGIN = 0.5
FIRST_SAMPLE_MARGIN = 1
UNIFORM_SHARE = 0.75
BIMODALITY_MARGIN = 0.5

VOTERS = 10
MIN_SUPPORT = 0.5


def unit(X):
    return X / np.linalg.norm(X, axis=1, keepdims=True)


def principal_components(X):
    """The rows' scores, by falling variance."""
    left, singular_values, _ = np.linalg.svd(X - X.mean(axis=0), full_matrices=False)
    return left * singular_values


def merged(groups, a, b):
    return np.where(groups == b, a, groups)


# 1. The graph


def offsets_of(X):
    scores = principal_components(X)[:, :COMPONENTS]
    variances = scores.var(axis=0)
    mean_variance = variances.sum() / min(COMPONENTS, X.shape[1])
    return scores * (1 + variances / mean_variance) ** (-WHITENING_POWER / 2)


def link_count(n):
    """L"""
    return min(MAX_LINKS, n // 3)


def blurring_count(n):
    """B"""
    return int(np.clip(round(BLURRING_LINKS_PER_ROOT * np.sqrt(n)), MIN_BLURRING_LINKS, MAX_BLURRING_LINKS))


class Links(NamedTuple):
    """A row for each point, with its shortest link first."""

    ends: np.ndarray
    lengths: np.ndarray

    def weights(self, c):
        excesses = self.lengths[:, :c] - self.lengths[:, :1]
        return np.exp(-DECAY * excesses / excesses.mean(axis=1, keepdims=True))

    def weight_matrix(self, c):
        matrix = np.zeros((len(self.ends), len(self.ends)))
        np.put_along_axis(matrix, self.ends[:, :c], self.weights(c), axis=1)
        return matrix


def link(directions, count, targets=slice(None)):
    """Link every row to its nearest other targets. The ends are positions among the targets."""
    distances = cdist(directions, directions)
    np.fill_diagonal(distances, np.inf)
    distances = distances[:, targets]
    ends = np.argsort(distances, axis=1)[:, :count]
    return Links(ends, np.take_along_axis(distances, ends, axis=1))


def wide_limits(gaps, distances):
    """For each row, the gap above which it is wide."""
    median = np.median(gaps)
    deviation = np.median(np.abs(gaps - median)) / 0.6745
    return np.maximum(median + OUTLIER_DEVIATIONS * deviation, OUTLIER_SHARE * np.sqrt(np.mean(distances**2, axis=1)))


def find_nodes(directions, distances):
    """The rows that are nodes, and each row's limit for its gap."""
    n = len(directions)
    linked = np.take_along_axis(distances, link(directions, link_count(n)).ends, axis=1)
    gaps = linked[:, :GAP_LINKS].mean(axis=1)
    group_gaps = linked[:, min(blurring_count(n), link_count(n)) - 1]
    limits = wide_limits(gaps, distances)
    return np.flatnonzero((gaps <= limits) & (group_gaps <= wide_limits(group_gaps, distances))), limits


# 2. The peaks


def blur(directions, links, c):
    """The first links, sorted by their blurred lengths."""
    weights = links.weight_matrix(c)
    union = weights + weights.T - weights * weights.T
    for _ in range(ROUNDS):
        directions = unit(directions + union @ directions)
    ends = links.ends[:, :SORTED_LINKS]
    lengths = np.maximum(np.linalg.norm(directions[ends] - directions[:, None], axis=2), MIN_LENGTH)
    order = np.argsort(lengths, axis=1, kind="stable")
    return Links(np.take_along_axis(ends, order, axis=1), np.take_along_axis(lengths, order, axis=1))


class Peaks(NamedTuple):
    """A peak is named by its node."""

    basins: np.ndarray  # Each node's peak
    prominences: dict
    key_saddles: dict  # The two basins at each

    def joined_below(self, t):
        groups = self.basins
        for peak, (a, b) in self.key_saddles.items():
            if self.prominences[peak] < t:
                groups = merged(groups, groups[a], groups[b])
        return groups


def ascend(node, ends, heights):
    while higher := [other for other in ends[node] if heights[other] > heights[node]]:
        node = higher[0]
    return node


def find_peaks(blurred, c):
    ends = blurred.ends[:, :c].tolist()
    heights = (-np.log(np.mean(blurred.lengths[:, :c] ** 2, axis=1))).tolist()
    basins = [ascend(node, ends, heights) for node in range(len(ends))]
    saddles = [
        (min(heights[i], heights[j]), max(heights[i], heights[j]), basins[i], basins[j])
        for i in range(len(ends))
        for j in ends[i]
        if basins[i] != basins[j]
    ]
    highest = {peak: peak for peak in basins}  # The highest peak of each one's component
    prominences, key_saddles = dict.fromkeys(basins, np.inf), {}
    for height, _, a, b in sorted(saddles, reverse=True):
        if highest[a] != highest[b]:
            lower, higher = sorted([highest[a], highest[b]], key=lambda peak: heights[peak])
            prominences[lower], key_saddles[lower] = heights[lower] - height, (a, b)
            highest = {peak: higher if top == lower else top for peak, top in highest.items()}
    return Peaks(np.array(basins), prominences, key_saddles)


# 3. Merging by modularity


def contacts(groups, weight_matrices):
    """The contact of each pair of groups."""
    names, N = np.unique(groups, return_counts=True)
    membership = (groups[:, None] == names).astype(float)
    totals = [membership.T @ (weights + weights.T) @ membership for weights in weight_matrices]
    found = {}
    for i, j in combinations(range(len(names)), 2):
        by_count = []
        for S in totals:
            V = S.sum(axis=1)
            smaller, larger = sorted([V[i], V[j]])
            by_count.append(S[i, j] / smaller - min(larger / V.sum(), MAX_RANDOM_SHARE * np.sqrt(larger / smaller)))
        c = LINKS_PER_SIZE * np.sqrt(N[i] * N[j])
        found[names[i], names[j]] = np.interp(np.log(c), np.log(CONTACT_LINKS), by_count)
    return found


def merge_by_modularity(groups, links):
    weight_matrices = [links.weight_matrix(c) for c in CONTACT_LINKS]
    while (found := contacts(groups, weight_matrices)) and max(found.values()) >= MIN_CONTACT:
        groups = merged(groups, *max(found, key=found.get))
    return groups


# 4. Merging noise


def capped_norm(prominences, dropped):
    kept = np.sort(prominences)[:-dropped]
    return np.sum(np.minimum(kept, SURE_PROMINENCE) ** 4) ** 0.25


def gaussian_prominences(offsets, size, c, rng):
    scores = rng.standard_normal((size, len(offsets))) / np.sqrt(len(offsets) - 1)
    directions = unit(offsets.mean(axis=0) + scores @ (offsets - offsets.mean(axis=0)))
    blurred = blur(directions, link(directions, min(SORTED_LINKS, link_count(size))), c)
    return list(find_peaks(blurred, c).prominences.values())


def persistence_limit(samples, size, N):
    expected = capped_norm(np.concatenate(samples), len(samples)) * (N / (size * len(samples))) ** 0.25
    return PERSISTENCE_MULTIPLE * expected + PERSISTENCE_MARGIN


def is_too_persistent(prominences, offsets, c, rng):
    N = len(offsets)
    size, s = min(N, GAUSSIAN_POINTS), np.clip(GAUSSIAN_POINTS // N, 1, MAX_SAMPLES)
    total = capped_norm(prominences, 1)
    samples = [gaussian_prominences(offsets, size, c, rng)]
    if total > persistence_limit(samples, size, N) + FIRST_SAMPLE_MARGIN:
        return True
    samples += [gaussian_prominences(offsets, size, c, rng) for _ in range(s - 1)]
    return total > persistence_limit(samples, size, N)


def bimodal_sides(offsets):
    """Whether each row is above the cut. None is, unless they are bimodal."""
    scores = principal_components(offsets)[:, 0]

    def between_variance(cut):
        above = scores > cut
        return above.mean() * (1 - above.mean()) * (scores[above].mean() - scores[~above].mean()) ** 2

    cut = max(np.unique(scores)[:-1], key=between_variance)
    is_bimodal = between_variance(cut) / scores.var() > UNIFORM_SHARE + BIMODALITY_MARGIN / np.sqrt(len(scores))
    return (scores > cut) & is_bimodal


def noise_sets(tried, peaks, offsets, rng):
    """Try a set of peaks, and return the sets whose groups are to be merged."""
    if len(tried) == 1:
        return []
    inside = np.isin(peaks.basins, tried)
    prominences = [peaks.prominences[peak] for peak in tried]
    if is_too_persistent(prominences, offsets[inside], blurring_count(len(offsets)), rng):
        return []
    is_above = bimodal_sides(offsets[inside])
    above = [peak for peak in tried if is_above[peaks.basins[inside] == peak].mean() > 0.5]
    below = [peak for peak in tried if peak not in above]
    if above and below:
        return noise_sets(below, peaks, offsets, rng) + noise_sets(above, peaks, offsets, rng)
    return [tried]


def conductance(is_inside, links):
    weights = links.weight_matrix(CONTACT_LINKS[0])
    both_ways = (weights + weights.T)[is_inside]
    return 1 - both_ways[:, is_inside].sum() / both_ways.sum()


def merge_noise(groups, peaks, links, blurred, offsets, rng):
    sure = find_peaks(blurred, MAX_BLURRING_LINKS).joined_below(SURE_PROMINENCE)
    parts = {}
    for peak in peaks.prominences:
        parts.setdefault(sure[peak], []).append(peak)

    def size(chosen):
        return np.isin(peaks.basins, chosen).sum()

    merged = groups
    for part in parts.values():
        found = noise_sets(part, peaks, offsets, rng) if len(parts) == 1 or size(part) >= AMPLE_NODES else []
        if not any(len(set(groups[noise])) > 1 for noise in found):
            of_peak = {peak: conductance(groups == groups[peak], links) for peak in part}
            mean = sum(of_peak[peak] * size([peak]) for peak in part) / size(part)
            porous = [peak for peak in part if of_peak[peak] > max(MIN_CONDUCTANCE, mean / 3)]
            found = noise_sets(porous, peaks, offsets, rng) if size(porous) > size(part) / 2 else []
        for noise in found:
            merged = np.where(np.isin(merged, merged[noise]), merged[noise[0]], merged)
    return merged


# 5. The labels


def vote(links, clusters):
    """Each row's cluster and support."""
    count = min(VOTERS, link_count(len(clusters)))
    weights = links.weights(count)
    weights /= weights.sum(axis=1, keepdims=True)
    votes = clusters[links.ends[:, :count]]
    totals = np.array([np.sum(weights * (votes == index), axis=1) for index in range(clusters.max() + 1)])
    return totals.argmax(axis=0), totals.max(axis=0)


def basins_of(X, labels):
    names = np.unique(labels[labels >= 0])
    centres = unit(np.array([X[labels == name].mean(axis=0) for name in names]))
    return np.where(labels >= 0, labels, names[cdist(X, centres).argmin(axis=1)])


class Result(NamedTuple):
    labels: np.ndarray
    basins: np.ndarray
    probabilities: np.ndarray


def cluster(X, seed=0):
    """The labels (-1 for background), basins and probabilities of the rows. The seed is that of the Gaussian draws."""
    X = np.asarray(X, dtype=float)
    distances, offsets = cdist(X, X), offsets_of(X)
    directions = unit(offsets)
    nodes, gap_limits = find_nodes(directions, distances)
    to_nodes = link(directions, link_count(len(X)), nodes)
    links = Links(to_nodes.ends[nodes], to_nodes.lengths[nodes])

    blurred = blur(directions[nodes], links, blurring_count(len(nodes)))
    peaks = find_peaks(blurred, blurring_count(len(nodes)))
    groups = merge_by_modularity(peaks.joined_below(MIN_PROMINENCE), links)
    groups = merge_noise(groups, peaks, links, blurred, offsets[nodes], np.random.default_rng(seed))

    winners, supports = vote(to_nodes, np.unique(groups, return_inverse=True)[1])
    gaps = np.take_along_axis(distances, nodes[to_nodes.ends[:, :GAP_LINKS]], axis=1).mean(axis=1)
    labels = np.where((supports > MIN_SUPPORT) & (gaps <= gap_limits), winners, -1)
    return Result(labels, basins_of(X, labels), np.where(labels >= 0, supports, 0))
