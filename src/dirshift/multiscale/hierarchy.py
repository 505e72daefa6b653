"""The order in which clusters merge.

Those that are not significant go first, each across its saddle. Between the others, saddles lie in the background
or in empty space, and say nothing of which belong together. So they merge by Ward's rule, as weighted points.
"""

import numpy as np

from .._base.checks import Array
from ..spaces import Space
from ..sphere import squared_norm
from ..topology import MergeTree, tree_of_merges


def by_wards_rule(space: Space, places: Array, shares: Array, first_sides: Array) -> MergeTree:
    """After the merges given, always join the two groups whose union adds the least variance.

    A merge's level is the root of twice the variance that it adds, or 0 if it was given.
    SciPy's version takes neither weights nor axes. As in Anderberg's (1973) algorithm, each group keeps its cheapest
    partner, and looks for another only when that one merges.
    """
    count = len(places)
    means = places.copy()
    weights = np.maximum(shares, np.finfo(float).tiny)
    clusters = np.arange(count)
    groups = clusters.copy()  # each is named for one of its clusters
    partners = np.zeros(count, np.intp)
    least_costs = np.full(count, np.inf)

    def find_partner(group: int) -> Array:
        """Record a group's cheapest partner. Return the cost of joining each."""
        offsets = space.nearest_image(means, means[group]) - means[group]
        costs = squared_norm(offsets) * weights * (weights[group] / (weights + weights[group]))
        costs[groups != clusters] = costs[group] = np.inf
        partners[group], least_costs[group] = costs.argmin(), costs.min()
        return costs

    for group in range(count):
        find_partner(group)
    merged = np.empty((count - 1, 2), np.intp)
    levels = np.zeros(count - 1)
    for step in range(count - 1):
        if step < len(first_sides):
            ending, kept = groups[first_sides[step]]
        else:
            cheapest = least_costs.argmin()
            ending, kept = sorted((cheapest, partners[cheapest]))
            levels[step] = np.sqrt(2 * least_costs[cheapest])
        merged[step] = ending, kept
        weights[kept] += weights[ending]
        offset = space.nearest_image(means[ending], means[kept]) - means[kept]
        means[kept] += weights[ending] / weights[kept] * offset
        groups[groups == ending] = kept
        least_costs[ending] = np.inf
        costs = find_partner(kept)
        is_cheaper = costs < least_costs
        partners[is_cheaper], least_costs[is_cheaper] = kept, costs[is_cheaper]
        for group in clusters[np.isin(partners, (ending, kept)) & np.isfinite(costs) & ~is_cheaper]:
            find_partner(group)
    return tree_of_merges(count, merged, np.maximum.accumulate(levels))
