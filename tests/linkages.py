"""Holds a linkage matrix to SciPy's reading of it."""

import numpy as np
import scipy
from scipy.cluster import hierarchy

# Before 1.15, SciPy's "maxclust" misses the two finest cuts of any linkage, also of its own.
CUTS_THAT_MAXCLUST_MISSES = 2 if np.lib.NumpyVersion(scipy.__version__) < "1.15.0" else 0


def assert_scipy_cuts_alike(linkage, labels, cut):
    """`labels` gives each row's leaf or -1, and `cut(count)` its group when that number of groups is left."""
    assert hierarchy.is_valid_linkage(linkage)
    assert (np.diff(linkage[:, 2], prepend=0) > 0).all()
    is_member = labels >= 0
    leaves = len(linkage) + 1
    heights = np.append(0, linkage[:, 2])
    for count in range(1, leaves + 1):
        ours = cut(count)[is_member]
        cuts = [hierarchy.cut_tree(linkage, count).ravel()]
        cuts.append(hierarchy.fcluster(linkage, heights[leaves - count], "distance"))
        if count <= leaves - CUTS_THAT_MAXCLUST_MISSES:
            cuts.append(hierarchy.fcluster(linkage, count, "maxclust"))
        for theirs in cuts:
            pairs = set(zip(ours, theirs[labels[is_member]], strict=True))
            assert len(pairs) == len(set(ours)) == len(set(theirs)) == count
