"""What the page shows of a result, whichever method found it."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ..._base.checks import Array
from ...automatic import AdaptiveResult
from ...io import results
from ...io.convention import Convention
from ...meanshift.confidence import mode_covariances
from ...meanshift.fit import Result

# Each confidence region costs a pass over the data, so only the heaviest clusters get one.
MOST_REGIONS = 300
# Fewer rows cannot show their own variance.
FEWEST_ROWS_FOR_A_REGION = 5
# The table has no room for these.
UNSHOWN_COLUMNS = ["density", "log_density", "prominence", "bandwidth", "central_rows"]


class Findings(NamedTuple):
    labels: Array
    centres: Array
    table: pd.DataFrame  # a row for each cluster
    covariances: Array | None = None  # of the first modes
    merges: Array | None = None  # (k - 1, 2) the clusters that each step of a hierarchy joins
    is_embedding: bool = False

    @classmethod
    def at_one_bandwidth(cls, result: Result, convention: Convention) -> "Findings":
        estimate = result.estimate
        covariances = None
        if not result.steps:  # blurring ends at no modes of the estimate
            modes = result.clusters.centres[:MOST_REGIONS]
            covariances = estimate.space.outward_covariances(mode_covariances(estimate, modes))
            covariances[result.sizes[:MOST_REGIONS] < FEWEST_ROWS_FOR_A_REGION] *= 0
        table = results.mode_table(result, convention).drop(columns=UNSHOWN_COLUMNS, errors="ignore")
        return cls(result.labels, result.centres, table, _if_known(covariances))

    @classmethod
    def at_every_scale(cls, result: AdaptiveResult, convention: Convention, radius_km: float | None) -> "Findings":
        table = results.adaptive_mode_table(result, convention, radius_km)
        in_degrees_too = [name for name in table if radius_km and name.endswith("_deg")]
        bandwidths = [name for name in table if name.startswith("bandwidth_")]
        untested = ["p_value"] if len(table) == 1 else []
        table = table.drop(columns=UNSHOWN_COLUMNS + in_degrees_too + bandwidths + untested, errors="ignore")
        covariances = _if_known(result.uncertainty.covariance[:MOST_REGIONS])
        is_embedding = result.method == "graph"
        return cls(
            result.labels,
            result.centres,
            table.dropna(axis=1, how="all"),
            covariances,
            result.merges.merges,
            is_embedding,
        )

    @classmethod
    def of_labels(cls, labels: Array, centres: Array, convention: Convention) -> "Findings":
        sizes = np.bincount(labels + 1, minlength=len(centres) + 1)[1:]
        columns = {"label": np.arange(len(centres)), **convention.coordinates(centres), "size": sizes}
        return cls(labels, centres, pd.DataFrame(columns))


def _if_known(covariances: Array | None) -> Array | None:
    return None if covariances is None or np.isnan(covariances[:, 0, 0]).any() else covariances
