"""The tuning of the method for embeddings: each value moved over a grid, and each rule switched off."""

from functools import partial

import numpy as np
from common import table
from embedding_data import MODELS, digits, sentences, uneven
from sklearn.metrics import adjusted_mutual_info_score

from dirshift.automatic import AdaptiveClustering, find_adaptive_clusters
from dirshift.embedding.tuning import GraphTuning
from dirshift.kde.sample import as_data
from scripts.adaptive.embedding_shapes import BLOBS, topics

GRIDS = {
    "components": [32, 64, 128, 256],
    "whitening_power": [0, 0.15, 0.3, 0.6, 1],
    "blurring_links_per_root": [0.1, 0.2, 0.3],
    "min_blurring_links": [4, 6, 8, 11],
    "rounds": [2, 4, 8, 16, 32],
    "decay": [0.5, 1, 2, 3],
    "min_prominence": [0.1, 0.25, 0.5, 0.75, 1],
    "min_contact": [0.03, 0.04, 0.055, 0.08, 0.12],
    "max_random_share": [0.02, 0.05, 0.08, 0.2, 1],
    "links_per_size": [0.2, 0.4, 0.8],
    "voters": [5, 10, 20],
}
UNEVEN_CLASSES = (8, 20, 40, 77)
# The change of tuning that switches each rule off.
WITHOUT = {
    "nothing": {},
    "the cut to principal components": {"components": 10_000},
    "whitening": {"whitening_power": 0},
    "the links' weights": {"decay": 0},
    "outliers": {"outlier_deviations": np.inf},
    "blurring": {"rounds": 0},
    "the least prominence": {"min_prominence": 0},
    "merging by modularity": {"min_contact": np.inf},
    "the cap on the random share": {"max_random_share": 1},
    "longer links for large groups": {"links_per_size": 1e-9},
    "merging noise": {"persistence_margin": -np.inf},
    "the test of bimodality": {"bimodality_margin": np.inf},
    "sparing small parts": {"ample_nodes": 0},
    "trying porous groups": {"min_conductance": 1},
    "voting": {"voters": 1},
}
PAIRS = 30
ROWS_OF_EACH = 20
BLOB_SIZES = (150, 800)
STRAY_ROWS = 200


def mean_score(sets, **changes):
    tuning = GraphTuning(**changes)
    scores = []
    for X, classes in sets:
        result = find_adaptive_clusters(as_data(X), AdaptiveClustering(), graph_tuning=tuning)
        labels = result.labels if (classes < 0).any() else result.basins
        scores.append(adjusted_mutual_info_score(classes, labels))
    return float(np.mean(scores))


def with_uneven_subsets(texts):
    whole = [sentences(texts, model) for model in MODELS]
    return whole + [uneven(*data, count, seed=count) for data in whole for count in UNEVEN_CLASSES]


def sweep():
    score = partial(mean_score, with_uneven_subsets("banking77"))
    in_use = score()
    rows = []
    for name, grid in GRIDS.items():
        gains = [score(**{name: value}) - in_use for value in grid]
        limits = f"{grid[0]} to {grid[-1]}"
        best = grid[np.argmax(gains)]
        rows.append((name, limits, getattr(GraphTuning, name), best, f"{max(gains):.3f}", f"{-min(gains):.3f}"))
    text = (
        f"The mean adjusted mutual information is {in_use:.3f} on banking77 and uneven subsets of it.\n"
        "Each constant is moved while the others stay.\n\n"
    )
    return text + table(rows, "Constant", "Grid", "In use", "Best", "Gain of the best", "Loss of the worst")


def small_pair(X, classes, rng):
    chosen = rng.choice(np.flatnonzero(np.bincount(classes) >= ROWS_OF_EACH), 2, replace=False)
    rows = np.concatenate([rng.choice(np.flatnonzero(classes == own), ROWS_OF_EACH, replace=False) for own in chosen])
    return X[rows], classes[rows]


def topics_with_strays(rng):
    X, classes = topics(2000, 8, rng)
    strays = rng.standard_normal((STRAY_ROWS, X.shape[1]))
    strays /= np.linalg.norm(strays, axis=1, keepdims=True)
    return np.vstack([X, strays]), np.append(classes, np.full(STRAY_ROWS, -1))


def ablation():
    rng = np.random.default_rng(0)
    clinc = sentences("CLINC150", "MiniLM")
    several = [np.vstack([BLOBS["5 dimensions, noise"](150, rng) for _ in range(4)]) for _ in range(5)]
    families = {
        "banking77": with_uneven_subsets("banking77"),
        "CLINC150": with_uneven_subsets("CLINC150"),
        "Pairs": [small_pair(*clinc, rng) for _ in range(PAIRS)],
        "Digits": [digits()],
        "Made-up topics": [topics(10_000, 8, rng), topics_with_strays(rng)],
        "One blob": [(draw(n, rng), np.zeros(n)) for draw in BLOBS.values() for n in BLOB_SIZES],
        "Four blobs": [(X, np.repeat(np.arange(4), 150)) for X in several],
    }
    rows = [
        (rule, *(f"{mean_score(sets, **changes):.3f}" for sets in families.values()))
        for rule, changes in WITHOUT.items()
    ]
    text = (
        "The mean adjusted mutual information, when one rule of the method for embeddings is switched off. The texts\n"
        f"come whole and in uneven subsets. Pairs are two intents of CLINC150, with {ROWS_OF_EACH} rows each.\n"
        "For one blob, the score is the share of samples that stay whole.\n\n"
    )
    return text + table(rows, "Without", *families)
