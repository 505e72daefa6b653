"""How often the 95% confidence regions hold the smoothed density's modes."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from dirshift import significance, sphere
from dirshift.analysis import describe_modes, find_clusters, make_estimate
from dirshift.climb import climb
from dirshift.density import Estimate
from dirshift.sample import prepare

from .sources import draws


def run(spec: dict[str, Any], inputs: list[Path], outputs: list[Path]) -> None:
    lattice, rows = sphere.even_points(2, 6000), []
    for draw in draws(spec):
        assert draw.mixture is not None
        estimate = make_estimate(prepare(draw.X).sample, spec["bandwidths"][0], "von_mises", "auto", climbing=True)
        modes = describe_modes(estimate, find_clusters(estimate, significance=spec["significance"]))
        # An estimate from a fine lattice, weighted by the true density, is that density smoothed.
        smoothed = Estimate(prepare(lattice, draw.mixture.density(lattice)).sample, estimate.h, engine="exact")
        ends, traps = climb(smoothed.engine, modes.centre)
        covered = significance.covers(modes.centre, modes.covariance, traps.centres[ends])
        rows.append({"regions": len(covered), "covered": int(np.sum(covered)), "true_modes": len(draw.mixture.means)})
    pd.DataFrame(rows).to_csv(outputs[0], index=False)
