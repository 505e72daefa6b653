"""The migration of estimators that were pickled in format 1, which held internal objects as they were.

These classes stand in for those objects. Their fields are pickled by position, so they must never change.
"""

from collections import namedtuple
from types import SimpleNamespace
from typing import Any

import numpy as np

Sample = namedtuple("Sample", "points weights squares axial")
Traps = namedtuple("Traps", "centres radii flat")
Clusters = namedtuple("Clusters", "labels centres shares log_densities traps trap_labels")
Verdicts = namedtuple("Verdicts", "prominences scores p_values neighbours")
Found = namedtuple("Found", "clusters steps verdicts")


class Estimate(SimpleNamespace):
    """It has the attributes sample, h, kernel_name and engine_name."""


def migrate(old: dict[str, Any]) -> dict[str, Any]:
    """Return the state in format 2."""
    state = {name: value for name, value in old.items() if name not in ("_found", "_sklearn_version")}
    if estimate := old.get("_estimate"):
        sample = estimate.sample
        state["_estimate"] = {
            "axial": sample.axial,
            "points": sample.points,
            "weights": sample.weights,
            "squared_weights": sample.squares,
            "h": estimate.h,
            "kernel": estimate.kernel_name,
            "engine": estimate.engine_name,
        }
        if "labels_" not in old:
            # The order of the rows was not stored. NaN cannot be mistaken for an index, as -1 could.
            state["_first_rows"] = np.full(len(sample.points), np.nan)
    if found := old.get("_found"):
        clusters = found.clusters
        state["_result"] = {
            "row_labels": old.get("labels_"),
            "point_labels": clusters.labels,
            "centres": clusters.centres,
            "shares": clusters.shares,
            "log_densities": clusters.log_densities,
            "ball_centres": clusters.traps.centres,
            "ball_radii": clusters.traps.radii,
            "ball_is_flat": clusters.traps.flat,
            "ball_labels": clusters.trap_labels,
        }
        if found.verdicts:
            state["_result"] |= {name: getattr(found.verdicts, name) for name in ("prominences", "scores", "p_values")}
    return state
