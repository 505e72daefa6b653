"""From cores to a partition of the observations into clusters and background."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .._base.checks import Array
from .assignment import Assigner, agreement
from .background import field_level, ground_levels
from .borders import settle
from .cores import Cores, assured_heights, seeds
from .graph_peaks import Graph
from .ground import LOG_TWO, half_weight_depth
from .observations import Observations
from .scales import Scale
from .smooth_density import STORED_NEIGHBOURS, Kernels, smooth_log_density
from .trend import Ground, find_trend
from .watershed import Watershed, watershed

# A seed whose log density is this far below its core's lowest did not make the core. Rows as far above it did.
STRAY_DEPTH = 2.0


class Partition(NamedTuple):
    """Basin i is that of core i."""

    cores: Cores
    shed: Watershed
    heights: Array  # the highest log density in each core
    assigner: Assigner


class Partitioner:
    """Holds the work that does not depend on which cores are kept."""

    def __init__(self, observations: Observations, scales: list[Scale], significance: float) -> None:
        self.observations = observations
        self.scales = scales
        self.significance = significance
        self.log_field_area = observations.space.log_support_measure(observations.points, observations.relative_weights)
        self.kernels = Kernels.of(observations.space, observations.neighbours, observations.weights)
        log_densities, self.shares = self.kernels.log_density_and_terms(observations.neighbours)
        heights = smooth_log_density(log_densities, self.kernels, observations.neighbours)
        # More links than the finest scale has would step over the gaps between its clusters.
        links = np.ascontiguousarray(observations.neighbours.indices[:, : scales[0].k])
        self.graph = Graph(observations.space, observations.points, heights, links, self._log_density)
        self.trend = find_trend(observations, self.graph)

    def _log_density(self, Y: Array) -> Array:
        count = min(STORED_NEIGHBOURS, len(self.observations.points))
        return self.kernels.log_density_and_terms(self.observations.search.around(Y, count))[0]

    def _on_their_clusters(self, cores: Cores) -> Cores:
        """Move the peak of any core that holds only strays to the densest of its neighbours.

        A tight cluster of fewer than k rows is seen equally well from all around it, so its peak may lie beside it.
        """
        log_densities = self.graph.heights
        seed_of_observation = seeds(self.scales, cores, len(log_densities))
        heights, _ = _heights_of_seeds(seed_of_observation, log_densities)
        peaks, places = cores.peak_observations.copy(), cores.places.copy()
        for core in np.flatnonzero(heights < cores.cut_levels - STRAY_DEPTH):
            near = self.observations.search.around(places[core, None], self.scales[cores.scales[core]].k).indices[0]
            is_dense = log_densities[near] > cores.cut_levels[core] + STRAY_DEPTH
            if len(free := near[is_dense & (seed_of_observation[near] < 0)]):
                peaks[core] = free[log_densities[free].argmax()]
                places[core] = self.observations.points[peaks[core]]
                seed_of_observation[peaks[core]] = core
        return cores._replace(peak_observations=peaks, places=places)

    def __call__(self, cores: Cores) -> Partition:
        observations = self.observations
        space = observations.space
        log_densities = self.graph.heights
        cores = self._on_their_clusters(cores)
        seed_of_observation = seeds(self.scales, cores, len(log_densities))
        heights, mean_heights = _heights_of_seeds(seed_of_observation, log_densities)
        assured = assured_heights(self.scales, cores, self.significance)
        peak_levels = np.minimum(assured, heights)

        shed = watershed(self.graph, observations.search, seed_of_observation)
        field = field_level(observations, log_densities, shed.reach, assured.max(), self.log_field_area)
        bodies = peak_levels - half_weight_depth(space.q)
        shed = shed._replace(basins=settle(observations, log_densities, shed, bodies, field + LOG_TWO))
        even_levels = ground_levels(observations, log_densities, shed, peak_levels, field, self.log_field_area)
        ground = Ground(even_levels, shed.reach)
        if self.trend is not None:
            ground = self.trend.under_clusters(ground, shed, seed_of_observation, cores.peak_observations, peak_levels)
        backgrounds, reach, rise = ground

        # A cluster that is less than three times as dense as the background keeps what lies above half its height.
        half_heights = np.minimum(np.logaddexp(backgrounds, mean_heights) - LOG_TWO, mean_heights)
        thresholds = np.minimum(backgrounds + LOG_TWO, half_heights)
        votes = shed.basins.astype(np.int32)[observations.neighbours.indices]
        agreements = agreement(votes, self.shares, shed.basins)
        assigner = Assigner(
            space, observations.points, self.kernels, shed.basins, reach, agreements, backgrounds, thresholds, rise
        )
        return Partition(cores, shed, heights, assigner)

    def keeping(self, partition: Partition, kept: Array) -> Partition:
        """Return the partition by only some of the cores. They keep their levels, and background stays background."""
        earlier = partition.assigner
        fewer = self(partition.cores.take(kept))
        thresholds = earlier.thresholds[kept]
        ceilings = thresholds[fewer.shed.basins] + fewer.assigner.rise_at() - LOG_TWO
        stays_background = ~earlier.of_observations().is_member & np.isfinite(ceilings)
        reach = np.where(stays_background, np.minimum(fewer.assigner.reach, ceilings), fewer.assigner.reach)
        assigner = replace(fewer.assigner, reach=reach, backgrounds=earlier.backgrounds[kept], thresholds=thresholds)
        return fewer._replace(assigner=assigner)


def _heights_of_seeds(seed_of_observation: Array, log_densities: Array) -> tuple[Array, Array]:
    """Return the highest and the mean log density in each seed."""
    is_seed = seed_of_observation >= 0
    seed_numbers = seed_of_observation[is_seed]
    means = np.bincount(seed_numbers, log_densities[is_seed]) / np.bincount(seed_numbers)
    highest = np.full(len(means), -np.inf)
    np.maximum.at(highest, seed_numbers, log_densities[is_seed])
    return highest, np.minimum(means, highest)
