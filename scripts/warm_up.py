"""Fills the cache of compiled code once, before jobs would each compile the same loops."""

import hashlib

import numpy as np

from dirshift import vmf
from dirshift.kde.estimate import Estimate
from dirshift.kde.sample import prepare
from dirshift.meanshift.clusters import basins

from .files import Files


def run(settings: None, inputs: Files, outputs: Files) -> None:
    for q in (2, 3):  # the fast engine, and the one for high q
        X = vmf.sample(np.eye(q + 1)[0], kappa=10, n=1000, random_state=0)
        basins(Estimate(prepare(X).sample, h=0.3, for_mean_shift=True))
    # Other rules depend on the algorithms through this file, and Snakemake compares small files by content.
    outputs.digest.write_text(hashlib.sha256(b"".join(path.read_bytes() for path in inputs.algorithms)).hexdigest())
