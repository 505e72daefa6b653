"""Fills the cache of compiled code once, before jobs would each compile the same loops."""

import hashlib
from pathlib import Path
from typing import Any

import numpy as np

from dirshift import vmf
from dirshift.clustering import cluster
from dirshift.density import Estimate
from dirshift.sample import prepare


def run(settings: Any, inputs: list[Path], outputs: list[Path]) -> None:
    for q in (2, 3):
        cluster(Estimate(prepare(vmf.sample(np.eye(q + 1)[0], 10, 1000, 0)).sample, 0.3, climbing=True))
    # Other rules depend on the algorithms through this file, and Snakemake compares small files by content.
    outputs[0].write_text(hashlib.sha256(b"".join(path.read_bytes() for path in inputs)).hexdigest())
