"""The built-in metrics. Each row counts once, whatever its weight. One that does not apply gives None."""

from typing import Any

import numpy as np

from .. import sphere
from .._base.checks import Array
from .._base.errors import warn
from .axes import euclidean, mean_direction
from .population import true_distribution
from .records import BACKGROUND, Fit, Sample

__all__ = [
    "ami",
    "ari",
    "background",
    "basin_ari",
    "basin_error",
    "clusters",
    "h",
    "hausdorff",
    "misclassification",
    "plurality_error",
    "seconds",
    "steps",
    "true_modes",
]
NEED_TRUE_LABELS = ("ami", "ari", "basin_ari", "hausdorff", "misclassification", "plurality_error")


def ari(sample: Sample, fit: Fit) -> float:
    """The adjusted Rand index, with background as a class."""
    return max(_adjusted_rand(truth, fit.labels) for truth in _labellings(sample))


def basin_ari(sample: Sample, fit: Fit) -> float:
    """The adjusted Rand index of the fit's basins, on the rows that are not background in truth."""
    basins = basins_of(sample, fit)
    return max(_adjusted_rand(truth[truth != BACKGROUND], basins[truth != BACKGROUND]) for truth in _labellings(sample))


def ami(sample: Sample, fit: Fit) -> float:
    """The adjusted mutual information, with background as a class."""
    from sklearn.metrics import adjusted_mutual_info_score

    return max(adjusted_mutual_info_score(truth, fit.labels) for truth in _labellings(sample))


def misclassification(sample: Sample, fit: Fit) -> float:
    """The share of rows that differ under the best one-to-one pairing of clusters, with background as a class."""
    return min(_share_unpaired(truth, fit.labels) for truth in _labellings(sample))


def plurality_error(sample: Sample, fit: Fit) -> float:
    """The share of rows outside the cluster that holds most of their component. The paper's Figure 7 shows this."""
    return min(1 - _contingency(truth, fit.labels).max(axis=1).sum() / len(truth) for truth in _labellings(sample))


def clusters(sample: Sample, fit: Fit) -> int:
    """The number of clusters, not counting the background."""
    return count_clusters(fit.labels)


def background(sample: Sample, fit: Fit) -> float:
    """The share of rows that the method leaves in no cluster."""
    return float(np.mean(fit.labels == BACKGROUND))


def steps(sample: Sample, fit: Fit) -> int | None:
    """The number of iterations."""
    if fit.steps is None:
        warn("this method reports no steps; the method `published` counts those of Algorithm 1")
    return fit.steps


def seconds(sample: Sample, fit: Fit) -> float | None:
    """The time of the fit, including the choice of its bandwidth."""
    return fit.seconds


def h(sample: Sample, fit: Fit) -> float | None:
    """The bandwidth."""
    return fit.h


def true_modes(sample: Sample, fit: Fit) -> int | None:
    """The number of modes of the true density, which may be fewer or more than its components."""
    modes = _ask_the_distribution(sample, "modes")
    if modes is None:
        warn("true_modes needs a true density with isolated modes")
    return None if modes is None else len(modes)


def basin_error(sample: Sample, fit: Fit) -> float | None:
    """Chacón's (2015) distance in measure between the fit's basins and the true density's, on the sample's rows."""
    basins = _ask_the_distribution(sample, "basins", sample.X)
    if basins is None:
        warn("basin_error needs a true density with isolated modes")
    return None if basins is None else _share_unpaired(basins, basins_of(sample, fit))


def hausdorff(sample: Sample, fit: Fit) -> float | None:
    """The Hausdorff distance between the centres and the true modes, in chord length as in Theorem 6.

    The clusters' mean directions stand in for centres that the method does not give, and the true clusters' for the
    modes of a density that is not known.
    """
    if sample.product is not None:
        warn(f"hausdorff is for one sphere, not {sample.product.description}")
        return None
    if hasattr(true_distribution(sample), "modes"):
        modes = _ask_the_distribution(sample, "modes")
    else:
        modes = _mean_directions(sample, _labellings(sample)[0])
    centres = _mean_directions(sample, fit.labels) if fit.centres is None else sphere.unit(fit.centres)
    if modes is None or not len(modes) or not len(centres):
        warn("hausdorff needs at least one cluster, and isolated true modes")
        return None
    chords = np.min([sphere.norm(image[:, None] - modes) for image in sample.space.images(centres)], axis=0)
    return float(max(chords.min(axis=0).max(), chords.min(axis=1).max()))


def count_clusters(labels: Array) -> int:
    return len(np.unique(labels[labels != BACKGROUND]))


def basins_of(sample: Sample, fit: Fit) -> Array:
    """Return the fit's own basins. If it has none, each background row takes the label of the nearest other row."""
    if fit.basins is not None:
        return fit.basins
    is_background = fit.labels == BACKGROUND
    if is_background.all() or not is_background.any():
        return fit.labels
    from ..neighbours import nearest

    points = euclidean(sample.X, sample.axial)
    neighbours = nearest(points[~is_background], points[is_background], 1).indices[:, 0]
    basins = fit.labels.copy()
    basins[is_background] = fit.labels[~is_background][neighbours]
    return basins


def _mean_directions(sample: Sample, labels: Array) -> Array:
    groups = [sample.X[labels == label] for label in np.unique(labels[labels != BACKGROUND])]
    return np.array([mean_direction(rows, np.ones(len(rows)), sample.axial) for rows in groups])


def _labellings(sample: Sample) -> list[Array]:
    if sample.labels is None:
        raise ValueError("it needs true labels")
    return [sample.labels, *sample.other_labels]


def _ask_the_distribution(sample: Sample, question: str, *arguments: Any) -> Any:
    """Return what a method of the true distribution gives, or None if there is no such method."""
    method = getattr(true_distribution(sample), question, None)
    return method(*arguments) if method else None


def _contingency(truth: Array, labels: Array) -> Array:
    """Count the rows by true cluster and by cluster found."""
    true_names, rows = np.unique(truth, return_inverse=True)
    names, columns = np.unique(labels, return_inverse=True)
    cells = np.bincount(rows * len(names) + columns, minlength=len(true_names) * len(names))
    return cells.reshape(len(true_names), len(names))


def _adjusted_rand(truth: Array, labels: Array) -> float:
    """Hubert and Arabie's (1985) index. scikit-learn's checks of its input take longer than a small fit does."""

    def pairs(counts: Any) -> int:
        return int(np.sum(counts * (counts - 1) // 2))

    table = _contingency(truth, labels)
    in_both, in_truth, in_fit = pairs(table), pairs(table.sum(axis=1)), pairs(table.sum(axis=0))
    if in_both == in_truth == in_fit:
        return 1.0
    by_chance = in_truth * in_fit / pairs(len(truth))
    return (in_both - by_chance) / ((in_truth + in_fit) / 2 - by_chance)


def _share_unpaired(truth: Array, labels: Array) -> float:
    """This is `paper.misclassification`, which would load the engines into a job that only scores."""
    from scipy.optimize import linear_sum_assignment

    table = _contingency(truth, labels)
    paired = table[linear_sum_assignment(table, maximize=True)].sum()
    return float((len(truth) - paired) / len(truth))
