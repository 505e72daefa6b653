"""The flat picture of embeddings, with a place for every drawn row."""

import numpy as np

from ..._base.checks import Array, unit_rows
from ..._base.threads import blocks
from ...meanshift.clusters import members_of
from ...neighbours import CosineSearch, nearest
from ..embeddings import laid_out_rows, layout, medoid, on_cap
from .pane import Pane, flat_pane, limits_around

ROWS_PER_BLOCK = 20_000


def embedding_pane(X: Array, labels: Array, drawn: Array) -> tuple[Pane, Array, Array]:
    """Return the pane, and the places and labels by which the static figure chooses its colours."""
    anchors = laid_out_rows(X, labels)
    anchor_places = layout(X[anchors]).astype(float)
    places = _beside_anchors(X, drawn, anchors, anchor_places)
    modes = np.array([medoid(anchor_places[own]) for own in members_of(labels[anchors] + 1)[1:]])
    caption = "t-SNE. Close points are alike; the widths of the gaps mean nothing."
    if len(anchors) < len(labels):
        caption += f" It placed {len(anchors):,} rows, and each other row lies beside the most alike of those."
    pane = flat_pane("Embeddings", places, modes, limits_around(places)) | {"caption": caption}
    return pane, on_cap(anchor_places), labels[anchors]


def _beside_anchors(X: Array, rows: Array, anchors: Array, anchor_places: Array) -> Array:
    def single(rows: Array) -> Array:
        return unit_rows(X[rows]).astype(np.float32)

    search = CosineSearch(single(anchors))
    closest = np.concatenate(
        [search.around(single(rows[block]), 1).indices[:, 0] for block in blocks(len(rows), ROWS_PER_BLOCK)]
    )
    spacing = np.median(nearest(anchor_places, anchor_places, 2).distances[:, 1])
    jitter = np.random.default_rng(0).normal(0, spacing, (len(rows), 2))
    return anchor_places[closest] + jitter * (anchors[closest] != rows)[:, None]
