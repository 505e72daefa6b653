"""Data with no second cluster, as drawn and as it is often recorded."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from dirshift import sphere
from dirshift._base.checks import Array
from dirshift.kde.sample import prepare
from dirshift.multiscale.cluster_tree import ClusterTree, build_cluster_tree
from dirshift.multiscale.density import estimate_density
from dirshift.multiscale.observations import observe
from dirshift.multiscale.selection import rank_splits
from dirshift.multiscale.significance import Evidence, weigh_evidence
from dirshift.multiscale.tuning import Tuning

from .shapes import Comb, Part, Patch, Problem, arc, blob, heavy_tailed, uniform

COMPASS_POINTS = 16
GRID_DEGREES = 5
MAX_DUPLICATES = 5
# The share of the rows, and the width, of one cluster on a flat background.
LONE_SHARE = 0.2
LONE_WIDTH = 0.05


def _one_on_a_background(pole: Array, n: int) -> Problem:
    """The hardest case. On uniform data the highest bump of noise is the one cluster, but here it is tested."""
    size = round(LONE_SHARE * n)
    return Problem([Part(blob(pole, LONE_WIDTH), size)], Part(uniform(len(pole) - 1), n - size))


SHAPES: dict[str, Callable[[Array, int], Problem]] = {
    "uniform": lambda pole, n: Problem([Part(uniform(len(pole) - 1), n)]),
    "patch": lambda pole, n: Problem([Part(Patch(pole, 1.0), n)]),
    "vMF": lambda pole, n: Problem([Part(blob(pole, 0.5 / np.sqrt(len(pole))), n)]),
    "heavy tails": lambda pole, n: Problem([Part(heavy_tailed(pole, 0.1), n)]),
    "girdle": lambda pole, n: Problem([Part(arc(pole, np.pi / 2, 2 * np.pi, 0.05), n)]),
    "thin girdle": lambda pole, n: Problem([Part(arc(pole, np.pi / 2, 2 * np.pi, 0.002), n)]),
    "arc": lambda pole, n: Problem([Part(arc(pole, 0.7, 3.0, 0.02), n)]),
    "vMF on a background": _one_on_a_background,
}

Recorded = tuple[Array, Array | None]  # the rows and their weights


def _rounded(X: Array, rng: Generator) -> Recorded:
    if X.shape[1] == 2:
        return sphere.from_angles(np.rint(sphere.to_angles(X, COMPASS_POINTS)), COMPASS_POINTS), None
    return sphere.from_lonlat(*GRID_DEGREES * np.rint(np.divide(sphere.to_lonlat(X), GRID_DEGREES))), None


RECORDINGS: dict[str, Callable[[Array, Generator], Recorded]] = {
    "as drawn": lambda X, rng: (X, None),
    "rounded": _rounded,
    "repeated": lambda X, rng: (np.repeat(X, rng.integers(1, MAX_DUPLICATES + 1, len(X)), axis=0), None),
    "weighted": lambda X, rng: (X, rng.lognormal(size=len(X))),
}


class Null(NamedTuple):
    """One kind of sample."""

    shape: str
    q: int
    n: int
    recording: str = "as drawn"

    def draw(self, rng: Generator) -> Recorded:
        pole = uniform(self.q).sample(1, rng)[0][0]
        X, _ = Comb(pole).sample(self.n, rng) if self.shape == "comb" else SHAPES[self.shape](pole, self.n).draw(rng)
        return RECORDINGS[self.recording](X, rng)


def tested(X: Array, weights: Array | None, tuning: Tuning) -> tuple[ClusterTree, Evidence]:
    """Run the method as far as its tests, which is all that decides the number of clusters."""
    density = estimate_density(observe(prepare(X, weights).sample), tuning)
    tree = build_cluster_tree(density, tuning.min_component)
    return tree, weigh_evidence(density, tree, tuning)


def second_p_value(tree: ClusterTree, evidence: Evidence, tuning: Tuning) -> float:
    """Return the p-value of a second cluster."""
    return rank_splits(tree, evidence.log_expected_counts(tuning), tuning).p_values.min(initial=1)
