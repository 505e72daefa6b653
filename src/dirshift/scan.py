"""Following the modes over a range of bandwidths."""

from typing import NamedTuple

import numpy as np

from . import parallel
from .checks import Array
from .clustering import cluster
from .density import Estimate
from .sample import Sample


class Scan(NamedTuple):
    """The modes at ascending bandwidths. `parents[i][j]` is the cluster that mode j joins at the next."""

    bandwidths: Array
    centres: list[Array]
    shares: list[Array]
    parents: list[Array]

    def rows(self) -> list[Array]:
        """Place the modes on a page so that branches do not cross and a parent continues its heaviest child."""
        orders = [np.arange(len(self.shares[-1]))]
        for parents in self.parents[::-1]:
            orders.insert(0, np.argsort(np.argsort(np.append(orders[0], len(orders[0]))[parents], kind="stable")))
        rows = [orders[0].astype(float)]
        for parents, order in zip(self.parents, orders[1:], strict=True):
            # A mode that has no child appears beside the others.
            placed = np.append(len(orders[0]) + order, 0).astype(float)
            placed[parents[::-1]] = rows[-1][::-1]
            rows.append(placed[:-1])
        return rows


def scan(sample: Sample, bandwidths: Array, kernel: str = "von_mises", engine: str = "auto") -> Scan:
    result = Scan(np.sort(bandwidths), [], [], [])
    for index, h in enumerate(result.bandwidths):
        with parallel.Tracker("scanning", index / len(bandwidths), 0):
            estimate = Estimate(sample, h, kernel, engine, climbing=True)
            clusters = cluster(estimate)
            if index:
                result.parents.append(clusters.predict(estimate, result.centres[-1]))
        result.centres.append(clusters.centres)
        result.shares.append(clusters.shares)
    return result
