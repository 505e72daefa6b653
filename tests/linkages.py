"""Holds a linkage matrix to SciPy's reading of it."""

import numpy as np
from scipy.cluster import hierarchy


def assert_scipy_cuts_alike(linkage, labels, cut):
    """`labels` gives each row's leaf or -1, and `cut(count)` its group when that number of groups is left."""
    assert hierarchy.is_valid_linkage(linkage)
    assert (np.diff(linkage[:, 2], prepend=0) > 0).all()
    is_member = labels >= 0
    for count in range(1, len(linkage) + 2):
        ours = cut(count)[is_member]
        for theirs in hierarchy.fcluster(linkage, count, "maxclust"), hierarchy.cut_tree(linkage, count).ravel():
            pairs = set(zip(ours, theirs[labels[is_member]], strict=True))
            assert len(pairs) == len(set(ours)) == len(set(theirs)) == count
