"""Starting points for EM: ways to add a component to a fit, and fresh partitions."""

from functools import cached_property

import numpy as np

from .._base.checks import Array
from ..kde.sample import Sample
from ..neighbours import EuclideanSearch, Neighbours
from ..sphere import TINY, squared_norm
from .em import Start
from .model import Model

# A uniform component starts with this share of every point. From a weight near 0, EM would revive it only slowly.
BACKGROUND_SHARE = 0.05
# A new component starts on so many neighbours, but on at most this share of the points.
NEIGHBOURS = 15
MAX_NEIGHBOUR_SHARE = 0.25


class Starts:
    def __init__(self, sample: Sample, has_background: bool) -> None:
        self.sample = sample
        self.has_background = has_background

    def whole(self) -> Start:
        """One component with all points."""
        return self._start(np.ones((1, len(self.sample.points))))

    def split(self, model: Model, component: int) -> Start:
        """Cut one component in two, across its longest axis."""
        sample = self.sample
        responsibilities = model.posterior(sample.points)[1][: len(model.means)]
        own = responsibilities[component]
        shares = own * sample.weights
        offsets = sample.space.nearest_image(sample.points, model.means[component]) - model.means[component]
        offsets -= np.average(offsets, axis=0, weights=shares)
        longest_axis = np.linalg.eigh((offsets.T * shares) @ offsets)[1][:, -1]
        side = offsets @ longest_axis > 0
        return self._start(np.vstack([np.delete(responsibilities, component, axis=0), own * side, own * ~side]))

    def insertion(self, model: Model) -> Start:
        """Add a component where the k-nearest-neighbour density most exceeds the model's."""
        sample = self.sample
        indices, distances = self._neighbours
        log_densities, responsibilities = model.posterior(sample.points)
        log_volumes = sample.space.log_ball_measure(distances[:, -1].astype(float) + TINY)
        excess = np.log(sample.weights[indices].sum(axis=1)) - log_volumes - log_densities[indices].max(axis=1)
        is_new = np.isin(np.arange(len(indices)), indices[excess.argmax()])
        return self._start(np.vstack([responsibilities[: len(model.means)] * ~is_new, is_new]))

    def partition(self, count: int, rng: np.random.Generator) -> Start:
        """Give each point to the nearest of some seeds, drawn as in k-means++ (Arthur and Vassilvitskii 2007)."""
        space, points, weights, _ = self.sample
        nearest = np.zeros(len(points), np.intp)
        squared_distances = np.full(len(points), space.diameter**2 + 1)
        for component in range(count):
            chances = weights * (squared_distances + TINY)
            seed = points[rng.choice(len(points), p=chances / chances.sum())]
            to_seed = squared_norm(space.nearest_image(points, seed) - seed)
            nearest[to_seed < squared_distances] = component
            squared_distances = np.minimum(squared_distances, to_seed)
        return self._start((nearest == np.arange(count)[:, None]).astype(float))

    @cached_property
    def _neighbours(self) -> Neighbours:
        """Each point is the first of its own."""
        points = self.sample.points
        count = min(NEIGHBOURS, int(np.ceil(MAX_NEIGHBOUR_SHARE * len(points))))
        return EuclideanSearch(points, self.sample.space).around(points, count)

    def _start(self, responsibilities: Array) -> Start:
        """The uniform component gets what the others leave."""
        if self.has_background:
            responsibilities = (1 - BACKGROUND_SHARE) * responsibilities
            responsibilities = np.vstack([responsibilities, 1 - responsibilities.sum(axis=0)])
        return Start(responsibilities, self.has_background)
