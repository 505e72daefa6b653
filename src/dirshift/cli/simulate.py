"""dirshift simulate"""

from argparse import Namespace

import numpy as np
import pandas as pd

from .. import sphere
from .._base.checks import Array, as_directions
from ..io import write
from ..io.convention import Convention
from ..spaces import Sphere
from ..vmf import Mixture
from .console import Console
from .job import refuse_geojson_off_the_sphere
from .outputs import Outputs

DEFAULT_KAPPA = 50
DEFAULT_CLUSTERS = 3
DEFAULT_Q = 2
# The mixture of the paper's Figure 6.
PAPER_MEANS = sphere.from_lonlat([-120, 0, 150], [-45, 60, 0])
PAPER_KAPPAS = [8.0, 8.0, 5.0]
PAPER_WEIGHTS = [3.0, 3.0, 4.0]


def run(arguments: Namespace, outputs: Outputs, console: Console) -> None:
    rng = np.random.default_rng(arguments.seed)
    mixture = _mixture(arguments, rng)
    refuse_geojson_off_the_sphere(Sphere(mixture.q), arguments.output)
    X, labels = mixture.sample(arguments.n, rng)
    table = pd.DataFrame(Convention.plain(mixture.q).coordinates(X) | {"component": labels})
    if arguments.output:
        outputs.write(arguments.output, lambda path: write.write_points(table, X, path))
    else:
        console.data(lambda stream: write.write_csv(table, stream))


def _mixture(arguments: Namespace, rng: np.random.Generator) -> Mixture:
    if arguments.mean:
        means = _given_means(np.array(arguments.mean))
    elif arguments.clusters or arguments.q:
        shape = arguments.clusters or DEFAULT_CLUSTERS, (arguments.q or DEFAULT_Q) + 1
        means = sphere.unit(rng.standard_normal(shape))
    else:
        return Mixture(PAPER_MEANS, arguments.kappa or PAPER_KAPPAS, arguments.weights or PAPER_WEIGHTS)
    return Mixture(means, arguments.kappa or DEFAULT_KAPPA, arguments.weights)


def _given_means(values: Array) -> Array:
    """One value a mean is an angle, two are a longitude and a latitude, and more are a vector."""
    if values.shape[1] == 1:
        return sphere.from_angles(values[:, 0])
    if values.shape[1] == 2:
        return sphere.from_lonlat(values[:, 0], values[:, 1])
    return as_directions(values, "--mean", normalize=True)
