"""Fits the constants of `dirshift.embedding.blobs`, and counts false positives in other samples of blobs."""

from typing import Any

import numpy as np
import pandas as pd

from dirshift import AdaptiveMeanShift
from dirshift.embedding import blobs
from dirshift.embedding.coordinates import directions_of
from dirshift.embedding.nodes import make_nodes
from dirshift.embedding.peaks import find_peaks, links_after_blurring
from dirshift.embedding.tuning import GraphTuning

from .. import markdown
from ..files import Files
from ..processes import map_in_processes
from .embedding_shapes import BLOBS, COLUMNS

LEVEL = 0.05
TUNING = GraphTuning()

TEXT = """## Blobs in {columns} columns

The graph's noise exceeds `prominence`, `multiple` and `margin` in 5% of the samples. Each is fitted with the others as
they are in use: {in_use}. `false_finds` is the share of other samples in which a fit found a second cluster, by
whichever `method` it chose. Each row pools {repetitions} samples of each of the sizes {sizes}.
"""


def measure(job: tuple[str, int, list[int]]) -> dict[str, Any]:
    """Measure the noise on one sample, and fit another."""
    name, n, seed = job
    rng = np.random.default_rng(seed)
    nodes = make_nodes(BLOBS[name](n, rng).astype(np.float32), TUNING)
    count = TUNING.blurring_link_count(n)
    blurred_links = links_after_blurring(directions_of(nodes.offsets), nodes.links, count, TUNING)
    observed = blobs.total_persistence(find_peaks(blurred_links, count).prominences, TUNING)
    expected = blobs.gaussian_persistence(nodes.offsets, count, TUNING)
    model = AdaptiveMeanShift().fit(BLOBS[name](n, rng))
    return {
        "blob": name,
        "prominence": np.sort(find_peaks(blurred_links, TUNING.max_blurring_links).prominences)[:-1].max(initial=0),
        "multiple": (observed - TUNING.persistence_margin) / expected,
        "margin": observed - TUNING.persistence_multiple * expected,
        "method": model.method_,
        "false_finds": len(model.cluster_centers_) > 1,
        "background": np.mean(model.labels_ < 0),
    }


def run(settings: dict[str, Any], inputs: Files, outputs: Files) -> None:
    jobs = [
        (name, n, [settings["seed"], number, n, repetition])
        for number, name in enumerate(BLOBS)
        for n in settings["sizes"]
        for repetition in range(settings["repetitions"])
    ]
    groups = pd.DataFrame(map_in_processes(measure, jobs)).groupby("blob", sort=False)
    table = groups[["prominence", "multiple", "margin"]].quantile(1 - LEVEL, interpolation="higher").round(2)
    table["method"] = groups["method"].agg(lambda methods: " or ".join(sorted(set(methods))))
    table = table.join(groups[["false_finds", "background"]].mean().round(3)).reset_index()
    table.to_csv(outputs.table, index=False)
    in_use = f"{TUNING.sure_prominence}, {TUNING.persistence_multiple} and {TUNING.persistence_margin}"
    text = TEXT.format(columns=COLUMNS, in_use=in_use, **settings)
    outputs.markdown.write_text(f"{text}\n{markdown.table(table)}\n")
