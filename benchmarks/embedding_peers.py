"""The methods that people use on embeddings. Each gives labels, with -1 for background."""

import numpy as np

from dirshift.sphere import unit


def umap_hdbscan(X, seed=None):
    """With BERTopic's defaults. A seed holds UMAP to one thread, so it is timed without one."""
    from hdbscan import HDBSCAN
    from umap import UMAP

    reduced = UMAP(n_neighbors=15, n_components=5, min_dist=0, metric="cosine", random_state=seed).fit_transform(X)
    return HDBSCAN(min_cluster_size=10).fit_predict(reduced)


def evoc(X, seed=None):
    from evoc import EVoC

    return EVoC(random_state=seed).fit_predict(X)


PEERS = {"UMAP + HDBSCAN": umap_hdbscan, "EVoC": evoc}


def completions(X, labels):
    """Return two ways of assigning the background: to the nearest labelled row, and to the nearest mean direction."""
    is_background = labels < 0
    if is_background.all():
        return [labels]
    centres = unit(np.array([X[labels == label].mean(axis=0) for label in range(labels.max() + 1)]))
    by_row = labels.copy()
    by_row[is_background] = labels[~is_background][(X[is_background] @ X[~is_background].T).argmax(axis=1)]
    return [by_row, np.where(is_background, (X @ centres.T).argmax(axis=1), labels)]
