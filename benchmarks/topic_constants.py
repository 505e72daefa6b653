"""The constants of clustering embeddings, each moved over a grid on banking77."""

from unittest.mock import patch

import numpy as np
from common import table
from embedding_data import MODELS, sentences, uneven
from sklearn.metrics import adjusted_mutual_info_score

import dirshift
from dirshift.embedding import contact, coordinates, links, peaks, topics, voting

GRIDS = {
    (coordinates, "COMPONENTS"): [32, 64, 128, 256],
    (coordinates, "WHITENING_POWER"): [0, 0.15, 0.3, 0.6, 1],
    (peaks, "BLURRING_LINKS_PER_ROOT"): [0.1, 0.2, 0.3],
    (peaks, "FEWEST_BLURRING_LINKS"): [4, 6, 8, 11],
    (peaks, "ROUNDS"): [2, 4, 8, 16, 32],
    (links, "DECAY"): [0.5, 1, 2, 3],
    (topics, "SMALLEST_PROMINENCE"): [0.1, 0.25, 0.5, 0.75, 1],
    (contact, "SMALLEST_CONTACT"): [0.03, 0.04, 0.055, 0.08, 0.12],
    (contact, "LINKS_PER_SIZE"): [0.2, 0.4, 0.8],
    (voting, "VOTERS"): [5, 10, 20],
}
UNEVEN_CLASSES = (8, 20, 40, 77)


def sweep():
    whole = [sentences("banking77", model) for model in MODELS]
    sets = whole + [uneven(*data, count, seed=count) for data in whole for count in UNEVEN_CLASSES]

    def mean_score():
        fits = [(classes, dirshift.AdaptiveMeanShift().fit(X).basins_) for X, classes in sets]
        return float(np.mean([adjusted_mutual_info_score(*fit) for fit in fits]))

    in_use = mean_score()
    rows = []
    for (module, name), grid in GRIDS.items():
        gains = []
        for value in grid:
            with patch.object(module, name, value):
                gains.append(mean_score() - in_use)
        best = grid[np.argmax(gains)]
        rows.append(
            (name, f"{grid[0]} to {grid[-1]}", getattr(module, name), best, f"{max(gains):.3f}", f"{-min(gains):.3f}")
        )
    text = (
        f"The mean adjusted mutual information is {in_use:.3f} on banking77 and uneven subsets of it.\n"
        "Each constant is moved while the others stay.\n\n"
    )
    return text + table(rows, "Constant", "Grid", "In use", "Best", "Gain of the best", "Loss of the worst")
