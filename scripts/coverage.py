"""How often the 95% confidence regions hold the smoothed density's modes."""

from typing import Any

import pandas as pd

from dirshift import sphere
from dirshift.bandwidth.smoothing import estimate_density
from dirshift.kde.estimate import Estimate
from dirshift.kde.sample import prepare
from dirshift.meanshift.climb import climb
from dirshift.meanshift.confidence import covers
from dirshift.meanshift.fit import Clustering, find_clusters
from dirshift.result import Modes
from dirshift.vmf import Mixture

from .files import Files
from .sources import Draw, draws, load_kernels, smoothing

LATTICE_POINTS = 6000


def _count(spec: dict[str, Any], draw: Draw) -> dict[str, int]:
    rows = draw.rows()
    space = rows.sample.space
    mixture = draw.sample.distribution
    if not isinstance(mixture, Mixture) or not space.is_low_dimensional:
        raise ValueError("coverage can be measured for mixtures on the circle and the sphere only")
    estimate = estimate_density(rows.sample, smoothing(spec, spec["bandwidths"][0]), for_mean_shift=True)
    modes = find_clusters(rows, estimate, Clustering(significance=spec["significance"])).describe(Modes)
    if not estimate.kernel.is_differentiable:
        return {"regions": 0, "covered": 0, "true_modes": len(mixture.means)}
    # An estimate from a fine lattice, weighted by the true density, is that density smoothed.
    lattice = sphere.even_points(space.q, LATTICE_POINTS)
    population = prepare(lattice, mixture.density(lattice), spec["axial"]).sample
    smoothed = Estimate(population, estimate.h, spec["kernel"], "exact")
    reached, balls = climb(smoothed.engine, modes.centre)
    covered = covers(space, modes.centre, modes.covariance, balls.centres[reached])
    return {"regions": len(covered), "covered": int(covered.sum()), "true_modes": len(mixture.means)}


def run(spec: dict[str, Any], inputs: Files, outputs: Files) -> None:
    load_kernels(spec)
    counts = [_count(spec, draw) for draw in draws(spec, range(spec["repetitions"]))]
    pd.DataFrame(counts).to_csv(outputs.counts, index=False)
