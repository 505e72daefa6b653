"""What the page shows of a result."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ..._base.checks import Array
from ...io.convention import Convention
from ...io.results import mode_table
from ...result import Output, Result

# Maximum number of confidence regions, heaviest cluster first. Each costs a sum over all the data.
MAX_REGIONS = 300


class Findings(NamedTuple):
    """A result as plain arrays, of which a pane can take the columns of one factor."""

    labels: Array
    centres: Array
    table: pd.DataFrame  # a row for each cluster
    covariances: Array | None  # of the first modes
    merges: Array | None  # (k - 1, 2) the clusters that each step of the hierarchy joins
    is_embedding: bool

    @classmethod
    def of(cls, result: Result, convention: Convention, radius_km: float | None) -> "Findings":
        table = mode_table(result, convention, Output.PAGE, radius_km)
        merges = None if result.hierarchy is None else result.hierarchy.merges
        return cls(result.labels, result.centres, table, _covariances(result), merges, result.is_embedding)


def _covariances(result: Result) -> Array | None:
    if result.first_covariances is None:
        return None
    covariances = result.first_covariances(MAX_REGIONS)
    return None if np.isnan(covariances[:, 0, 0]).any() else covariances
