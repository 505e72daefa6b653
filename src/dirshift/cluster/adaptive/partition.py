"""From cores to a partition of the observations into clusters and background."""

from typing import NamedTuple

import numpy as np

from ..._base.checks import Array
from .assignment import Assigner, agreement
from .background import LOG_TWO, field_level, ground_levels, half_weight_depth
from .borders import settle
from .cores import Cores, assured_heights, seeds
from .graph_peaks import Graph
from .observations import STORED_NEIGHBOURS, Observations
from .scales import Scale
from .smooth_density import Kernels, smooth_log_density
from .watershed import Watershed, watershed

# More links would step over the gaps between clusters.
GRAPH_DEGREE = 8


class Partition(NamedTuple):
    """Basin i is that of core i."""

    cores: Cores
    shed: Watershed
    heights: Array  # the highest log density in each core
    assigner: Assigner


class Partitioner:
    """Holds the work that does not depend on which cores are kept."""

    def __init__(self, observations: Observations, scales: list[Scale], level: float) -> None:
        self.observations = observations
        self.scales = scales
        self.level = level
        self.kernels = Kernels.of(observations)
        log_densities, self.shares = self.kernels.log_density_and_terms(observations.neighbours)
        heights = smooth_log_density(log_densities, self.kernels, observations.neighbours)
        links = np.ascontiguousarray(observations.neighbours.indices[:, :GRAPH_DEGREE])
        self.graph = Graph(observations.space, observations.points, heights, links, self._log_density)

    def _log_density(self, Y: Array) -> Array:
        count = min(STORED_NEIGHBOURS, len(self.observations.points))
        return self.kernels.log_density_and_terms(self.observations.search.around(Y, count))[0]

    def __call__(self, cores: Cores) -> Partition:
        observations = self.observations
        log_densities = self.graph.heights
        seed_of_observation = seeds(self.scales, cores, len(log_densities))
        shed = watershed(self.graph, observations.search, seed_of_observation)
        is_seed = seed_of_observation >= 0
        heights = np.full(len(cores.tops), -np.inf)
        np.maximum.at(heights, seed_of_observation[is_seed], log_densities[is_seed])

        assured = assured_heights(self.scales, cores, self.level)
        field = field_level(observations, log_densities, shed.reach, assured.max())
        peaks = np.minimum(assured, heights)
        ceilings = peaks - half_weight_depth(observations.space.q)
        shed = shed._replace(basins=settle(observations, log_densities, shed, ceilings, field + LOG_TWO))
        backgrounds = ground_levels(observations, log_densities, shed, peaks, field)
        # A cluster that is less than three times as dense as the background keeps what lies above half its height.
        half_heights = np.minimum(np.logaddexp(backgrounds, heights) - LOG_TWO, heights)
        thresholds = np.minimum(backgrounds + LOG_TWO, half_heights)

        agreements = agreement(shed.basins.astype(np.int32)[observations.neighbours.indices], self.shares, shed.basins)
        space, points = observations.space, observations.points
        assigner = Assigner(space, points, self.kernels, shed.basins, shed.reach, agreements, backgrounds, thresholds)
        return Partition(cores, shed, heights, assigner)
