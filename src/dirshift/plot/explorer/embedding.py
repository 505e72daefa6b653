"""The flat picture of embeddings, with a position for every drawn row."""

import numpy as np

from ..._base.checks import Array, unit_rows
from ..._base.threads import blocks
from ...neighbours import CosineSearch, find_duplicates, nearest
from ..embeddings import HOW_TO_READ, laid_out_rows, layout, medoids, on_cap
from .pane import Pane, first_of_group, flat_pane, limits_around

ROWS_PER_BLOCK = 20_000


def embedding_pane(X: Array, labels: Array, drawn: Array) -> tuple[Pane, Array, Array]:
    """Return the pane, and the positions and labels by which the static figure chooses its colours."""
    anchors = laid_out_rows(X, labels)
    anchor_positions = layout(X[anchors]).astype(float)
    positions = _beside_anchors(X, drawn, anchors, anchor_positions)
    # The t-SNE and the jitter would set duplicate rows apart.
    positions = positions[first_of_group(find_duplicates(X).group_of_row[drawn])]
    modes = medoids(anchor_positions, labels[anchors])
    caption = f"t-SNE. {HOW_TO_READ}"
    if len(anchors) < len(labels):
        caption += f" It placed {len(anchors):,} rows, and each other row lies beside the most alike of those."
    pane = flat_pane("Embeddings", positions, modes, limits_around(positions)) | {"caption": caption}
    return pane, on_cap(anchor_positions), labels[anchors]


def _beside_anchors(X: Array, rows: Array, anchors: Array, anchor_positions: Array) -> Array:
    def in_single_precision(rows: Array) -> Array:
        return unit_rows(X[rows]).astype(np.float32)

    search = CosineSearch(in_single_precision(anchors))
    closest = np.concatenate(
        [
            search.around(in_single_precision(rows[block]), 1).indices[:, 0]
            for block in blocks(len(rows), ROWS_PER_BLOCK)
        ]
    )
    spacing = np.median(nearest(anchor_positions, anchor_positions, 2).distances[:, 1])
    jitter = np.random.default_rng(0).normal(0, spacing, (len(rows), 2))
    return anchor_positions[closest] + jitter * (anchors[closest] != rows)[:, None]
