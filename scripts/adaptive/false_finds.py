"""How often adaptive clustering finds a second cluster in data that has none."""

from typing import Any

import numpy as np
import pandas as pd

from dirshift.multiscale.tuning import Tuning

from .. import markdown
from ..files import Files
from ..processes import map_in_processes
from .nulls import RECORDINGS, Null, second_p_value, tested

LEVELS = (0.01, 0.05, 0.2)
SHAPES_BY_DIMENSION = {
    1: ["uniform", "patch", "vMF", "vMF on a background"],
    2: ["uniform", "patch", "vMF", "heavy tails", "girdle", "thin girdle", "arc", "comb", "vMF on a background"],
    5: ["uniform", "patch", "vMF", "girdle", "thin girdle", "arc"],
    12: ["vMF", "girdle", "arc", "vMF on a background"],
    50: ["uniform", "patch", "vMF"],
}
# These are also tried as they are often recorded, at the middle size.
RECORDED = [("uniform", 1), ("vMF", 1), ("uniform", 2), ("patch", 2), ("vMF", 2), ("girdle", 2)]
# A long ridge has the most chances of a low saddle, so these are also tried on the sphere at a large size.
RIDGES = ["girdle", "thin girdle", "arc"]

TEXT = """## False positives

The share of samples with a second cluster, at each `significance`. None of these samples fitted the constants.
Rows with no `n` pool the sizes {sizes}. `rounded` is to 16 compass points or to a grid of 5 degrees,
`repeated` has each row 1 to 5 times, and `weighted` gives log-normal weights.
"""


def has_second_cluster(job: tuple[Null, list[int]]) -> list[bool]:
    """Draw one sample, and test it at each level."""
    null, seed = job
    p_value = second_p_value(*tested(*null.draw(np.random.default_rng(seed)), Tuning()), Tuning())
    return [p_value <= level for level in LEVELS]


def _nulls(sizes: list[int], large_size: int) -> list[Null]:
    drawn = [Null(shape, q, n) for q, shapes in SHAPES_BY_DIMENSION.items() for shape in shapes for n in sizes]
    drawn += [Null(shape, 2, large_size) for shape in RIDGES]
    others = list(RECORDINGS)[1:]
    return drawn + [Null(shape, q, sizes[len(sizes) // 2], way) for shape, q in RECORDED for way in others]


def run(settings: dict[str, Any], inputs: Files, outputs: Files) -> None:
    jobs = [
        (null, [settings["seed"], number, repetition])
        for number, null in enumerate(_nulls(settings["sizes"], settings["large_size"]))
        for repetition in range(settings["repetitions"])
    ]
    finds = pd.DataFrame(map_in_processes(has_second_cluster, jobs), columns=[f"at_{level}" for level in LEVELS])
    finds = pd.concat([pd.DataFrame([null for null, _ in jobs]), finds], axis=1)

    def shares(keys: list[str]) -> pd.DataFrame:
        groups = finds.groupby(keys, sort=False)[list(finds.filter(like="at_"))]
        return groups.mean().round(3).assign(samples=groups.size()).reset_index()

    shares(["recording", "q", "shape", "n"]).to_csv(outputs.table, index=False)
    is_pooled = (finds["recording"] == "as drawn") & (finds["n"] != settings["large_size"])
    finds["n"] = finds["n"].astype(str).mask(is_pooled, "")
    text = TEXT.format(sizes=settings["sizes"])
    outputs.markdown.write_text(f"{text}\n{markdown.table(shares(['recording', 'q', 'shape', 'n']))}\n")
