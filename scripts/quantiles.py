"""A threshold that noise exceeds in a given share of samples is a quantile."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.stats import binom

CONFIDENCE = 0.95


def fitted_quantile(values: ArrayLike, share: float) -> dict[str, Any]:
    """Return a quantile, with the order statistics that the binomial law gives as its limits."""
    ordered = np.sort(values)
    count = len(ordered)
    low, high = np.clip(binom.interval(CONFIDENCE, count, share), 1, count - 1).astype(int)
    fitted = np.quantile(ordered, share, method="inverted_cdf")
    return {"samples": count, "fitted": fitted, "low": ordered[low - 1], "high": ordered[high]}
