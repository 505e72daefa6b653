"""dirshift simulate"""

import sys
from argparse import Namespace

import numpy as np
import pandas as pd

from .. import sphere, vmf
from ..checks import as_directions
from ..io import write
from ..io.convention import Convention
from .outputs import Outputs


def run(options: Namespace, outputs: Outputs) -> None:
    rng, kappas, weights = np.random.default_rng(options.seed), options.kappa or 50, options.weights
    if options.mean:
        if options.clusters or options.q or len({len(mean) for mean in options.mean}) > 1:
            raise ValueError("every --mean needs the same number of values, and --clusters and --q do not go with it")
        given = np.array(options.mean)
        by_size = {1: sphere.from_angles, 2: sphere.from_lonlat}
        means = by_size[given.shape[1]](*given.T) if given.shape[1] in by_size else as_directions(given, "--mean", True)
    elif options.clusters or options.q:
        means = sphere.unit(rng.standard_normal((options.clusters or 3, (options.q or 2) + 1)))
    else:
        means, kappas = sphere.from_lonlat([-120, 0, 150], [-45, 60, 0]), options.kappa or [8, 8, 5]
        weights = weights or [3, 3, 4]
    q, path = means.shape[1] - 1, outputs.draft("output") if options.output else None
    if q != 2 and path and path.suffix != ".csv":
        raise ValueError("GeoJSON needs points on the sphere; use a name that ends in .csv")
    X, labels = vmf.Mixture(means, kappas, weights).sample(options.n, rng)
    write.write_points(pd.DataFrame(Convention.plain(q).coordinates(X) | {"component": labels}), X, path or sys.stdout)
