"""The table of modes."""

import numpy as np
import pandas as pd

from ..analysis import Modes
from ..checks import Array
from ..clustering import Clusters
from .convention import Convention


def mode_table(
    clusters: Clusters, labels: Array, convention: Convention, described: Modes | None = None
) -> pd.DataFrame:
    """Return a row for each cluster. Its size counts rows, and its share counts weight."""
    count = len(clusters.centres)
    with np.errstate(over="ignore"):
        columns = {
            "label": np.arange(count),
            **convention.coordinates(clusters.centres),
            "size": np.bincount(labels[labels >= 0], minlength=count),
            "share": clusters.shares,
            "density": np.exp(clusters.log_densities),
        }
    if np.isinf(columns["density"]).any():
        columns["log_density"] = clusters.log_densities
    if described is not None:
        columns |= {"prominence": described.prominence, "score": described.score, "p_value": described.p_value}
        columns["radius_deg"] = np.degrees(described.radius)
    return pd.DataFrame(columns)
