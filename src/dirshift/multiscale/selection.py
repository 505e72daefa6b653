"""Which cores become clusters: the significant ones, unless the user asks for more, or for larger ones."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from .._base.checks import Array
from .._base.errors import Option, warn
from .cores import Cores, find_cores
from .partition import Partition, Partitioner
from .scales import FEWEST_TO_TEST

# The share of the critical evidence that just gives enough cores is sought down to this, by so many bisections.
LOWEST_EVIDENCE_SHARE = 1e-4
BISECTIONS = 12
SCANNED_SHARES = 30  # if those fail

# Returns the number of rows that belong to each cluster.
Sizes = Callable[[Partition], Array]


def select(partitioner: Partitioner, n_clusters: int | None, min_cluster_size: int | None, sizes: Sizes) -> Partition:
    """Return a partition into at least `n_clusters`, if the density has so many peaks of `min_cluster_size` rows."""
    observations = partitioner.observations
    smallest = min_cluster_size or 1

    def cores_at(evidence_share: float) -> Cores:
        return find_cores(observations, partitioner.scales, partitioner.significance, evidence_share)

    def partition_at(evidence_share: float) -> Partition:
        return _without_small_clusters(partitioner, cores_at(evidence_share), smallest, sizes)

    cores = cores_at(1.0)
    if len(observations.points) < FEWEST_TO_TEST:
        cores = cores.take(np.array([0]))
    partition = _without_small_clusters(partitioner, cores, smallest, sizes)
    significant = len(partition.heights)
    if n_clusters is not None and n_clusters > significant:
        # A partition is dear, so it is made only where the clusters' sizes matter.
        count = (
            (lambda x: len(cores_at(x).peak_observations))
            if not _sizes_matter(partitioner, smallest)
            else (lambda x: len(partition_at(x).heights))
        )
        lenient = partition_at(_largest_evidence_share(count, n_clusters))
        if len(lenient.heights) > significant:  # or its smaller cores have left too many clusters without rows
            partition = _with_p_values_of(partition, lenient)
        _warn_of_insignificant(n_clusters, significant, min(len(partition.heights), n_clusters))
    if smallest > 1 and (largest := int(sizes(partition).max())) < smallest:
        warn("no cluster is as large as ", Option("min_cluster_size", smallest), f"; one of {largest:,} rows is kept")
    return partition


def _sizes_matter(partitioner: Partitioner, smallest: int) -> bool:
    """Rounded rows were spread over their cells, so a cluster may lie between grid points, and hold no row at all."""
    return smallest > 1 or bool(np.any(partitioner.observations.cell_size))


def _without_small_clusters(partitioner: Partitioner, cores: Cores, smallest: int, sizes: Sizes) -> Partition:
    """Drop the clusters that are too small, half of them at a time: their rows may make the others large enough."""
    partition = partitioner(cores)
    if not _sizes_matter(partitioner, smallest):
        return partition
    while True:
        counts = sizes(partition)
        smallest_first = np.argsort(counts, kind="stable")[:-1]
        too_small = smallest_first[counts[smallest_first] < smallest]
        if not len(too_small):
            return partition if counts.any() else _taking_all_rows(partition)
        dropped = too_small[: (len(too_small) + 1) // 2]
        partition = partitioner.keeping(partition, np.delete(np.arange(len(counts)), dropped))


def _taking_all_rows(partition: Partition) -> Partition:
    """Lower the one cluster's threshold to nothing. It holds no row, yet it is the last and cannot be dropped."""
    return partition._replace(assigner=replace(partition.assigner, thresholds=np.array([-np.inf])))


def _largest_evidence_share(count: Callable[[float], int], wanted: int) -> float:
    """Return the largest share of the critical evidence that gives the count wanted, or else the closest."""
    counts = {}
    lenient, strict = LOWEST_EVIDENCE_SHARE, 1.0
    for _ in range(BISECTIONS):
        middle = float(np.sqrt(lenient * strict))
        counts[middle] = count(middle)
        if counts[middle] == wanted:
            break
        lenient, strict = (middle, strict) if counts[middle] > wanted else (lenient, middle)
    # A bisection that never reaches the count has only gone down, past the largest share that gives the closest.
    # It is also misled where lenient cores are dropped for their size, so that the count falls again.
    if max(counts.values()) < wanted:
        counts |= {share: count(share) for share in np.geomspace(LOWEST_EVIDENCE_SHARE, 1, SCANNED_SHARES).tolist()}
    return max(counts, key=lambda share: (min(counts[share], wanted), share))


def _with_p_values_of(strict: Partition, lenient: Partition) -> Partition:
    """Where a significant cluster was split, its highest part keeps its p-value."""
    p_values = lenient.cores.p_values.copy()
    highest_first = np.argsort(-lenient.heights, kind="stable")
    split, first = np.unique(strict.shed.basins[lenient.cores.peak_observations[highest_first]], return_index=True)
    inherited = strict.cores.p_values[split] if len(strict.heights) > 1 else 0.0
    p_values[highest_first[first]] = np.minimum(p_values[highest_first[first]], inherited)
    return lenient._replace(cores=lenient.cores._replace(p_values=p_values))


def _warn_of_insignificant(wanted: int, significant: int, found: int) -> None:
    stated = f" asks for more than the {significant} cluster{'s' * (significant > 1)} that passed the test"
    if found < wanted:
        warn(Option("n_clusters", wanted), stated, f"; the next most prominent modes bring the number only to {found}")
    else:
        warn(Option("n_clusters", wanted), stated, "; the next most prominent modes make up the number")
