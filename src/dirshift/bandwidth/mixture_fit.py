"""The vMF mixture that the plug-in selectors take for the truth. A rough fit is enough for a bandwidth."""

import numpy as np

from .. import vmf
from ..kde.sample import Sample
from ..kde.spacing import neighbour_distances
from ..mixture.em import Problem
from ..mixture.families import VonMisesFisher
from ..mixture.search import Search
from ..spaces import Sphere

SUBSAMPLE = 4000
MAX_COMPONENTS = 30
CORRECTIONS = 2
# No bandwidth should be finer than the data. So a component rests on several points, and is as wide as their spacing.
MIN_PLACES = 2
MIN_SPREAD = 1e-9
# Above this q, nearest neighbours are as far apart as clusters are wide, and set no floor on their spread.
MAX_Q_WITH_FLOOR = 20


def reference_mixture(sample: Sample) -> vmf.Mixture:
    """Return the mixture with the lowest BIC. For axes, it is fitted to both of their ends."""
    space = sample.space
    subsample = sample.thinned(SUBSAMPLE)
    X = space.all_images(subsample.points)
    weights = space.image_weights(subsample.weights)
    gaps = neighbour_distances(X)[:, 0] if space.q <= MAX_Q_WITH_FLOOR else np.zeros(len(X))
    least_spreads = np.maximum(gaps**2 / space.q, MIN_SPREAD)
    directions = Sample(Sphere(space.q), X, weights, weights**2)
    problem = Problem(directions, VonMisesFisher(space.q, CORRECTIONS), least_spreads, MIN_PLACES, np.ones(len(X)))
    n = min(subsample.effective_size, SUBSAMPLE)
    model = Search(problem).by_bic(n, MAX_COMPONENTS, np.random.default_rng(0)).model
    return vmf.Mixture(model.means, model.kappas, model.weights)
