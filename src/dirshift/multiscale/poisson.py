"""The comparison of two Poisson rates, on which both tests of a saddle rest."""

import numpy as np

from .._base.checks import Array


def log_false_rate(low_count: Array, high_count: Array, log_ratio: Array, efficiency: Array | float) -> Array:
    """Return the log of the p-value over sqrt(low_count), for rates whose estimates rest on these two counts.

    Under equal rates, the ratio has an F distribution. Its tail is taken by Mills' ratio from the log likelihood
    ratio and the score statistic, which never underflows. Larger windows overlap more, so they count as fewer tests.
    """
    n1, n2 = efficiency * low_count, efficiency * high_count
    inverse_ratio = np.exp(-np.maximum(log_ratio, 0))
    pooled = (n1 + n2 * inverse_ratio) / (n1 + n2)
    log_likelihood_ratio = (n1 + n2) * np.log(pooled) + n2 * np.maximum(log_ratio, 0)
    score = np.sqrt(n1 * n2 / (n1 + n2)) * (1 - inverse_ratio) / pooled
    return -log_likelihood_ratio - np.log(np.maximum(np.sqrt(2 * np.pi) * score, 1)) - np.log(low_count) / 2
