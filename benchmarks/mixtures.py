"""The time of a mixture, beside that of scikit-learn's spherical Gaussian one."""

from common import random_mixture, seconds, table
from sklearn.mixture import GaussianMixture

import dirshift

ROWS = 1_000_000
ITERATIONS = 30
# The dimension, the number of components and their concentration
CASES = [(2, 10, 100), (2, 3, 10), (15, 10, 100)]


def against_gaussians():
    rows = []
    for q, count, kappa in CASES:
        X = random_mixture(ROWS, count, kappa, q)
        ours = dirshift.DirectionalMixture(count, max_iter=ITERATIONS, tol=0)
        peer = GaussianMixture(count, covariance_type="spherical", max_iter=ITERATIONS, tol=0, random_state=0)
        ours.fit(X[:1000])
        own_time, peer_time = (seconds(lambda model=model, X=X: model.fit(X), 1, warm=False) for model in (ours, peer))
        assert ours.n_iter_ == peer.n_iter_ == ITERATIONS
        rows.append((q, count, own_time, peer_time, peer_time / own_time))
    text = f"A whole `fit` to {ROWS:,} rows, with its own search for a start and then {ITERATIONS} iterations.\n\n"
    return text + table(rows, "q", "Components", "dirshift, s", "GaussianMixture, s", "Ratio")
